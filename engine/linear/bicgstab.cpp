// Van der Vorst, "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG", preconditioned on
// the right. Every inner product is weighted, so that unlikely states can be made to count.
#include <cstdint>

#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

/// The shadow vector is noise. The usual choice, the first residual, is sparse in a Markov chain,
/// and the recurrence soon breaks down on it.
double shadow(std::size_t i) {
  std::uint64_t bits = (i + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 29U)) * 0xBF58476D1CE4E5B9U;
  return static_cast<double>(static_cast<std::int32_t>(bits >> 32U));
}

/// What the recurrence needs to know of a residual.
struct Measures {
  double along_shadow = 0;
  Largest norm;

  Measures operator+(const Measures& other) const {
    return {along_shadow + other.along_shadow, norm + other.norm};
  }
};

struct Products {
  double mixed = 0;
  double of_product = 0;
  double of_residual = 0;

  Products operator+(const Products& other) const {
    return {mixed + other.mixed, of_product + other.of_product, of_residual + other.of_residual};
  }
};

class BiCgStab final : public LinearSolver {
 public:
  explicit BiCgStab(std::unique_ptr<Preconditioner> preconditioner)
      : preconditioner_(std::move(preconditioner)) {}

  void adapt(Vector&& distribution) override { preconditioner_->adapt(std::move(distribution)); }
  Vector better_guess() const override { return preconditioner_->better_guess(); }

  void solve(Vector& residual, const Vector& weights, Vector& solution,
             ConvergenceMonitor& monitor) override {
    const std::size_t size = residual.size();
    Vector direction = residual;
    Vector step(size);
    Vector first_product(size);
    Vector second_product(size);
    const auto advance = [&](double length, const Vector& product) {
      return sum_entries(size, [&](std::size_t i) {
        solution[i] += length * step[i];
        const double weighted = (residual[i] -= length * product[i]) * weights[i];
        return Measures{shadow(i) * weighted, {std::abs(weighted)}};
      });
    };
    const auto along_shadow = [&](const Vector& v) {
      return sum_entries(size, [&](std::size_t i) { return shadow(i) * (v[i] * weights[i]); });
    };

    for (double rho = along_shadow(residual);;) {
      preconditioner_->apply(direction, step, first_product);
      const double alpha = rho / along_shadow(first_product);
      if (!std::isfinite(alpha) || !monitor.goes_on(advance(alpha, first_product).norm.size))
        return;

      preconditioner_->apply(residual, step, second_product);
      const auto [mixed, of_product, of_residual] = sum_entries(size, [&](std::size_t i) {
        const double r = residual[i] * weights[i];
        const double t = second_product[i] * weights[i];
        return Products{r * t, t * t, r * r};
      });
      const double omega = choose_omega(mixed, of_product, of_residual);
      if (!std::isfinite(omega)) return;
      const Measures measures = advance(omega, second_product);
      if (!monitor.goes_on(measures.norm.size)) return;

      const double beta = measures.along_shadow / rho * (alpha / omega);
      rho = measures.along_shadow;
      for_each_entry(size, [&](std::size_t i) {
        direction[i] = residual[i] + beta * (direction[i] - omega * first_product[i]);
      });
    }
  }

 private:
  std::unique_ptr<Preconditioner> preconditioner_;
};

}  // namespace

double choose_omega(double mixed, double of_product, double of_residual) {
  const double least = 0.7 * std::sqrt(of_residual / of_product);
  return std::copysign(std::max(std::abs(mixed / of_product), least), mixed);
}

std::unique_ptr<LinearSolver> make_bicgstab(std::unique_ptr<Preconditioner> preconditioner) {
  return std::make_unique<BiCgStab>(std::move(preconditioner));
}

}  // namespace sojourn
