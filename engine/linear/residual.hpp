// x Q with a bound on its rounding, which is gathered along with the sums (a running error bound;
// Higham, "Accuracy and Stability of Numerical Algorithms", section 3.3).
#pragma once

#include <type_traits>

#include "engine/linear/flow_operator.hpp"

namespace sojourn {

struct Residual {
  Vector values;
  /// Bounds on the values' absolute errors.
  Vector errors;
};

namespace detail {

/// One part's sums. Each addition errs by a rounding of its result, and each term by two of itself:
/// that of its amount and that of its product. `errors` gathers these sizes.
template <class Sum>
class RunningSums {
 public:
  RunningSums(Sum* sums, double* errors, double error_of_rates)
      : sums_(sums), errors_(errors), roundings_(2 + error_of_rates / unit_roundoff<Sum>) {}

  /// What the terms of an amount add to `errors` for each unit of rate. The last part covers an
  /// amount that has underflowed.
  double error_of(Sum amount) const {
    constexpr double least = std::numeric_limits<double>::min();
    constexpr double lost = std::is_same_v<Sum, double> ? least / unit_roundoff<> : 0;
    return roundings_ * (static_cast<double>(std::abs(amount)) + least) + lost;
  }

  void add(std::size_t state, Sum term, double error) const {
    const Sum sum = sums_[state] += term;
    errors_[state] += error + static_cast<double>(std::abs(sum));
  }

  /// Takes the outflow from `state`, and gives each transition's flow to `pass(target, term,
  /// error)`.
  template <class Pass>
  void add_row(std::size_t state, const ChainRow& row, Sum amount, const Pass& pass) const {
    const double error = error_of(amount);
    Sum exit_rate = 0;
    for (std::size_t k = 0; k < row.size(); ++k) {
      const double rate = row.rates[k];
      exit_rate += rate;
      pass(row.targets[k], amount * rate, error * rate);
    }
    // The exit rate holds a rounding for each of its terms.
    const double in_exit_rate =
        static_cast<double>(row.size()) * static_cast<double>(std::abs(amount));
    add(state, -amount * exit_rate, (error + in_exit_rate) * static_cast<double>(exit_rate));
  }

  /// Turns a state's gathered sizes into its bound, and rounds a sum that is not a double.
  void finish(std::size_t state, Residual& residual) const {
    // This covers every underflow on the way to one entry.
    constexpr double least_error = std::is_same_v<Sum, double> ? 1e-297 : 1e-303;
    constexpr bool is_rounded = !std::is_same_v<Sum, double>;
    if constexpr (is_rounded) residual.values[state] = static_cast<double>(sums_[state]);
    const double error = errors_[state] * unit_roundoff<Sum> +
                         (is_rounded ? unit_roundoff<> * std::abs(residual.values[state]) : 0);
    residual.errors[state] = 1.001 * error + least_error;
  }

 private:
  Sum* sums_;
  double* errors_;
  double roundings_;
};

}  // namespace detail

/// Works in the type `Sum`. Each rate is allowed the relative error `error_of_rates`.
template <class Sum, class Real>
Residual residual_in(const FlowOperator& flows, const LargeArray<Real>& x, double error_of_rates) {
  LargeArray<Sum> sums(x.size());
  Residual residual{Vector(std::is_same_v<Sum, double> ? 0 : x.size()), Vector(x.size())};
  for_each_task(flows.parts(), [&](std::size_t p) {
    const FlushToZero flush;
    const FlowOperator::Part part = flows.part(p);
    std::fill(&sums[part.begin], sums.data() + part.end, 0);
    std::fill(&residual.errors[part.begin], residual.errors.data() + part.end, 0);
    const detail::RunningSums<Sum> running(sums.data(), residual.errors.data(), error_of_rates);
    ChainRows::Reader rows(flows.chain());
    for (std::size_t state = part.begin; state < part.end; ++state) {
      running.add_row(state, rows[state], static_cast<Sum>(x[state]),
                      [&](StateIndex target, Sum term, double error) {
                        if (part.holds(target)) running.add(target, term, error);
                      });
    }
    for (const auto& [source, target, rate] : flows.entering(p)) {
      const auto amount = static_cast<Sum>(x[source]);
      running.add(target, amount * rate, running.error_of(amount) * rate);
    }
    for (std::size_t state = part.begin; state < part.end; ++state) running.finish(state, residual);
  });
  if constexpr (std::is_same_v<Sum, double>) residual.values = std::move(sums);
  return residual;
}

}  // namespace sojourn
