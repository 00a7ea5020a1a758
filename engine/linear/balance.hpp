#pragma once

#include "engine/core/communicator.hpp"
#include "engine/linear/residual.hpp"

namespace sojourn {

/// A multiple of the distribution, with digits to spare: a stiff chain needs a residual below
/// double precision.
using Iterate = LargeArray<long double>;

struct ResidualRules {
  /// Whether the sums are in long doubles.
  bool is_extended = false;
  /// The relative error that each rate is allowed.
  double error_of_rates = 0;
};

/// The equations x Q = 0 of an irreducible chain, as refinement and its proof use them. Vectors
/// have an entry for each state of this rank, and all ranks work out a residual together.
class Balance {
 public:
  Balance() = default;
  Balance(const Balance&) = delete;
  Balance& operator=(const Balance&) = delete;
  virtual ~Balance() = default;

  virtual const Communicator& communicator() const = 0;
  /// Those of all ranks.
  virtual std::size_t states() const = 0;
  virtual const Vector& exit_rates() const = 0;
  virtual Residual residual_of(const Vector& x, ResidualRules rules) const = 0;
  virtual Residual residual_of(const Iterate& x, ResidualRules rules) const = 0;

  /// Adds up `term(i)` over the states of all ranks.
  template <class Term>
  auto sum(const Term& term) const {
    return communicator().sum(sum_entries(exit_rates().size(), term));
  }

  double weighted_norm(const Vector& values, const Vector& weights) const {
    return communicator().worst(sojourn::weighted_norm(values, weights));
  }
};

/// For a chain that one process holds.
class WholeBalance final : public Balance {
 public:
  /// The chain must outlive this.
  explicit WholeBalance(const ChainRows& chain) : flows_(chain) {}

  const FlowOperator& flows() const { return flows_; }

  const Communicator& communicator() const override { return Communicator::alone(); }
  std::size_t states() const override { return flows_.states(); }
  const Vector& exit_rates() const override { return flows_.exit_rates(); }
  Residual residual_of(const Vector& x, ResidualRules rules) const override;
  Residual residual_of(const Iterate& x, ResidualRules rules) const override;

 private:
  FlowOperator flows_;
};

}  // namespace sojourn
