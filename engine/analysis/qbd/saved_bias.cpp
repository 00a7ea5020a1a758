#include "engine/analysis/qbd/saved_bias.hpp"

namespace sojourn::qbd {
namespace {

/// The places of the numbers of a result.
enum Number : std::uint8_t { value, error_bound, states, count_of_numbers };

/// It leaves out the phases' distribution, whose last digits depend on the solver that found it.
/// The transitions are added one by one, for their order in a row depends on the ranks.
Fingerprint fingerprint_of(const ExcessProblem& problem) {
  const PhaseProcess& phases = problem.phases();
  const std::size_t places = problem.chain.max_level ? *problem.chain.max_level + 1 : 0;
  return Fingerprint::of_rows(phases.size(), [&](std::size_t phase) {
    const StateIndex number = phases.number_of(phase);
    const LevelRates& rates = problem.chain.level_rates[phase];
    Fingerprint row = Fingerprint::of_row(number, rates.up, rates.down_per_level, rates.down_limit,
                                          problem.thresholds[phase], places);
    const auto targets = phases.generator.targets(phase);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      row += Fingerprint::of_row(number, phases.number_of(targets[k]),
                                 phases.generator.rates(phase)[k]);
    }
    return row;
  });
}

}  // namespace

SavedBias::SavedBias(const ExcessProblem& problem, const SolveOptions& options)
    : problem_(problem),
      options_(options),
      progress_(options, problem.communicator(), [&] { return fingerprint_of(problem); }) {}

std::optional<Solution> SavedBias::result() const {
  const std::optional<std::vector<double>> numbers = progress_.result();
  if (!numbers || numbers->size() < count_of_numbers) return std::nullopt;
  Solution result{.summary = {.method = "checkpoint",
                              .choice = "an earlier run has solved it",
                              .states = static_cast<std::size_t>((*numbers)[states])},
                  .rewards = {{(*numbers)[value], (*numbers)[error_bound], BoundKind::proved}}};
  if (!result.rewards.front().meets(options_.tolerance)) return std::nullopt;
  result.summary.conclude(true, options_);
  return result;
}

void SavedBias::finish(const Solution& result) {
  if (!result.summary.solved()) return;
  progress_.finish({result.rewards.front().value, result.rewards.front().error_bound,
                    static_cast<double>(result.summary.states)});
}

std::optional<std::size_t> SavedBias::levels() const {
  const std::optional<IterateShape> shape = progress_.saved();
  if (!shape || shape->rows != problem_.phases().total() || shape->numbers.empty()) {
    return std::nullopt;
  }
  return shape->width;
}

OwnRows SavedBias::rows() const {
  return OwnRows::from(problem_.phases().first_number(), problem_.phases().size());
}

void SavedBias::restore(PoissonSolution<>& solution) const {
  solution.gain = progress_.saved().value().numbers.front();
  progress_.restore(rows(), [&](std::size_t phase, std::span<const double> line) {
    std::ranges::copy(line, solution.bias[phase]);
  });
  problem_.phases().fetch_ghosts(solution.bias[0], solution.bias.stride());
}

void SavedBias::save_if_due(const PoissonSolution<>& solution) {
  const IterateShape shape{problem_.phases().total(), solution.bias.levels(), {solution.gain}};
  if (!progress_.is_due(shape.values())) return;
  progress_.save(shape, rows(), [&](std::size_t phase, std::span<double> line) {
    std::copy_n(solution.bias[phase], line.size(), line.begin());
  });
}

}  // namespace sojourn::qbd
