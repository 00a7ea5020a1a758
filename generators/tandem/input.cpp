#include "generators/tandem/input.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/rounding.hpp"

namespace sojourn::tandem {
namespace {

using Real = long double;
using Vector = FundamentalMatrix::Vector;

/// The renewal kinds get their rates from formulas; the others have them typed, and then scaled.
constexpr double roundings_in_a_formula = 24;

/// Against a start in the likeliest phase, another gains at most the batches that come on its way
/// there, and loses at most those that the mean rate would have brought in that time.
double head_start_of(const Input& input) {
  const auto likeliest = static_cast<std::size_t>(
      std::ranges::max_element(input.phase_distribution) - input.phase_distribution.begin());
  const FundamentalMatrix way = FundamentalMatrix::entering(input.map.phase_rates(), likeliest);
  Vector batches = way.gains(input.batch_rates);
  Vector times = way.lifetimes();
  batches[likeliest] = times[likeliest] = 0;
  const Real in_a_batch = input.map.has_batches() ? input.map.mean_batch() : 0;
  const Real most = std::ranges::max(batches) * input.map.mean_batch() +
                    std::ranges::max(times) * input.rate + in_a_batch;
  return rounded_up(static_cast<double>(most) * (1 + 2 * input.relative_error));
}

bool nearly_equal(Real a, Real b, double roundings) {
  return std::abs(a - b) <= rounding_error(roundings) * std::max(a, b);
}

/// Whether the phase after an arrival is independent of that before, as far as the digits can tell.
bool is_renewal(const Input& input) {
  const auto busiest = static_cast<std::size_t>(std::ranges::max_element(input.batch_rates) -
                                                input.batch_rates.begin());
  const traffic::Matrix& d1 = input.map.d1;
  for (std::size_t i = 0; i < d1.size(); ++i) {
    for (std::size_t j = 0; j < d1.size(); ++j) {
      if (!nearly_equal(d1[i][j] * input.batch_rates[busiest],
                        d1[busiest][j] * input.batch_rates[i], 4 * input.roundings)) {
        return false;
      }
    }
  }
  return true;
}

BoundedValue proved(Real value, Real error) {
  const Real bound = error + unit_roundoff<> * std::abs(value);
  return {static_cast<double>(value), rounded_up(static_cast<double>(bound)), BoundKind::proved};
}

/// The general formula cancels for a process that is nearly Poisson, and this one does not.
BoundedValue lag1_of_mmpp2(const Input& input) {
  const Real l1 = input.map.d1[0][0];
  const Real l2 = input.map.d1[1][1];
  const Real s1 = input.map.d0[0][1];
  const Real s2 = input.map.d0[1][0];
  const Real determinant = l1 * l2 + l1 * s2 + l2 * s1;
  const Real half_excess = s1 * s2 * std::pow((l1 - l2) / (s1 + s2), 2) / determinant;
  const Real lag1 = l1 * l2 / determinant * half_excess / (1 + 2 * half_excess);
  const auto magnification = static_cast<double>((l1 + l2) / std::abs(l1 - l2));
  return proved(lag1, lag1 * rounding_error((12 + 2 * magnification) * (input.roundings + 1)));
}

}  // namespace

Input::Input(const traffic::Arrivals& arrivals)
    : map(traffic::batch_map_of(arrivals)),
      batch_rates(times(map.d1, Vector(map.phases(), 1))),
      phase_distribution(small_chain_distribution(map.phase_rates(), 0)),
      waits(FundamentalMatrix(map.d0, batch_rates).lifetimes()),
      roundings(traffic::renewal_gap_of(arrivals) ? roundings_in_a_formula : roundings_in_a_rate),
      relative_error(3 * FundamentalMatrix::relative_error(map.phases(), roundings + 1)),
      rate(static_cast<double>(dot(phase_distribution, batch_rates) / map.last)),
      head_start(head_start_of(*this)),
      is_poisson(!map.has_batches() &&
                 nearly_equal(std::ranges::min(batch_rates), std::ranges::max(batch_rates), 4)) {
  if (const auto* erlang = std::get_if<traffic::ErlangArrivals>(&arrivals)) {
    erlang_stages = erlang->stages;
  }
}

ArrivalMeasures arrival_measures(const traffic::Arrivals& arrivals, const Input& input) {
  const BoundedValue zero = proved(0, 0);
  if (const std::optional<traffic::Duration> gap = traffic::renewal_gap_of(arrivals)) {
    const auto as_typed = [](double value) { return proved(value, rounding_error(3) * value); };
    return {as_typed(traffic::mean_rate_of(arrivals)), as_typed(traffic::scv_of(*gap)), zero};
  }
  const Real error = input.relative_error;
  const BoundedValue rate = proved(input.rate, error * input.rate);
  if (input.is_poisson) return {rate, proved(1, error), zero};

  // From a random instant, the mean wait is E[X²] / (2 E[X]), and the mean of the gap after that
  // E[X X'] / E[X].
  const Real mean_rate = dot(input.phase_distribution, input.batch_rates);
  const Real square = 2 * mean_rate * dot(input.phase_distribution, input.waits);
  const BoundedValue scv = proved(square - 1, 3 * error * square);
  if (is_renewal(input)) return {rate, scv, zero};
  const traffic::Matrix& d1 = input.map.d1;
  if (d1.size() == 2 && d1[0][1] == 0 && d1[1][0] == 0) return {rate, scv, lag1_of_mmpp2(input)};
  const Vector next_gaps =
      FundamentalMatrix(input.map.d0, input.batch_rates).gains(times(d1, input.waits));
  const Real joint = mean_rate * dot(input.phase_distribution, next_gaps);
  const Real lag1 = (joint - 1) / scv.value;
  return {rate, scv,
          proved(lag1, (4 * error * joint + std::abs(lag1) * scv.error_bound) /
                           (scv.value - scv.error_bound))};
}

}  // namespace sojourn::tandem
