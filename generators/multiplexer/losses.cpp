#include "generators/multiplexer/losses.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/fluid_buffer.hpp"
#include "engine/core/rounding.hpp"
#include "generators/multiplexer/source_states.hpp"
#include "models/multiplexer/equivalent_capacity.hpp"

namespace sojourn::multiplexer {
namespace {

using Real = long double;

constexpr std::string_view subject = "the fluid solution";
constexpr std::size_t most_states = 20000;
constexpr double multiplications_in_a_second = 1e10;

/// No source remembers its state for longer than the longest mean burst.
double longest_burst(const Link& link) {
  double longest = 0;
  for (const Source& source : link.sources) {
    if (source.count > 0) longest = std::max(longest, source.mean_burst);
  }
  return longest;
}

/// Returns the largest ratio of a state's input rate to its drift. An overflow counts the rate, and
/// a loss only the drift.
Real overflow_per_loss(const SourceStates& states, double capacity) {
  for (const Real rate : states.input_rates) {
    if (rate > capacity && !fills_exactly(static_cast<double>(rate), capacity)) {
      return rate / (rate - capacity);
    }
  }
  return 1;
}

struct Kept {
  SourceStates states;
  double left_out;
};

Kept keep_enough(const Link& link, double capacity, double allowance, const SolveOptions& options) {
  const Real memory = longest_burst(link);
  // An escape affects the paths on their way across the buffer, and those that start outside.
  const Real share_of_an_escape = (link.buffer + 4 * memory * peak_rate(link)) / mean_rate(link);
  for (Real least = std::min(allowance, 1e-6) / 100; least > 1e-4000L;) {
    options.check_time();
    std::optional<SourceStates> states = important_states(link, capacity, least, most_states);
    if (!states) break;
    // If the kept states are seldom left, the others together weigh about the escapes' rate times
    // the memory (Poincaré's inequality). Otherwise they might outweigh them by any factor.
    const bool is_closed = states->escape_rate * memory < states->importance / 100;
    const Real left_out =
        states->escape_rate * share_of_an_escape * overflow_per_loss(*states, capacity);
    if (is_closed && left_out <= allowance)
      return {std::move(*states), static_cast<double>(left_out)};
    const Real cut_back = states->importance == 0 ? 1e-6L : 0.01L;
    least *= is_closed ? allowance / left_out / 2 : cut_back;
  }
  constexpr double size = most_states;
  const Cost cost{size, 5 * size * size * sizeof(double),
                  10 * size * size * size / multiplications_in_a_second, true};
  throw LimitError(refusal_of(subject, cost, options).value());
}

std::vector<double> drifts_of(const SourceStates& states, double capacity) {
  std::vector<double> drifts;
  drifts.reserve(states.size());
  for (const Real rate : states.input_rates) {
    const bool is_level = fills_exactly(static_cast<double>(rate), capacity);
    drifts.push_back(is_level ? 0 : static_cast<double>(rate - capacity));
  }
  return drifts;
}

void check_buffer(const FluidBuffer& buffer, double solves, const SolveOptions& options) {
  check_cost(subject,
             {static_cast<double>(buffer.drifts.size()), buffer.bytes_needed(),
              solves * buffer.multiplications() / multiplications_in_a_second},
             options);
}

/// A perturbation of this many roundings in each rate stands for all the rounding of a solve.
double roundings_of(const Link& link, const FluidBuffer& buffer) {
  double in_a_utilization = 0;
  for (const Source& source : link.sources) {
    if (source.count == 0) continue;
    in_a_utilization = std::max(in_a_utilization, 1 / (1 - source.utilization));
  }
  return 4 * (std::sqrt(static_cast<double>(buffer.drifts.size())) + buffer.doublings() + 8 +
              in_a_utilization);
}

/// The most that the logarithm of a loss can change with that of the capacity: through the class
/// whose random walk is slowest to cross the buffer, and through the state with the least drift.
double worst_sensitivity(const Link& link, double capacity, std::span<const double> drifts,
                         double log_loss) {
  Real least_diffusion = std::numeric_limits<Real>::infinity();
  for (const Source& source : link.sources) {
    if (source.count == 0) continue;
    const Real idle_rate = source.peak_rate * (1 - source.utilization);
    least_diffusion = std::min(least_diffusion, idle_rate * idle_rate * source.count *
                                                    source.utilization * source.mean_burst);
  }
  double least_drift = capacity;
  for (const double drift : drifts) {
    if (drift != 0) least_drift = std::min(least_drift, std::abs(drift));
  }
  return static_cast<double>(capacity * (link.buffer / least_diffusion + log_loss / least_drift));
}

std::vector<double> distinct_rates(const SourceStates& states) {
  std::vector<double> rates;
  for (const Real rate : states.input_rates) {
    const auto rounded = static_cast<double>(rate);
    if (rates.empty() || !fills_exactly(rounded, rates.back())) rates.push_back(rounded);
  }
  return rates;
}

}  // namespace

void check_losses(const Link& link, const LossRequest& request, const SolveOptions& options) {
  if (std::exp(log_loss_ceiling(link, request.capacity)) <= request.allowance) return;
  const SourceStates states =
      keep_enough(link, request.capacity, request.allowance, options).states;
  const std::vector<double> drifts = drifts_of(states, request.capacity);
  check_buffer({&states.generator, drifts, link.buffer}, request.solves, options);
}

Losses losses_at(const Link& link, const LossRequest& request, const SolveOptions& options,
                 SolveSummary& summary) {
  const double capacity = request.capacity;
  if (std::exp(log_loss_ceiling(link, capacity)) <= request.allowance / 2) {
    if (summary.method.empty()) summary.method = "a tail bound";
    const BoundedValue zero{0, request.allowance};
    return {zero, zero, zero, request.allowance};
  }
  const auto [states, left_out] = keep_enough(link, capacity, 0.9 * request.allowance, options);
  std::vector<double> drifts = drifts_of(states, capacity);
  const FluidBuffer buffer{&states.generator, drifts, link.buffer};
  check_buffer(buffer, request.solves, options);
  const double rounding = rounding_error(roundings_of(link, buffer));
  if (request.nudges_drifts) {
    for (double& drift : drifts) drift += std::min(rounding * capacity, std::abs(drift) / 2);
  }

  // The share of the traffic that crosses any level, either way, is at most this.
  const Real mean = mean_rate(link);
  const Real crossings = (1 + capacity / mean) * overflow_per_loss(states, capacity);
  const double for_tiny_entries = 1e-9 * request.allowance;
  const std::vector<double> probabilities =
      probabilities_to_fill(buffer, static_cast<double>(for_tiny_entries / crossings), options);
  summary.method = "doubling of layers";
  summary.states = std::max(summary.states, states.size());
  summary.iterations += buffer.doublings();

  // By reversibility, a state's probability of a full buffer is its probability of filling an empty
  // one.
  Real overflow = 0;
  Real on_the_step = 0;
  Real lost = 0;
  for (std::size_t x = 0; x < states.size(); ++x) {
    const Real full = states.probabilities[x] * probabilities[x] / mean;
    (drifts[x] == 0 ? on_the_step : overflow) += full * states.input_rates[x];
    lost += full * drifts[x];
  }
  // A small probability is a product of about as many factors as its logarithm says.
  const auto log_loss = static_cast<double>(4 + std::abs(std::log(std::max(lost, 1e-300L))));
  const double absolute = left_out + for_tiny_entries;
  const auto bounded = [&](Real share) {
    const auto value = static_cast<double>(std::min(share, 1.0L));
    return BoundedValue{value, absolute + rounding * log_loss * value, BoundKind::estimated};
  };
  return {bounded(overflow),
          bounded(lost),
          bounded(overflow + on_the_step),
          absolute,
          rounding * worst_sensitivity(link, capacity, drifts, log_loss),
          distinct_rates(states)};
}

}  // namespace sojourn::multiplexer
