// A chain's generator Q as the iterative solvers use it. Every kernel pushes amounts along the
// rows, so Q is never transposed, and need not be stored.
#pragma once

#include <vector>

#include "engine/chain_rows.hpp"
#include "engine/stationary/iteration/vectors.hpp"

namespace sojourn::stationary {

enum class Direction { forward, backward };

/// The states are cut into parts that threads can sweep side by side. The cuts depend on the chain
/// alone, and so do the digits of every result.
class FlowOperator {
 public:
  struct Part {
    std::size_t begin;
    std::size_t end;

    bool holds(std::size_t state) const { return state - begin < end - begin; }
  };

  /// The chain must outlive this, and be irreducible.
  explicit FlowOperator(const ChainRows& chain);

  const ChainRows& chain() const { return chain_; }
  std::size_t states() const { return chain_.states(); }
  const Vector& exit_rates() const { return exit_rates_; }
  double bytes() const;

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
      ChainRows::Reader rows(chain_);
      const bool forward = direction == Direction::forward;
      std::size_t state = forward ? part.begin : part.end - 1;
      for (; part.holds(state); state += forward ? 1 : -1) {
        const ChainRow row = rows[state];
        const Real amount = step(state, row);
        for (std::size_t k = 0; k < row.size(); ++k) {
          if (part.holds(row.targets[k])) sums[row.targets[k]] += amount * row.rates[k];
        }
      }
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
      sums[state] -= amount * exit_rates_[state];
      return amount;
    });
    push_across(sums.data(), amount_of);
  }

  /// One sweep of SOR. It sets `step`, and adds step Q to `residual`.
  void relax(Direction direction, double relaxation, Vector& residual, Vector& step) const;

  /// Brings a vector with no negative entry closer to a multiple of the law, and keeps it so.
  void smooth(Vector& law, int sweeps) const;

 private:
  struct Crossing {
    StateIndex source;
    StateIndex target;
    double rate;
  };

  Part part(std::size_t p) const {
    return {p * part_size_, std::min(states(), (p + 1) * part_size_)};
  }

  std::size_t measure_and_choose_part_size();

  const ChainRows& chain_;
  Vector exit_rates_;
  std::size_t part_size_;
  /// For each part, the transitions that enter it.
  std::vector<std::vector<Crossing>> crossings_;
};

}  // namespace sojourn::stationary
