#include "engine/analysis/truncation/truncated_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "engine/analysis/truncation/model_solver.hpp"
#include "engine/analysis/truncation/saved_levels.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn {
namespace {

/// The rates of a model come from its parameters through a few more roundings than the solver
/// allows for, and its bounds are in proportion to them.
constexpr double inflation = 4;

Cost cost_of(const TruncatedModel& family, const TruncationLevels& levels) {
  const double states = family.states(levels);
  const auto longest = static_cast<double>(std::ranges::max(levels));
  const double moves = family.moves_per_state;
  // Fitted to measurements: longer queues take more steps.
  return {states, states * (300 + 40 * moves + 16 * static_cast<double>(levels.size())),
          2e-8 * states * (moves + 4) * (60 + 4 * std::sqrt(longest))};
}

/// A mean of the refusals so large would move some measure by all its value.
double refusals_that_matter(std::span<const BoundedValue> measures, const RefusalBound& bound) {
  double weight = 0;
  for (std::size_t m = 0; m < measures.size(); ++m) {
    weight = worse(weight, bound.measure_weights[m] / std::abs(measures[m].value));
  }
  return 1 / (weight + bound.time_weight);
}

/// Those of the measures, then of each bound's refusals at each queue, and last of the clock if
/// there is one. With a bound's offset added, the solver need not find tiny refusals to many
/// digits.
std::vector<EventModel::Function> rewards_of(const EventModel& model,
                                             std::span<const RefusalBound> bounds,
                                             std::span<const double> offsets) {
  std::vector<EventModel::Function> rewards(model.rewards.size());
  std::ranges::transform(model.rewards, rewards.begin(), &EventModel::Quantity::value_in);
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    for (const EventModel::Function& refusals : bounds[k].rewards) {
      rewards.emplace_back(
          [&refusals, clock = model.clock, offset = offsets[k]](const EventModel::State& state) {
            return (clock ? clock(state) : 1) * refusals(state) + offset;
          });
    }
  }
  if (model.clock) rewards.push_back(model.clock);
  return rewards;
}

double most_of(const BoundedValue& mean) { return mean.value + mean.error_bound; }

/// With the mean R of the refusals, a measure of weight w and true mean m errs by at most
/// R w + (R time_weight + the clock's error) m. That is solved for the error, as m is unknown.
TruncatedMeans with_truncation_errors(std::span<const BoundedValue> measures,
                                      const RefusalBound& bound, std::span<const double> refusals,
                                      double clock_error) {
  const double share_of_the_mean =
      std::reduce(refusals.begin(), refusals.end()) * bound.time_weight + clock_error;
  // Past one half, the errors below exceed the means, which then count as unknown.
  const double growth = 1 / (1 - std::min(share_of_the_mean, 0.5));
  TruncatedMeans solved{.probability_error = rounded_up(share_of_the_mean)};
  for (const BoundedValue& mean : measures) {
    const double error = mean.error_bound + rounded_up(growth * clock_error * most_of(mean));
    solved.measures.push_back({mean.value, error, bound.kind});
  }
  for (const double refused : refusals) {
    std::vector<double>& errors = solved.truncation_errors.emplace_back();
    for (std::size_t m = 0; m < measures.size(); ++m) {
      errors.push_back(growth * refused *
                       (bound.measure_weights[m] + bound.time_weight * most_of(measures[m])));
    }
  }
  return solved;
}

std::vector<TruncatedMeans> solve_chain(const TruncatedModel& family, ModelSolver& solver,
                                        const SolveOptions& options, const TruncationLevels& levels,
                                        double tolerance, SolveSummary& summary) {
  options.report(describe_levels(levels));
  check_states_for_back_end(family.states(levels), options);
  std::vector<RefusalBound> bounds;
  options.communicator().locally([&] { bounds = family.refusals(levels, options); });
  const EventModel model = family.chain(levels);
  // A pilot must tell each queue's error, however small. Later the offsets may cost a tenth of the
  // solver's tolerance.
  std::vector<double> offsets(bounds.size());
  for (std::size_t k = 0;
       k < bounds.size() && solver.space() != nullptr && tolerance <= options.tolerance; ++k) {
    offsets[k] = refusals_that_matter(std::span(solver.last().rewards).first(model.rewards.size()),
                                      bounds[k]) /
                 (10 * static_cast<double>(levels.size()));
  }
  const Solution& solution = solver.solve(model, rewards_of(model, bounds, offsets),
                                          options.with_tolerance(tolerance / inflation));
  summary.follow_with(solution.summary, describe_levels(levels));

  std::vector<BoundedValue> means = solution.rewards;
  for (BoundedValue& mean : means) mean.error_bound *= inflation;
  const auto measures = std::span(means).first(model.rewards.size());
  const double clock_error =
      model.clock ? std::abs(means.back().value - 1) + means.back().error_bound : 0;
  std::vector<TruncatedMeans> solved;
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    std::vector<double> refusals;
    for (const BoundedValue& mean :
         std::span(means).subspan(measures.size() + k * levels.size(), levels.size())) {
      refusals.push_back(mean.value - offsets[k] + mean.error_bound);
    }
    solved.push_back(with_truncation_errors(measures, bounds[k], refusals, clock_error));
  }
  return solved;
}

}  // namespace

TruncatedChains with_sparse_solver(TruncatedModel family, const SolveOptions& options) {
  const auto shared = std::make_shared<const TruncatedModel>(std::move(family));
  const auto solver = std::make_shared<ModelSolver>(shared->decays.size());
  TruncatedChains chains{
      .guesses = geometric_tails(shared->decays),
      .cost =
          [shared, &options](const TruncationLevels& levels) {
            return cost_on_a_rank(cost_of(*shared, levels), options);
          },
      .solve =
          [shared, solver, &options](const TruncationLevels& levels, double tolerance,
                                     SolveSummary& summary) {
            return solve_chain(*shared, *solver, options, levels, tolerance, summary);
          },
      .saved = saved_chain_of(
          shared->chain, candidates_in_a_box(shared->chain, shared->states, options), options)};
  if (shared->has_proof) chains.loosenesses = {looseness_of_a_proof, looseness_of_an_estimate};
  return chains;
}

EventModel truncate_for_export(const TruncatedModel& family, const SolveOptions& options,
                               const CheckOfMeans& check) {
  const SolveOptions own = options.with_tolerance(options.tolerance / 2);
  const Solution reached = solve_truncated(with_sparse_solver(family, own), own);
  reached.summary.check_finished();
  if (!reached.summary.solved()) {
    throw LimitError(Outcome::tolerance_missed,
                     "no truncation of the queues could be shown to meet the tolerance");
  }
  if (check) check(reached.rewards);
  EventModel model = family.chain(reached.truncation_levels);
  const bool is_proved = reached.rewards.front().kind == BoundKind::proved;
  model.notes.push_back(
      fmt::format("the chain is {}, which is {} to move no mean by more than {:g} of it",
                  describe_levels(reached.truncation_levels), is_proved ? "proved" : "estimated",
                  own.tolerance));
  return model;
}

}  // namespace sojourn
