#include "engine/analysis/transient/passage_time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/analysis/transient/absorbing_chain.hpp"
#include "engine/analysis/transient/passage_distribution.hpp"
#include "engine/analysis/transient/problem.hpp"
#include "engine/core/errors.hpp"

namespace sojourn {
namespace {

using transient::AbsorbingChain;

constexpr BoundedValue exactly(double value) { return {value, 0, BoundKind::proved}; }
constexpr BoundedValue never = exactly(std::numeric_limits<double>::infinity());

void check_passage(const PassageRequest& request, const SparseGenerator& generator) {
  const std::size_t states = generator.states();
  check_request({request.start}, generator);
  for (const double time : request.times) transient::check_time(time);
  for (const StateIndex target : request.targets) {
    if (target < states) continue;
    throw InputError(fmt::format("the target {} is not one of the {} states", target, states));
  }
  for (const double level : request.percentiles) {
    if (level > 0 && level < 1) continue;
    throw InputError(
        fmt::format("a percentile must lie between 0 and 1, as 0.95 does; {} does not", level));
  }
}

/// Adds one solve to the summary of all. A missed tolerance is judged at the end, by the values.
void note(const SolveSummary& part, SolveSummary& all) {
  if (all.method.find(part.method) == std::string::npos) {
    all.method += (all.method.empty() ? "" : " and ") + part.method;
  }
  all.iterations += part.iterations;
  if (part.solved() || !all.message.empty()) return;
  all.outcome = part.outcome;
  all.message = part.message;
}

/// A merged rate has one rounding more than the long-run solver allows for. By the matrix-tree
/// theorem, the values sought are ratios of sums of products that hold each rate at most once.
BoundedValue allowing_for_merges(BoundedValue x, const AbsorbingChain& chain) {
  const double relative = rounding_error(2 * static_cast<double>(chain.merged_rates));
  if (x.is_known())
    x.error_bound = rounded_up(x.error_bound + relative * (x.value + x.error_bound));
  return x;
}

BoundedValue probability_of_arrival(const AbsorbingChain& chain, const SolveOptions& options,
                                    SolveSummary& summary) {
  if (!chain.can_arrive || !chain.can_be_lost) return exactly(chain.can_arrive ? 1 : 0);
  DistributionRequest request =
      transient::state_and_complement(chain.start, chain.generator.states(), chain.arrived());
  request.rewards.pop_back();
  const Solution result = solve_steady_state(chain.generator, request, options);
  note(result.summary, summary);
  return allowing_for_merges(result.rewards.front(), chain);
}

/// Sends the chain back to its start at rate c after each arrival. A cycle then spends 1 / c in
/// that state and the passage time outside it, so the mean is P(outside) / (c P(arrived)).
BoundedValue mean_by_restart(const AbsorbingChain& chain, SolveOptions options,
                             SolveSummary& summary) {
  const SparseGenerator& generator = chain.generator;
  const Enclosure start = transient::start_distribution(chain.start, generator.states());
  const double rate = std::exp2(std::ilogb(transient::fastest_rate(generator)));  // scales exactly
  const auto transitions = [&](StateIndex state, std::vector<Transition>& out) {
    generator.row(state).append_to(out);
    if (state != chain.arrived()) return;
    for (StateIndex j = 0; j < state; ++j) out.push_back({j, rate * start.distribution[j]});
  };
  const SparseGenerator cycle = SparseGenerator::assemble(chain.lost(), transitions);
  options.tolerance /= 4;
  const Solution result = solve_steady_state(
      cycle,
      transient::state_and_complement({{chain.arrived(), 1}}, cycle.states(), chain.arrived()),
      options);
  note(result.summary, summary);

  const BoundedValue& inside = result.rewards[0];
  const BoundedValue& outside = result.rewards[1];
  if (!(inside.value > inside.error_bound)) return {};
  const double ratio = outside.value / inside.value;
  const double error =
      (outside.error_bound + ratio * inside.error_bound) / (inside.value - inside.error_bound);
  // The mean is linear in the start, so the start's rounding passes to it unchanged.
  return {ratio / rate, rounded_up(error + (start.relative + rounding_error(2)) * ratio) / rate,
          inside.kind == BoundKind::proved ? outside.kind : inside.kind};
}

void find_distribution(const AbsorbingChain& chain, const PassageRequest& request,
                       const SolveOptions& options, PassageResult& result) {
  if (request.times.empty() && request.percentiles.empty()) return;
  std::optional<transient::PassageDistribution> distribution;
  if (chain.has_states_on_the_way()) distribution.emplace(chain, options);
  const BoundedValue& arrival = result.arrival;
  for (std::size_t k = 0; k < request.times.size(); ++k) {
    result.distribution[k] = distribution ? distribution->at(request.times[k]) : arrival;
  }
  for (std::size_t k = 0; k < request.percentiles.size(); ++k) {
    const double level = request.percentiles[k];
    if (arrival.value + arrival.error_bound < level) result.percentiles[k] = never;
    if (arrival.value - arrival.error_bound > level) {
      result.percentiles[k] =
          distribution ? distribution->percentile(level, request.level_uncertainty) : exactly(0);
    }
  }
  if (distribution) note(distribution->summary(), result.summary);
}

void find_values(const AbsorbingChain& chain, const PassageRequest& request,
                 const SolveOptions& options, PassageResult& result) {
  result.summary.states = chain.generator.states();
  result.arrival = probability_of_arrival(chain, options, result.summary);
  if (request.mean) result.mean = chain.can_be_lost ? never : exactly(0);
  if (request.mean && !chain.can_be_lost && chain.has_states_on_the_way()) {
    result.mean = allowing_for_merges(mean_by_restart(chain, options, result.summary), chain);
  }
  find_distribution(chain, request, options, result);
}

void conclude(const PassageRequest& request, double tolerance, PassageResult& result) {
  const auto meets = [&](const BoundedValue& x) {
    return x.error_bound == 0 || x.meets(tolerance);
  };
  SolveSummary& summary = result.summary;
  if (meets(result.arrival) && (!request.mean || meets(result.mean)) &&
      std::ranges::all_of(result.distribution, meets) &&
      std::ranges::all_of(result.percentiles, meets)) {
    summary.outcome = Outcome::solved;
    summary.message.clear();
  } else if (summary.message.empty()) {
    summary.outcome = Outcome::tolerance_missed;
    summary.message = fmt::format(
        "the tolerance {:g} was not met: rounding is too large for it, or "
        "the distribution is too flat at a percentile",
        tolerance);
  }
}

}  // namespace

PassageResult solve_passage(const SparseGenerator& generator, const PassageRequest& request,
                            const SolveOptions& options) {
  check_passage(request, generator);
  PassageResult result{.summary = {.message = ""},
                       .distribution = std::vector<BoundedValue>(request.times.size()),
                       .percentiles = std::vector<BoundedValue>(request.percentiles.size())};
  // The absorbing chain, one more form of it, and a few vectors.
  const double bytes =
      2 * SparseGenerator::bytes_needed(4 * static_cast<double>(generator.states()),
                                        static_cast<double>(generator.transitions()));
  within_limits(result.summary, [&] {
    transient::check_tolerance(options.tolerance);
    options.check_memory("the passage time", bytes);
    SolveOptions rest = options;
    rest.reserve(bytes);
    find_values(AbsorbingChain(generator, request.start, request.targets), request, rest, result);
    conclude(request, options.tolerance, result);
  });
  return result;
}

}  // namespace sojourn
