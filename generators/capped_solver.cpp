#include "generators/capped_solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "engine/linear/backend.hpp"
#include "generators/generated_distribution.hpp"
#include "generators/saved_caps.hpp"

namespace sojourn {
namespace {

/// The rates of a model come from its parameters through a few more roundings than the solver
/// allows for, and its bounds are in proportion to them.
constexpr double inflation = 4;

/// A solved chain, from which the next one takes a rough distribution.
struct Predecessor {
  std::unique_ptr<NumberedChain> numbered;
  std::vector<double> distribution;
  std::vector<BoundedValue> measures;

  /// The factor by which each variable's distribution falls in one step, short of where its cap
  /// bends it.
  std::vector<double> decays() const {
    const auto& variables = numbered->chain().variables;
    std::vector<double> lower(variables.size());
    std::vector<double> upper(variables.size());
    for (std::size_t number = 0; number < distribution.size(); ++number) {
      const CountedChain::State state = numbered->state(number);
      for (std::size_t v = 0; v < state.size(); ++v) {
        const std::uint32_t level = variables[v].most * 3 / 4;
        if (state[v] == level) upper[v] += distribution[number];
        if (state[v] + 1 == level) lower[v] += distribution[number];
      }
    }
    for (std::size_t v = 0; v < upper.size(); ++v) {
      upper[v] = numbered->communicator().sum(upper[v]);
      lower[v] = numbered->communicator().sum(lower[v]);
      upper[v] = upper[v] > 0 && upper[v] < lower[v] ? upper[v] / lower[v] : 1;
    }
    return upper;
  }

  std::vector<double> guess_for(const NumberedChain& next) const {
    const auto& variables = numbered->chain().variables;
    const std::vector<double> falls = decays();
    const double least =
        numbered->communicator().min(distribution.empty() ? 1 : std::ranges::min(distribution));
    const auto within_caps = [&](std::size_t own) {
      CountedChain::State state = next.state(own);
      for (std::size_t v = 0; v < state.size(); ++v)
        state[v] = std::min(state[v], variables[v].most);
      return state;
    };
    std::vector<double> guess = numbered->look_up(distribution, next.own_states(), within_caps,
                                                  std::max(least, negligible));
    const std::vector<double> factors = next.tabulate([&](const CountedChain::State& state) {
      double factor = 1;
      for (std::size_t v = 0; v < state.size(); ++v) {
        if (state[v] > variables[v].most)
          factor *= std::pow(falls[v], state[v] - variables[v].most);
      }
      return factor;
    });
    for (std::size_t own = 0; own < guess.size(); ++own) {
      guess[own] = std::max(factors[own] * guess[own], negligible);
    }
    return guess;
  }
};

Cost cost_of(const CountedFamily& family, const Caps& caps) {
  const double states = family.states(caps);
  const auto longest = static_cast<double>(std::ranges::max(caps));
  const double moves = family.moves_per_state;
  // Fitted to measurements: longer queues take more steps.
  return {states, states * (300 + 40 * moves + 16 * static_cast<double>(caps.size())),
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
std::vector<Reward> rewards_of(const NumberedChain& numbered, std::span<const RefusalBound> bounds,
                               std::span<const double> offsets) {
  const CountedChain& chain = numbered.chain();
  std::vector<Reward> rewards;
  rewards.reserve(chain.measures.size() + bounds.size() * bounds.front().rewards.size() + 1);
  for (const auto& measure : chain.measures) {
    rewards.push_back({numbered.tabulate(measure.earned_in)});
  }
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    for (const CountedChain::Function& refusals : bounds[k].rewards) {
      rewards.push_back({numbered.tabulate([&](const CountedChain::State& state) {
        return (chain.clock ? chain.clock(state) : 1) * refusals(state) + offsets[k];
      })});
    }
  }
  if (chain.clock) rewards.push_back({numbered.tabulate(chain.clock)});
  return rewards;
}

double most_of(const BoundedValue& mean) { return mean.value + mean.error_bound; }

/// With the mean R of the refusals, a measure of weight w and true mean m errs by at most
/// R w + (R time_weight + the clock's error) m. That is solved for the error, as m is unknown.
CappedSolve with_cap_errors(std::span<const BoundedValue> measures, const RefusalBound& bound,
                            std::span<const double> refusals, double clock_error) {
  const double share_of_the_mean =
      std::reduce(refusals.begin(), refusals.end()) * bound.time_weight + clock_error;
  // Past one half, the errors below exceed the means, which then count as unknown.
  const double growth = 1 / (1 - std::min(share_of_the_mean, 0.5));
  CappedSolve solved{.probability_error = rounded_up(share_of_the_mean)};
  for (const BoundedValue& mean : measures) {
    const double error = mean.error_bound + rounded_up(growth * clock_error * most_of(mean));
    solved.measures.push_back({mean.value, error, bound.kind});
  }
  for (const double refused : refusals) {
    std::vector<double>& errors = solved.cap_errors.emplace_back();
    for (std::size_t m = 0; m < measures.size(); ++m) {
      errors.push_back(growth * refused *
                       (bound.measure_weights[m] + bound.time_weight * most_of(measures[m])));
    }
  }
  return solved;
}

std::vector<CappedSolve> solve_chain(const CountedFamily& family, const Caps& caps,
                                     double tolerance, Predecessor& last, SolveOptions options,
                                     SolveSummary& summary) {
  const Communicator& communicator = options.communicator();
  std::vector<RefusalBound> bounds;
  communicator.locally([&] { bounds = family.refusals(caps, options); });
  // A pilot must tell each queue's error, however small. Later the offsets may cost a tenth of the
  // solver's tolerance.
  std::vector<double> offsets(bounds.size());
  for (std::size_t k = 0; k < bounds.size() && last.numbered && tolerance <= options.tolerance;
       ++k) {
    offsets[k] =
        refusals_that_matter(last.measures, bounds[k]) / (10 * static_cast<double>(caps.size()));
  }
  auto numbered = std::make_unique<NumberedChain>(family.chain(caps), options, communicator);
  std::vector<Reward> rewards;
  communicator.locally([&] { rewards = rewards_of(*numbered, bounds, offsets); });
  std::vector<double> guess;
  constexpr std::size_t few_states = 5000;
  if (last.numbered && numbered->states() > few_states) guess = last.guess_for(*numbered);
  last = {};

  options.tolerance = tolerance / inflation;
  auto [enclosure, part] = solve_generated(
      {.partition = numbered->partition(),
       .transitions = std::bind_front(&NumberedChain::list_transitions, numbered.get()),
       .rewards = rewards,
       .guess = std::move(guess),
       .bytes_for_a_state = 3 * sizeof(double)},
      options);
  summary.method = part.method;
  summary.choice = part.choice;
  summary.states = numbered->states();
  summary.iterations += part.iterations;

  std::vector<BoundedValue> means;
  means.reserve(rewards.size());
  for (const Reward& reward : rewards)
    means.emplace_back(enclosure.mean(reward)).error_bound *= inflation;
  const CountedChain& chain = numbered->chain();
  const auto measures = std::span(means).first(chain.measures.size());
  const double clock_error =
      chain.clock ? std::abs(means.back().value - 1) + means.back().error_bound : 0;
  std::vector<CappedSolve> solved;
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    std::vector<double> refusals;
    for (const BoundedValue& mean :
         std::span(means).subspan(measures.size() + k * caps.size(), caps.size())) {
      refusals.push_back(mean.value - offsets[k] + mean.error_bound);
    }
    solved.push_back(with_cap_errors(measures, bounds[k], refusals, clock_error));
  }
  last = {
      std::move(numbered), std::move(enclosure.distribution), {measures.begin(), measures.end()}};
  return solved;
}

}  // namespace

CappedChains with_sparse_solver(CountedFamily family, const SolveOptions& options,
                                SolveSummary& summary) {
  const auto shared = std::make_shared<const CountedFamily>(std::move(family));
  const auto last = std::make_shared<Predecessor>();
  return {.decays = shared->decays,
          .cost = [shared, &options](
                      const Caps& caps) { return cost_on_a_rank(cost_of(*shared, caps), options); },
          .solve =
              [shared, last, &options, &summary](const Caps& caps, double tolerance) {
                const std::string place = describe_caps(caps);
                options.report(place);
                check_states_for_back_end(shared->states(caps), options);
                std::vector<CappedSolve> solved;
                options.communicator().together(fmt::format("{} to {}", place, tolerance), [&] {
                  solved = solve_chain(*shared, caps, tolerance, *last, options, summary);
                });
                summary.choice = place + (summary.choice.empty() ? "" : "; ") + summary.choice;
                return solved;
              },
          .has_proof = shared->has_proof,
          .saved = saved_chain_of(*shared, options)};
}

DescribedChain describe_capped(const CountedFamily& family, const SolveOptions& options,
                               const CheckOfMeans& check) {
  SolveOptions own = options;
  own.tolerance /= 2;
  SolveSummary summary;
  Uncapped reached;
  solve_capped(with_sparse_solver(family, own, summary), own, reached);
  if (!all_meet(reached.measures, own.tolerance)) {
    throw LimitError(Outcome::tolerance_missed,
                     "no caps on the queues could be shown to meet the tolerance");
  }
  if (check) check(reached.measures);
  DescribedChain described = describe(family.chain(reached.caps), options);
  const bool is_proved = reached.measures.front().kind == BoundKind::proved;
  described.notes.push_back(
      fmt::format("the chain has {}, which are {} to move no mean by more than {:g} of it",
                  describe_caps(reached.caps), is_proved ? "proved" : "estimated", own.tolerance));
  return described;
}

}  // namespace sojourn
