// Where the public options and exceptions meet the library's own.
#pragma once

#include <functional>

#include "engine/core/solve_options.hpp"
#include "engine/io/stored_chain.hpp"
#include "sojourn/chain.hpp"

namespace sojourn::v1::detail {

/// Starts the time limit. Throws the library's own InputError for a bad option.
SolveOptions solve_options_from(const Options& options);

/// Calls `work`, and turns the library's own exceptions into public ones.
void translating_errors(const std::function<void()>& work);

/// The same, within the limits of `options`.
void within_limits(const Options& options, const std::function<void(const SolveOptions&)>& work);

struct ChainData {
  StoredChain stored;

  static Chain wrap(StoredChain stored) {
    return Chain(std::make_shared<const ChainData>(ChainData{std::move(stored)}));
  }
  static const StoredChain& of(const Chain& chain) { return chain.data_->stored; }
};

}  // namespace sojourn::v1::detail
