#include "generators/multiplexer/losses.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/fluid_buffer.hpp"
#include "engine/rounding.hpp"
#include "generators/multiplexer/source_states.hpp"
#include "generators/reach.hpp"

namespace sojourn::multiplexer {
namespace {

using Real = long double;

constexpr std::size_t most_states = 20000;
constexpr double multiplications_in_a_second = 1.5e10;

/// The fluid that an escape from the likely states can affect: the buffer's width, for paths that
/// were on their way, and what flows until the sources have forgotten the escape.
Real fluid_at_stake(const Link& link) {
  Real fluid = link.buffer;
  double longest_burst = 0;
  double sources = 0;
  for (const Source& source : link.sources) {
    if (source.count > 0) longest_burst = std::max(longest_burst, source.mean_burst);
    sources += source.count;
  }
  return fluid + static_cast<Real>(peak_rate(link)) * longest_burst * (2 + std::log(sources));
}

/// How many times its drift a state's input rate is, at the most. An overflow counts the rate.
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
  const Real share_of_an_escape = fluid_at_stake(link) / mean_rate(link);
  for (Real least = std::min(allowance, 1e-6) / 100;;) {
    std::optional<SourceStates> states = likely_states(link, least, most_states);
    if (!states) {
      constexpr double size = most_states;
      check_reach("the fluid solution",
                  {size, 5 * size * size * sizeof(double),
                   10 * size * size * size / multiplications_in_a_second, true},
                  options);
    }
    const Real left_out =
        states.value().escape_rate * share_of_an_escape * overflow_per_loss(*states, capacity);
    if (left_out <= allowance) return {std::move(*states), static_cast<double>(left_out)};
    least *= allowance / left_out / 2;
  }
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

}  // namespace

Losses losses_at(const Link& link, const LossRequest& request, const SolveOptions& options,
                 SolveSummary& summary) {
  const double capacity = request.capacity;
  const auto [states, left_out] = keep_enough(link, capacity, 0.9 * request.allowance, options);
  std::vector<double> drifts;
  for (const Real rate : states.input_rates) {
    const bool is_level = fills_exactly(static_cast<double>(rate), capacity);
    drifts.push_back(is_level ? 0 : static_cast<double>(rate - capacity));
  }
  const FluidBuffer buffer{&states.generator, drifts, link.buffer};
  check_reach("the fluid solution",
              {static_cast<double>(states.size()), buffer.bytes_needed(),
               request.solves * buffer.multiplications() / multiplications_in_a_second},
              options);
  const double rounding = rounding_error(roundings_of(link, buffer));
  if (request.nudges_drifts) {
    for (double& drift : drifts) drift += std::min(rounding * capacity, std::abs(drift) / 2);
  }

  // The share of the traffic that crosses any level, either way, is at most this.
  const Real mean = mean_rate(link);
  const Real crossings = (1 + capacity / mean) * overflow_per_loss(states, capacity);
  const double for_tiny_entries = 1e-6 * request.allowance;
  const std::vector<double> chances =
      chances_to_fill(buffer, static_cast<double>(for_tiny_entries / crossings), options);
  summary.method = "doubling of layers";
  summary.states = std::max(summary.states, states.size());
  summary.iterations += buffer.doublings();

  // By reversibility, a state's chance of a full buffer is its chance of filling an empty one.
  Real overflow = 0;
  Real on_the_step = 0;
  Real lost = 0;
  for (std::size_t x = 0; x < states.size(); ++x) {
    const Real full = states.probabilities[x] * chances[x] / mean;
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
  return {bounded(overflow), bounded(lost), bounded(overflow + on_the_step), absolute,
          rounding * worst_sensitivity(link, capacity, drifts, log_loss)};
}

std::vector<double> likely_input_rates(const Link& link, double allowance,
                                       const SolveOptions& options) {
  std::vector<double> rates;
  for (const Real rate : keep_enough(link, 0, allowance, options).states.input_rates) {
    const auto rounded = static_cast<double>(rate);
    if (rates.empty() || !fills_exactly(rounded, rates.back())) rates.push_back(rounded);
  }
  return rates;
}

}  // namespace sojourn::multiplexer
