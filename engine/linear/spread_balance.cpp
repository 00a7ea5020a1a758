#include "engine/linear/spread_balance.hpp"

#include <numeric>
#include <ranges>

namespace sojourn {
namespace {

/// What one rank's rows add to a state of another. It keeps all its digits, for the sum cancels.
template <class Sum>
struct PartialSum {
  Sum sum;
  double error;
  StateIndex state;
};

template <class Sum, class Real>
Residual spread_residual(const SpreadChain& chain, const LargeArray<Real>& x,
                         double error_of_rates) {
  const std::size_t size = x.size();
  const std::span<const StateIndex> ghosts = chain.ghosts();
  LargeArray<Sum> sums = filled(size + ghosts.size(), Sum{0});
  Residual residual{Vector(std::is_same_v<Sum, double> ? 0 : size), filled(sums.size(), 0.0)};
  const detail::RunningSums<Sum> running(sums.data(), residual.errors.data(), error_of_rates);
  {
    const FlushToZero flush;
    for (std::size_t own = 0; own < size; ++own) {
      running.add_row(own, chain.row(own), static_cast<Sum>(x[own]),
                      [&](StateIndex target, Sum term, double error) {
                        running.add(chain.place_of(target), term, error);
                      });
    }
  }
  std::vector<std::vector<PartialSum<Sum>>> parts(chain.communicator().size());
  for (std::size_t k = 0; k < ghosts.size(); ++k) {
    parts[chain.partition().owner_of(ghosts[k])].push_back(
        {sums[size + k], residual.errors[size + k], ghosts[k]});
  }
  parts = chain.communicator().exchange(std::move(parts));
  for (const auto& [sum, error, state] : parts | std::views::join) {
    running.add(state - chain.first(), sum, error);
  }
  for (std::size_t own = 0; own < size; ++own) running.finish(own, residual);
  if constexpr (std::is_same_v<Sum, double>) residual.values = std::move(sums);
  residual.values.resize(size);
  residual.errors.resize(size);
  return residual;
}

}  // namespace

SpreadBalance::SpreadBalance(const SpreadChain& chain)
    : chain_(&chain), exit_rates_(chain.own_states()) {
  for_each_entry(exit_rates_.size(), [&](std::size_t own) {
    const std::span<const double> rates = chain.row(own).rates;
    exit_rates_[own] = std::accumulate(rates.begin(), rates.end(), 0.0);
  });
}

Residual SpreadBalance::residual_of(const Vector& x, ResidualRules rules) const {
  return rules.is_extended ? spread_residual<long double>(*chain_, x, rules.error_of_rates)
                           : spread_residual<double>(*chain_, x, rules.error_of_rates);
}

Residual SpreadBalance::residual_of(const Iterate& x, ResidualRules rules) const {
  return rules.is_extended ? spread_residual<long double>(*chain_, x, rules.error_of_rates)
                           : spread_residual<double>(*chain_, x, rules.error_of_rates);
}

}  // namespace sojourn
