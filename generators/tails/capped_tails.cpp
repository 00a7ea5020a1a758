#include "generators/tails/capped_tails.hpp"

#include <algorithm>
#include <cmath>

#include "generators/tails/count_tails.hpp"

namespace sojourn {
namespace {

std::vector<Tail> tails_at(const CountedFamily& family, const Caps& caps,
                           const SolveOptions& options) {
  const NumberedChain numbered(family.chain(caps), options);
  CountingChain chain{numbered.states(),
                      std::bind_front(&NumberedChain::list_transitions, &numbered)};
  for (const auto& waiting : numbered.chain().waiting) {
    chain.counts.emplace_back([&](StateIndex state) { return waiting(numbered.state(state)); });
  }
  if (numbered.chain().clock) chain.clock = numbered.tabulate(numbered.chain().clock);
  return count_tails(chain, options);
}

/// The error that the caps leave is taken as a multiple of the change from shorter ones. Relative
/// to the tail it is never taken to fall, for two errors may cancel at one point.
void add_error_of_caps(Tail& tail, const Tail& shorter, double multiple, double least_share) {
  tail.kind = BoundKind::estimated;
  tail.points.resize(std::min(tail.points.size(), shorter.points.size()));
  double share = least_share;
  for (std::size_t k = 0; k < tail.points.size(); ++k) {
    TailPoint& point = tail.points[k];
    const double change = std::abs(point.probability - shorter.points[k].probability);
    share = std::max(share, multiple * change / point.probability);
    point.error_bound += share * point.probability;
  }
}

}  // namespace

std::vector<Tail> capped_tails(const CountedFamily& family, double patience, SolveOptions options) {
  SolveSummary unused;
  const CappedChains chains = with_sparse_solver(family, options, unused);
  const auto seconds_for = [&](double tolerance) {
    SolveOptions trial = options;
    trial.tolerance = tolerance;
    constexpr double solves = 3;
    return solves * forecast_effort(chains, trial).seconds;
  };
  options.tolerance = affordable_setting({1e-8, 1e-6, 1e-4}, seconds_for, patience);
  Uncapped reached;
  solve_capped(chains, options, reached);
  const auto meets = [&](const BoundedValue& mean) { return mean.meets(10 * options.tolerance); };
  if (reached.measures.empty() || !std::ranges::all_of(reached.measures, meets)) {
    throw OutOfReach(Outcome::tolerance_missed, "no caps on the queues could be shown to suffice");
  }

  Caps longer = reached.caps;
  Caps shorter = reached.caps;
  double multiple = 2;
  for (std::size_t q = 0; q < longer.size(); ++q) {
    longer[q] += 1;
    shorter[q] -= std::max<std::size_t>(1, shorter[q] / 5);
    // A rare burst adds to the tail in proportion to the room that it finds.
    const double backlog = family.rare_backlogs.empty() ? 0 : family.rare_backlogs[q];
    multiple = std::max(multiple, 2 * backlog / static_cast<double>(longer[q] - shorter[q]));
  }
  const std::vector<Tail> before = tails_at(family, shorter, options);
  std::vector<Tail> tails = tails_at(family, longer, options);
  for (std::size_t q = 0; q < tails.size(); ++q) {
    add_error_of_caps(tails[q], before[q], multiple, options.tolerance);
  }
  return tails;
}

Distribution waiting_at(std::string queue) {
  return {"waiting_tail", std::move(queue), "packets waiting"};
}

}  // namespace sojourn
