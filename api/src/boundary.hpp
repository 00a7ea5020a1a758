// Where the public options and exceptions meet the library's own.
#pragma once

#include <functional>

#include "engine/chain/chain.hpp"
#include "engine/core/solve_options.hpp"
#include "sojourn/chain.hpp"

namespace sojourn::v1::detail {

/// Starts the time limit. Throws the library's own InputError for a bad option.
SolveOptions solve_options_from(const Options& options);

/// Calls `work`, and turns the library's own exceptions into public ones.
void translating_errors(const std::function<void()>& work);

/// The same, within the limits of `options`.
void within_limits(const Options& options, const std::function<void(const SolveOptions&)>& work);

struct ChainData {
  sojourn::Chain stored;

  static Chain wrap(sojourn::Chain stored) {
    return Chain(std::make_shared<const ChainData>(ChainData{std::move(stored)}));
  }
  static const sojourn::Chain& of(const Chain& chain) { return chain.data_->stored; }
};

}  // namespace sojourn::v1::detail
