#include "generators/tails/capped_tails.hpp"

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

}  // namespace

std::vector<Tail> capped_tails(const CountedFamily& family, double patience, SolveOptions options) {
  SolveSummary unused;
  const CappedChains chains = with_sparse_solver(family, options, unused);
  const auto seconds_for = [&](double tolerance) {
    SolveOptions trial = options;
    trial.tolerance = tolerance;
    constexpr double solves = 3;
    return solves * forecast_cost(chains, trial).seconds;
  };
  options.tolerance = affordable_setting({1e-8, 1e-6, 1e-4}, seconds_for, patience);
  Uncapped reached;
  solve_capped(chains, options, reached);
  if (!all_meet(reached.measures, 10 * options.tolerance)) {
    throw LimitError(Outcome::tolerance_missed, "no caps on the queues could be shown to suffice");
  }

  std::vector<Tail> tails = tails_at(family, reached.caps, options);
  for (Tail& tail : tails) {
    tail.kind = reached.measures.front().kind;
    for (TailPoint& point : tail.points) point.error_bound += reached.probability_error;
  }
  return tails;
}

Distribution waiting_at(std::string queue) {
  return {"waiting_tail", std::move(queue), "packets waiting"};
}

}  // namespace sojourn
