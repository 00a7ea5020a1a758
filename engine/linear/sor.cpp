// Gauss-Seidel and successive over-relaxation. Either may cycle or diverge on a Markov chain, but
// any relaxation below 1 converges (Stewart, "Introduction to the Numerical Solution of Markov
// Chains").
#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

/// Judges the relaxation by windows of sweeps, and by the residual's sum of absolute values, which
/// no sweep increases unless it is over-relaxed.
class Relaxation {
 public:
  static constexpr int window = 32;

  explicit Relaxation(bool over_relax) : ceiling_(over_relax ? 1.9 : 1) {}

  double value() const { return value_; }

  void record(double fall_in_a_window) {
    constexpr double damped = 0.9;
    if (value_ <= 1 && fall_in_a_window > 0.999) {
      value_ = ceiling_ = damped;
    } else if (fall_in_a_window > 1) {
      value_ = ceiling_ = value_ < 1.1 ? 1 : (1 + value_) / 2;
    } else if (value_ >= 1) {
      // Young's relation between the rates of SOR and of Jacobi's method, approached by halves.
      const double rate = std::pow(fall_in_a_window, 1.0 / window);
      const double jacobi_squared = std::pow((rate + value_ - 1) / value_, 2) / rate;
      if (jacobi_squared >= 1) return;
      const double best = 2 / (1 + std::sqrt(1 - jacobi_squared));
      value_ = std::min(ceiling_, (value_ + best) / 2);
    }
  }

 private:
  double value_ = 1;
  double ceiling_;
};

class Sor final : public LinearSolver {
 public:
  Sor(const SparseOperator& flows, bool over_relax) : flows_(flows), over_relax_(over_relax) {}

  void solve(Vector& residual, const Vector& weights, Vector& solution,
             ConvergenceMonitor& monitor) override {
    const std::size_t size = residual.size();
    const auto total = [&] {
      return sum_entries(size, [&](std::size_t i) { return std::abs(residual[i]); });
    };
    Relaxation relaxation(over_relax_);
    Vector step(size);
    for (double before = total();;) {
      const Vector kept_residual = residual;
      const Vector kept_solution = solution;
      for (int sweep = 0; sweep < Relaxation::window; ++sweep) {
        flows_.relax(Direction::forward, relaxation.value(), residual, step, solution);
        const double norm = weighted_norm(residual, weights);
        if (!monitor.goes_on(std::min(norm, std::numeric_limits<double>::max()))) return;
      }
      const double fall = worse(0, total() / before);
      relaxation.record(fall);
      if (fall > 1) {
        residual = kept_residual;
        solution = kept_solution;
      } else {
        before *= fall;
      }
    }
  }

 private:
  const SparseOperator& flows_;
  bool over_relax_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_sor(const SparseOperator& flows, bool over_relax) {
  return std::make_unique<Sor>(flows, over_relax);
}

}  // namespace sojourn
