#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "engine/chain/chain.hpp"
#include "engine/io/kept_states.hpp"

namespace sojourn::io {

/// Collects which states carry which labels.
class LabelBuilder {
 public:
  /// Other states are kept only if they are initial ones, for every rank needs the start.
  explicit LabelBuilder(KeptStates kept) : kept_(kept) {}

  /// The label's number, which is new if the name is.
  std::size_t declare(std::string_view name);
  /// Throws Damage if there is no such label.
  std::size_t number_of(std::string_view name) const;
  void mark(std::size_t label, StateIndex state);
  double bytes() const { return static_cast<double>(bytes_); }

  /// Gives the chain those labels that it lacks. It then starts in any state of `init` alike.
  void finish(Chain& chain) &&;

 private:
  KeptStates kept_;
  std::map<std::string, std::size_t, std::less<>> numbers_;
  std::vector<Label> labels_;
  std::size_t bytes_ = 0;
};

}  // namespace sojourn::io
