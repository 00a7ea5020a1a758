#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/chain/chain.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

/// Numbers the states that a list of transitions names, and decides which spellings mean one state.
class StateNames {
 public:
  /// The number is provisional until `settle`. Throws InputError if there are too many states.
  StateIndex number_of(const std::string& name);
  double bytes() const { return static_cast<double>(bytes_); }

  /// Gives the chain its names and the entries their final numbers: in the order of appearance, or
  /// by size if all names are whole numbers. Throws InputError if two spellings of one number may
  /// as well be two states.
  void settle(const TextFile& file, std::span<Entry> entries, Chain& chain) &&;

 private:
  std::vector<std::string> names_;
  /// The keys are the canonical forms of the names.
  std::unordered_map<std::string, StateIndex> numbers_;
  std::size_t bytes_ = 0;
};

}  // namespace sojourn::io
