// Where the public options and exceptions meet the library's own.
#pragma once

#include "engine/chain/chain.hpp"
#include "engine/core/solve_options.hpp"
#include "sojourn/chain.hpp"
#include "study/run/resources.hpp"

namespace sojourn::v1::detail {

/// Starts the time limit. Throws the library's own InputError for a bad option.
SolveOptions solve_options_from(const Options& options);

/// Returns what `work` returns, and turns the library's own exceptions into public ones.
auto translating_errors(const auto& work) {
  try {
    return work();
  } catch (const sojourn::InputError& error) {
    throw InputError(error.what());
  } catch (const sojourn::LimitError& error) {
    throw LimitError(error.what());
  }
}

/// Does the same within the limits of `options`, which `work` gets as SolveOptions.
auto within_limits(const Options& options, const auto& work) {
  return translating_errors([&] {
    const SolveOptions own = solve_options_from(options);
    decltype(work(own)) result;
    with_threads(options.threads, [&] { result = work(own); });
    return result;
  });
}

struct ChainData {
  sojourn::Chain stored;

  static Chain wrap(sojourn::Chain stored) {
    return Chain(std::make_shared<const ChainData>(ChainData{std::move(stored)}));
  }
  static const sojourn::Chain& of(const Chain& chain) { return chain.data_->stored; }
};

}  // namespace sojourn::v1::detail
