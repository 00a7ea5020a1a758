// Solves a family of capped chains with the solvers for sparse chains.
#pragma once

#include <functional>
#include <vector>

#include "generators/caps.hpp"
#include "generators/counted_chain.hpp"

namespace sojourn {

/// The chains have the same variables and rewards, whatever their caps.
struct CountedFamily {
  /// As in CappedChains.
  std::vector<double> decays;
  /// About how many states there are, and how many moves leave each. It takes any caps.
  std::function<double(const Caps& caps)> states;
  double moves_per_state = 0;
  std::function<CountedChain(const Caps& caps)> chain;
  /// As in CappedChains.
  std::vector<double> rare_backlogs;
};

/// For `solve_capped`. Each solve starts from the law of the one before, and notes its method,
/// states and iterations in `summary`. The options and the summary must outlive the result.
/// With a back end, each rank generates and holds only its own rows.
CappedChains with_sparse_solver(CountedFamily family, const SolveOptions& options,
                                SolveSummary& summary);

/// For export: the chain at caps that meet the tolerance, with a note that says so. Throws
/// LimitError if there are none within the limits.
DescribedChain describe_capped(const CountedFamily& family, const SolveOptions& options);

}  // namespace sojourn
