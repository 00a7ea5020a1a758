// Asking for a stored chain's distribution, wherever the chain came from.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/analysis/solution.hpp"
#include "engine/chain/chain.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn {

/// From the chain's start, with a reward for each label. Takes the memory of the chain, of those
/// rewards and of so many more from `options`, or throws LimitError.
DistributionRequest request_for_labels(const Chain& chain, std::size_t more_rewards,
                                       SolveOptions& options);

/// At the time, or in the long run if there is none. Throws InputError for a time if the chain is
/// in discrete time or spread. Of a spread chain, the distribution is this rank's part.
Solution solve_distribution(const Chain& chain, const DistributionRequest& request,
                            std::optional<double> time, const SolveOptions& options);

struct NamedMean {
  std::string name;
  BoundedValue mean;
};

struct ChainMeans {
  std::vector<NamedMean> labels;
  std::vector<NamedMean> rewards;
};

/// Of a request that had the chain's labels, then its rewards, and then those named here.
ChainMeans means_of(const Chain& chain, const Solution& result,
                    const std::vector<std::string>& more_rewards = {});

struct HowAsked {
  std::optional<double> time;
  Solver solver = Solver::automatic;
  /// Whether the request replaced the chain's start.
  bool has_given_start = false;
};

/// What the user should know of how the chain was read, and of what the answer depends on.
std::vector<std::string> warnings_for(const Chain& chain, const HowAsked& asked,
                                      const Solution& result);

}  // namespace sojourn
