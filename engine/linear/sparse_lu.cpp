// SuiteSparse's KLU. An exit is added to the state of highest flow, which makes the matrix regular
// and changes no solution, for a right side that sums to 0 sends nothing through it.
#include <klu.h>

#include <new>

#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

class SparseLu final : public LinearSolver {
 public:
  explicit SparseLu(const SparseOperator& flows) : flows_(flows) {
    klu_l_defaults(&common_);
    // With these two the diagonal dominates each column, so no pivoting adds to the fill.
    common_.scale = 0;
    common_.btf = 0;
  }
  SparseLu(const SparseLu&) = delete;
  SparseLu& operator=(const SparseLu&) = delete;
  ~SparseLu() override {
    klu_l_free_numeric(&factors_, &common_);
    klu_l_free_symbolic(&analysis_, &common_);
  }

  void adapt(Vector&& distribution) override {
    for_each_entry(distribution.size(),
                   [&](std::size_t i) { distribution[i] *= flows_.exit_rates()[i]; });
    const auto busiest =
        static_cast<std::size_t>(std::ranges::max_element(distribution) - distribution.begin());
    constexpr double least_share = 1e-3;
    if (factors_ == nullptr || distribution[exit_state_] < least_share * distribution[busiest])
      factorise(busiest);
  }

  void solve(Vector& residual, const Vector& weights, Vector& solution,
             ConvergenceMonitor& monitor) override {
    if (factors_ == nullptr) return;
    const std::size_t size = residual.size();
    do {
      Vector step = residual;
      klu_l_solve(analysis_, factors_, static_cast<Index>(size), 1, step.data(), &common_);
      for_each_entry(size,
                     [&](std::size_t i) { solution[i] += step[i] /= flows_.exit_rates()[i]; });
      flows_.add_product(residual, [&](std::size_t state) { return step[state]; });
    } while (monitor.goes_on(weighted_norm(residual, weights)));
  }

 private:
  using Index = SuiteSparse_long;

  /// The unknowns are flows, so each column holds the probabilities of one state's jumps.
  void factorise(std::size_t exit_state) {
    exit_state_ = exit_state;
    std::vector<Index> starts{0};
    std::vector<Index> targets;
    std::vector<double> values;
    for (std::size_t state = 0; state < flows_.states(); ++state) {
      const ChainRow row = flows_.chain().row(state);
      targets.push_back(static_cast<Index>(state));
      // The slight leak keeps every pivot clear of 0 when the exit is rarely reached.
      values.push_back(state == exit_state ? 2 : 1 + 16 * unit_roundoff<>);
      targets.insert(targets.end(), row.targets.begin(), row.targets.end());
      for (const double rate : row.rates) values.push_back(-rate / flows_.exit_rates()[state]);
      starts.push_back(static_cast<Index>(targets.size()));
    }
    if (analysis_ == nullptr) {
      analysis_ = klu_l_analyze(static_cast<Index>(flows_.states()), starts.data(), targets.data(),
                                &common_);
    }
    klu_l_free_numeric(&factors_, &common_);
    if (analysis_ != nullptr) {
      factors_ = klu_l_factor(starts.data(), targets.data(), values.data(), analysis_, &common_);
    }
    if (common_.status == KLU_OUT_OF_MEMORY) throw std::bad_alloc();
  }

  const SparseOperator& flows_;
  std::size_t exit_state_ = 0;
  klu_l_common common_{};
  klu_l_symbolic* analysis_ = nullptr;
  /// Null if the matrix was singular to working precision.
  klu_l_numeric* factors_ = nullptr;
};

}  // namespace

std::unique_ptr<LinearSolver> make_sparse_lu(const SparseOperator& flows) {
  return std::make_unique<SparseLu>(flows);
}

}  // namespace sojourn
