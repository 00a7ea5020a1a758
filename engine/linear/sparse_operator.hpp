// The operator of a generator in compressed rows. Every sweep pushes amounts along the rows, so Q
// is never transposed.
#pragma once

#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/flush_to_zero.hpp"
#include "engine/core/vectors.hpp"
#include "engine/linear/operator.hpp"

namespace sojourn {

enum class Direction { forward, backward };

/// The states are cut into parts that threads can sweep side by side. The cuts depend on the chain
/// alone, and so do the digits of every result. Parts and sweeps are for a chain of one process;
/// the rows of a rank are one part, which its back end sweeps.
class SparseOperator final : public ExplicitOperator {
 public:
  struct Part {
    std::size_t begin;
    std::size_t end;

    bool holds(std::size_t state) const { return state - begin < end - begin; }
  };

  struct Crossing {
    StateIndex source;
    StateIndex target;
    double rate;
  };

  /// The chain must outlive this, and be irreducible.
  explicit SparseOperator(const SparseGenerator& chain);

  const SparseGenerator& chain() const { return chain_; }
  const RowLayout& layout() const override { return chain_.layout(); }
  void multiply_left(const Vector& x, double shift, Vector& y) const override;
  void multiply_right(const Vector& x, double shift, Vector& y) const override;
  Residual residual_of(const Vector& x, ResidualRules rules) const override;
  Residual residual_of(const Iterate& x, ResidualRules rules) const override;
  double bytes() const;

  std::size_t parts() const { return crossings_.size(); }
  Part part(std::size_t p) const {
    return {p * part_size_, std::min(chain_.own_states(), (p + 1) * part_size_)};
  }
  /// The transitions from other parts into this one.
  const LargeArray<Crossing>& entering(std::size_t p) const { return crossings_[p]; }

  template <class Use>
  void for_each_part(const Use& use) const {
    for_each_task(crossings_.size(), [&](std::size_t p) { use(part(p)); });
  }

  /// Visits the states of each part in order. `step(state, row)` returns an amount, which times
  /// each rate of the row is added to `sums` at the rate's target, if that is in the same part.
  template <class Real, class Step>
  void push_within(Direction direction, Real* sums, const Step& step) const {
    for_each_part([&](const Part part) {
      const FlushToZero flush;
      sweep(chain_, part, direction, sums, step);
    });
  }

  /// Completes `push_within` with the transitions between parts.
  template <class Real, class Amount>
  void push_across(Real* sums, const Amount& amount_of) const {
    for_each_task(crossings_.size(), [&](std::size_t p) {
      for (const Crossing& crossing : crossings_[p]) {
        sums[crossing.target] += amount_of(crossing.source) * crossing.rate;
      }
    });
  }

  /// sums += x Q, where x is given by `amount_of(state)`.
  template <class Amount>
  void add_product(Vector& sums, const Amount& amount_of) const {
    push_within(Direction::forward, sums.data(), [&](std::size_t state, const ChainRow&) {
      const double amount = amount_of(state);
      sums[state] -= amount * exit_rates()[state];
      return amount;
    });
    push_across(sums.data(), amount_of);
  }

  /// Adds x to `solution`, and x Q to `residual`.
  template <class Amount>
  void take_step(Vector& residual, Vector& solution, const Amount& amount_of) const {
    push_within(Direction::forward, residual.data(), [&](std::size_t state, const ChainRow&) {
      const double amount = amount_of(state);
      solution[state] += amount;
      residual[state] -= amount * exit_rates()[state];
      return amount;
    });
    push_across(residual.data(), amount_of);
  }

  /// One sweep of SOR. It sets `step`, adds that to `solution`, and adds step Q to `residual`.
  void relax(Direction direction, double relaxation, Vector& residual, Vector& step,
             Vector& solution) const;

  /// Brings a vector with no negative entry closer to a multiple of the distribution, and keeps it
  /// so.
  void smooth(Vector& distribution, int sweeps) const;

 private:
  /// It takes copies, which lets the compiler keep them in registers.
  template <class Real, class Step>
  static void sweep(const SparseGenerator& chain, const Part part, Direction direction, Real* sums,
                    const Step step) {
    const bool forward = direction == Direction::forward;
    const std::size_t stride = forward ? 1 : -1;
    for (std::size_t state = forward ? part.begin : part.end - 1; part.holds(state);
         state += stride) {
      const ChainRow row = chain.row(state);
      const Real amount = step(state, row);
      for (std::size_t k = 0; k < row.size(); ++k) {
        if (part.holds(row.targets[k])) sums[row.targets[k]] += amount * row.rates[k];
      }
    }
  }

  const SparseGenerator& chain_;
  std::size_t part_size_;
  /// For each part, the transitions that enter it.
  std::vector<LargeArray<Crossing>> crossings_;
};

}  // namespace sojourn
