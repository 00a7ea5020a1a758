#pragma once

#include "engine/chain/spread_chain.hpp"
#include "engine/linear/balance.hpp"

namespace sojourn {

/// Its residuals come from the chain's own rates, and owe nothing to the back end's matrix.
class SpreadBalance final : public Balance {
 public:
  /// The chain must outlive this.
  explicit SpreadBalance(const SpreadChain& chain);

  const Communicator& communicator() const override { return chain_->communicator(); }
  std::size_t states() const override { return chain_->states(); }
  const Vector& exit_rates() const override { return exit_rates_; }
  Residual residual_of(const Vector& x, ResidualRules rules) const override;
  Residual residual_of(const Iterate& x, ResidualRules rules) const override;

 private:
  const SpreadChain* chain_;
  Vector exit_rates_;
};

}  // namespace sojourn
