// The generator Q of a chain, as the iterative solvers and their proofs see it. A vector has an
// entry for each state of this rank, and every function that takes one is collective.
#pragma once

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/communicator.hpp"
#include "engine/core/vectors.hpp"

namespace sojourn {

/// A generator that is known by its effect on a row vector. That is all that a Krylov method needs.
class Operator {
 public:
  Operator() = default;
  Operator(const Operator&) = delete;
  Operator& operator=(const Operator&) = delete;
  virtual ~Operator() = default;

  /// Sets y = x (Q + shift I). For the generator P - I of a chain in discrete time, a shift of 1
  /// gives x P.
  virtual void multiply_left(const Vector& x, double shift, Vector& y) const = 0;
};

/// A multiple of the distribution, with digits to spare: a stiff chain needs a residual below
/// double precision.
using Iterate = LargeArray<long double>;

/// The product x Q, and bounds on the absolute errors of its entries.
struct Residual {
  Vector values;
  Vector errors;
};

struct ResidualRules {
  /// Whether the sums are in long doubles.
  bool is_extended = false;
  /// The relative error that each rate is allowed.
  double error_of_rates = 0;
};

/// A generator whose rates are known one by one, so that its results can be proved.
class ExplicitOperator : public Operator {
 public:
  virtual const RowLayout& layout() const = 0;
  /// The exit rates are minus the diagonal. Hot loops read them, so this function is not virtual.
  const Vector& exit_rates() const { return exit_rates_; }
  /// Sets y = (Q + shift I) x.
  virtual void multiply_right(const Vector& x, double shift, Vector& y) const = 0;
  virtual Residual residual_of(const Vector& x, ResidualRules rules) const = 0;
  virtual Residual residual_of(const Iterate& x, ResidualRules rules) const = 0;

  const Communicator& communicator() const { return *layout().communicator; }
  /// The number of states, summed over all ranks.
  std::size_t states() const { return layout().partition.total(); }

  /// Adds up `term(i)` over the states of all ranks.
  template <class Term>
  auto sum(const Term& term) const {
    return communicator().sum(sum_entries(layout().own, term));
  }
  double weighted_norm(const Vector& values, const Vector& weights) const {
    return communicator().worst(sojourn::weighted_norm(values, weights));
  }

 protected:
  explicit ExplicitOperator(std::size_t own_states) : exit_rates_(own_states) {}
  void set_exit_rate(std::size_t state, double rate) { exit_rates_[state] = rate; }

 private:
  Vector exit_rates_;
};

}  // namespace sojourn
