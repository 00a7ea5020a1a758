// The power method on the uniformised chain: the plainest solver, kept as a reference.
#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

class PowerMethod final : public LinearSolver {
 public:
  explicit PowerMethod(const SparseOperator& flows) : flows_(flows) {}

  void solve(Vector& residual, const Vector& weights, Vector& solution,
             ConvergenceMonitor& monitor) override {
    // Short of the longest step, every state may stay put, and so no chain is periodic.
    const double time_step = 0.95 / std::ranges::max(flows_.exit_rates());
    Vector step(residual.size());
    do {
      for_each_entry(step.size(),
                     [&](std::size_t i) { solution[i] += step[i] = time_step * residual[i]; });
      flows_.add_product(residual, [&](std::size_t state) { return step[state]; });
    } while (monitor.goes_on(weighted_norm(residual, weights)));
  }

 private:
  const SparseOperator& flows_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_power_method(const SparseOperator& flows) {
  return std::make_unique<PowerMethod>(flows);
}

}  // namespace sojourn
