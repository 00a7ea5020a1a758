#include "engine/analysis/stationary/supersolution.hpp"

namespace sojourn {
namespace {

/// The supersolution, less the multiple of x that makes it 0 at the pivot.
struct Deviation {
  const Vector& supersolution;
  const Iterate& x;
  long double shift;

  long double operator()(std::size_t state) const {
    const long double own = supersolution[state];
    const long double shifted = shift * x[state];
    return std::abs(own - shifted) +
           rounding_error<long double>(3) * (std::abs(own) + std::abs(shifted));
  }
};

}  // namespace

Prover::Prover(const ExplicitOperator& generator, double tolerance) : generator_(generator) {
  // The tree theorem is sharper for a stiff chain, and the residual for a huge one.
  const double in_distribution = std::expm1(log_error_from_rates(generator.states()));
  if (in_distribution <= tolerance / 4) {
    rate_error_in_distribution_ = rounded_up(in_distribution);
  } else {
    rules_.error_of_rates = rate_error;
  }
}

std::optional<Vector> Prover::offer(Vector& y, std::size_t pivot, Vector& weights) {
  Residual residual = residual_of(y);
  if (generator_.weighted_norm(residual.errors, weights) > 0.01 && extend())
    residual = residual_of(y);
  const auto source = [&](std::size_t i) { return -residual.values[i] - residual.errors[i]; };
  constexpr double fair_share = 0.2;
  const std::size_t failures = generator_.sum([&](std::size_t i) -> std::size_t {
    return i == pivot || source(i) * weights[i] >= fair_share ? 0 : 1;
  });
  if (failures > 0) return std::move(residual.values);
  for_each_entry(y.size(), [&](std::size_t i) {
    if (i != pivot) weights[i] = 1 / source(i);
  });
  supersolution_ = std::move(y);
  has_supersolution_ = true;
  pivot_ = pivot;
  return std::nullopt;
}

Prover::Ratio Prover::ratio(const Residual& residual, const Vector& weights) const {
  const auto largest = [&](double share_of_values) {
    const auto ratio_at = [&](std::size_t i) {
      const double size = share_of_values * std::abs(residual.values[i]) + residual.errors[i];
      return Largest{i == pivot_ ? 0 : size * weights[i]};
    };
    return rounded_up(generator_.sum(ratio_at).size);
  };
  return {.whole = largest(1), .floor = largest(0)};
}

double Prover::sensitivity(const Iterate& x) const {
  const long double mass = generator_.sum([&](std::size_t i) { return std::abs(x[i]); });
  const Deviation deviation{supersolution_, x, at_pivot(supersolution_) / at_pivot(x)};
  return static_cast<double>(2 * generator_.sum(deviation) / mass);
}

Enclosure Prover::enclose(const Iterate& x, double ratio) const {
  const std::size_t size = x.size();
  const Deviation deviation{supersolution_, x, at_pivot(supersolution_) / at_pivot(x)};
  const long double pivot_change = ratio * std::abs(deviation.shift);
  if (!(at_pivot(x) > 0) || !(pivot_change < 0.5)) return {};
  const long double scale = ratio / (1 - pivot_change);

  // The distribution is not negative, so dropping a negative entry only brings x closer.
  const auto clamped = [&](std::size_t i) { return std::max(x[i], 0.0L); };
  const long double mass = generator_.sum(clamped);
  const long double mass_error = rounded_up(1) * scale * generator_.sum(deviation) / mass;
  if (!(mass_error < 0.5)) return {};
  const double additions = additions_in_a_sum(generator_.states(), generator_.communicator());
  const double rounding = rounding_error<long double>(additions + 1) + unit_roundoff<>;

  Enclosure enclosure{std::vector<double>(size), std::vector<double>(size),
                      &generator_.communicator()};
  for_each_entry(size, [&](std::size_t i) {
    const long double probability = clamped(i) / mass;
    const long double error =
        (scale * deviation(i) / mass + probability * mass_error) / (1 - mass_error);
    enclosure.distribution[i] = static_cast<double>(probability);
    enclosure.errors[i] = bound_as_double(error + probability * rounding +
                                          (probability + error) * rate_error_in_distribution_);
  });
  return enclosure;
}

}  // namespace sojourn
