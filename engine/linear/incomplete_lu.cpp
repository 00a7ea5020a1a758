// The incomplete factorisation that changes only the diagonal: with -Q = D - U - L it is
// (P - U) P^-1 (P - L), for the pivots P that make its diagonal D. It needs no copy of the matrix.
#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

/// Where nothing is dropped the factorisation is exact, and so singular. A slight leak from every
/// state keeps its inverse bounded.
constexpr double leak = 1e-8;

class IncompleteLu final : public Preconditioner {
 public:
  explicit IncompleteLu(const SparseOperator& flows)
      : flows_(flows), inverse_pivots_(flows.states()) {
    flows.for_each_part([&](SparseOperator::Part part) {
      for (std::size_t state = part.begin; state < part.end; ++state) {
        const ChainRow row = flows.chain().row(state);
        double pivot = (1 + leak) * flows.exit_rates()[state];
        for (std::size_t k = 0; k < row.size() && row.targets[k] < state; ++k) {
          const StateIndex other = row.targets[k];
          if (!part.holds(other)) continue;
          pivot -=
              row.rates[k] * (flows.chain().row(other).rate_to(state) * inverse_pivots_[other]);
        }
        inverse_pivots_[state] = 1 / std::max(pivot, leak * flows.exit_rates()[state]);
      }
    });
  }

  void apply(const Vector& residual, Vector& step, Vector& product) override {
    // `product` gathers the inflows. What reaches a state after its turn is cleared or used later.
    const auto clear = [&] {
      for_each_entry(product.size(), [&](std::size_t i) { product[i] = 0; });
    };
    clear();
    flows_.push_within(Direction::forward, product.data(), [&](std::size_t state, const ChainRow&) {
      return step[state] = (residual[state] + product[state]) * inverse_pivots_[state];
    });
    clear();
    const Vector& exit_rates = flows_.exit_rates();
    flows_.push_within(
        Direction::backward, product.data(), [&](std::size_t state, const ChainRow&) {
          const double amount = step[state] -= product[state] * inverse_pivots_[state];
          product[state] += amount * exit_rates[state];
          return -amount;
        });
    flows_.push_across(product.data(), [&](std::size_t state) { return -step[state]; });
  }

 private:
  const SparseOperator& flows_;
  Vector inverse_pivots_;
};

}  // namespace

std::unique_ptr<Preconditioner> make_incomplete_lu(const SparseOperator& flows) {
  return std::make_unique<IncompleteLu>(flows);
}

}  // namespace sojourn
