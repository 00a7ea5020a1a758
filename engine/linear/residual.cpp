// x Q with a bound on its rounding, which is gathered along with the sums (a running error bound;
// Higham, "Accuracy and Stability of Numerical Algorithms", section 3.3).
#include <cmath>
#include <ranges>

#include "engine/core/rounding.hpp"
#include "engine/linear/sparse_operator.hpp"

namespace sojourn {
namespace {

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

/// Sends what the own rows add to the states of other ranks. The sums keep all their digits, for
/// they cancel against the owners' terms.
template <class Sum>
void add_to_owners(const SparseGenerator& chain, const Sum* sums, const double* errors,
                   const RunningSums<Sum>& running) {
  struct PartialSum {
    Sum sum;
    double error;
    StateIndex state;
  };
  std::vector<std::vector<PartialSum>> parcels(chain.communicator().size());
  std::size_t place = chain.own_states();
  for (const StateIndex ghost : chain.ghosts()) {
    parcels[chain.layout().partition.owner_of(ghost)].push_back(
        {sums[place], errors[place], ghost});
    ++place;
  }
  parcels = chain.communicator().exchange(std::move(parcels));
  for (const auto& [sum, error, state] : parcels | std::views::join)
    running.add(state - chain.first(), sum, error);
}

/// Works in the type `Sum`. Each rate is allowed the relative error `error_of_rates`.
template <class Sum, class Real>
Residual residual_in(const SparseOperator& flows, const LargeArray<Real>& x,
                     double error_of_rates) {
  const SparseGenerator& chain = flows.chain();
  const bool is_distributed = chain.layout().is_distributed();
  const std::size_t size = x.size();
  LargeArray<Sum> sums = filled(size + chain.ghosts().size(), Sum{0});
  Residual residual{Vector(std::is_same_v<Sum, double> ? 0 : size), filled(sums.size(), 0.0)};
  const RunningSums<Sum> shared(sums.data(), residual.errors.data(), error_of_rates);
  for_each_task(flows.parts(), [&](std::size_t p) {
    const FlushToZero flush;
    const SparseOperator::Part part = flows.part(p);
    // The compiler keeps a copy in registers.
    const RunningSums<Sum> running = shared;
    const auto add_rows = [&](const auto& pass) {
      for (std::size_t own = part.begin; own < part.end; ++own)
        running.add_row(own, chain.row(own), static_cast<Sum>(x[own]), pass);
    };
    if (is_distributed) {
      add_rows([&](StateIndex target, Sum term, double error) {
        running.add(chain.place_of(target), term, error);
      });
    } else {
      add_rows([&](StateIndex target, Sum term, double error) {
        if (part.holds(target)) running.add(target, term, error);
      });
    }
    for (const auto& [source, target, rate] : flows.entering(p)) {
      const auto amount = static_cast<Sum>(x[source]);
      running.add(target, amount * rate, running.error_of(amount) * rate);
    }
  });
  add_to_owners(chain, sums.data(), residual.errors.data(), shared);
  for_each_block(size, light_block, [&](std::size_t begin, std::size_t end) {
    const FlushToZero flush;
    for (std::size_t own = begin; own < end; ++own) shared.finish(own, residual);
  });
  if constexpr (std::is_same_v<Sum, double>) residual.values = std::move(sums);
  residual.values.resize(size);
  residual.errors.resize(size);
  return residual;
}

}  // namespace

Residual SparseOperator::residual_of(const Vector& x, ResidualRules rules) const {
  return rules.is_extended ? residual_in<long double>(*this, x, rules.error_of_rates)
                           : residual_in<double>(*this, x, rules.error_of_rates);
}

Residual SparseOperator::residual_of(const Iterate& x, ResidualRules rules) const {
  return rules.is_extended ? residual_in<long double>(*this, x, rules.error_of_rates)
                           : residual_in<double>(*this, x, rules.error_of_rates);
}

}  // namespace sojourn
