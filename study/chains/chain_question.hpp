// Asks for a stored chain's distribution, for a chain file and for the library's users alike.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/analysis/solution.hpp"
#include "engine/chain/chain.hpp"

namespace sojourn {

/// Returns a request from the chain's start, with a reward for each label. Reserves the memory of
/// the chain, of those rewards and of so many more in `context`, or throws LimitError.
DistributionRequest request_for_labels(const Chain& chain, std::size_t more_rewards,
                                       Context& context);

struct HowAsked {
  /// Without a time, the stationary distribution is asked for.
  std::optional<double> time;
  /// This is set if the request replaced the chain's start.
  bool has_given_start = false;
  /// The names of the rewards that follow the chain's labels and its own rewards in the request.
  std::vector<std::string> more_rewards;
};

struct ChainAnswer {
  /// Of a distributed chain, this holds the rank's own part of the distribution.
  Solution result;
  std::vector<std::pair<std::string, BoundedValue>> labels;
  std::vector<std::pair<std::string, BoundedValue>> rewards;
  /// These say how the chain was read, and what the answer depends on.
  std::vector<std::string> warnings;
};

/// Throws InputError for a time if the chain is in discrete time or distributed.
ChainAnswer answer_question(const Chain& chain, const DistributionRequest& request,
                            const HowAsked& asked, const SolveOptions& options);

}  // namespace sojourn
