#include "engine/analysis/qbd/as_sparse.hpp"

#include <cmath>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/stationary/steady_state.hpp"

namespace sojourn {

Solution solve_phases(PhaseProcess& phases, std::vector<Reward> rewards, SolveOptions options,
                      bool& is_complete) {
  constexpr double digits_needed = 1e-5;
  options.tolerance = std::min(options.tolerance, digits_needed);
  const Communicator& communicator = phases.communicator();
  Solution result;
  communicator.together("the phases of a QBD", [&] {
    const SparseGenerator numbered =
        phases.is_distributed() ? phases.numbered_rows() : SparseGenerator();
    options.reserve(communicator.max(numbered.bytes()));
    result = solve_steady_state(phases.is_distributed() ? numbered : phases.generator,
                                {.rewards = std::move(rewards), .every_state = true}, options);
    result.summary.check_finished();
    const auto has_digits = [](double p) { return p > negligible; };
    is_complete = communicator.all(result.summary.solved() &&
                                   std::ranges::all_of(result.distribution, has_digits));
    if (!is_complete) return;
    phases.log_distribution.resize(phases.size());
    std::ranges::transform(result.distribution, phases.log_distribution.begin(),
                           [](double p) { return std::log(p); });
    phases.add_ghosts(phases.log_distribution);
  });
  return result;
}

Solution solve_as_sparse(const Qbd& chain,
                         std::span<const std::function<double(std::size_t level)>> rewards,
                         SolveOptions options) {
  const std::size_t levels = chain.max_level.value() + 1;
  const auto states = static_cast<double>(chain.phases->total() * levels);
  const auto transitions = static_cast<double>(chain.phases->total_transitions() * levels);
  const double share = share_of_a_rank(options);
  const double bytes = share * (SparseGenerator::bytes_needed(states, transitions + 2 * states) +
                                static_cast<double>(rewards.size() * sizeof(double)) * states);
  constexpr double seconds_for_a_transition = 2e-6;
  check_cost_together("the chain", {states, bytes, seconds_for_a_transition * transitions * share},
                      options);
  options.reserve(bytes);

  const SparseGenerator generator = SparseGenerator::assemble(
      chain.phases->layout(levels), std::bind_front(&Qbd::list_row, &chain, levels - 1));
  DistributionRequest request;
  for (const auto& earned_at : rewards) {
    std::vector<double>& values = request.rewards.emplace_back().values;
    values.resize(generator.own_states());
    for (std::size_t own = 0; own < values.size(); ++own) values[own] = earned_at(own % levels);
  }
  return solve_steady_state(generator, request, options);
}

}  // namespace sojourn
