// Saad and Schultz, "GMRES: a generalized minimal residual algorithm", restarted, and
// preconditioned on the right. The basis is kept times the weights, where it is orthonormal.
#include <numeric>
#include <valarray>

#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

using Column = std::valarray<double>;

/// The small least-squares problem, kept triangular by Givens rotations.
class Projection {
 public:
  explicit Projection(double norm) : right_side_{norm} {}

  /// Takes the next column of the Hessenberg matrix, and returns the norm of the residual.
  double extend(Column column) {
    const std::size_t last = columns_.size();
    for (std::size_t k = 0; k < last; ++k) rotations_[k].apply(column[k], column[k + 1]);
    const double length = std::hypot(column[last], column[last + 1]);
    rotations_.push_back({column[last] / length, column[last + 1] / length});
    column[last] = length;
    right_side_.push_back(0);
    rotations_.back().apply(right_side_[last], right_side_[last + 1]);
    columns_.push_back(std::move(column));
    return std::abs(right_side_.back());
  }

  Column coefficients() const {
    Column y(right_side_.data(), columns_.size());
    for (std::size_t k = y.size(); k-- > 0;) {
      y[k] /= columns_[k][k];
      for (std::size_t i = 0; i < k; ++i) y[i] -= y[k] * columns_[k][i];
    }
    return y;
  }

 private:
  struct Rotation {
    double cosine;
    double sine;

    void apply(double& upper, double& lower) const {
      upper = cosine * upper + sine * std::exchange(lower, cosine * lower - sine * upper);
    }
  };

  std::vector<Column> columns_;
  std::vector<Rotation> rotations_;
  std::vector<double> right_side_;
};

/// Small enough for a block of one vector to stay in the cache while the basis streams past.
constexpr std::size_t block = 2048;

void add_combination(std::span<const Vector> basis, const Column& coefficients, Vector& sum) {
  for_each_block(sum.size(), block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      for (std::size_t i = begin; i < end; ++i) sum[i] += coefficients[k] * basis[k][i];
    }
  });
}

double normalise(Vector& vector) {
  const double norm =
      std::sqrt(sum_entries(vector.size(), [&](std::size_t i) { return vector[i] * vector[i]; }));
  if (norm > 0) for_each_entry(vector.size(), [&](std::size_t i) { vector[i] /= norm; });
  return norm;
}

/// Classical Gram-Schmidt, twice: as stable as the modified kind, in fewer passes over memory.
Column orthonormalise(std::span<const Vector> basis, Vector& vector) {
  Column column(basis.size() + 1);
  for (int pass = 0; pass < 2; ++pass) {
    const auto overlaps_in = [&](std::size_t begin, std::size_t end) {
      Column sums(basis.size());
      for (std::size_t k = 0; k < basis.size(); ++k) {
        sums[k] = std::transform_reduce(vector.data() + begin, vector.data() + end,
                                        basis[k].data() + begin, 0.0);
      }
      return sums;
    };
    const Column overlaps =
        reduce_blocks(vector.size(), block, Column(basis.size()), overlaps_in,
                      [](const Column& a, const Column& b) { return Column(a + b); });
    add_combination(basis, -overlaps, vector);
    for (std::size_t k = 0; k < basis.size(); ++k) column[k] += overlaps[k];
  }
  column[basis.size()] = normalise(vector);
  return column;
}

class Gmres final : public LinearSolver {
 public:
  Gmres(std::unique_ptr<Preconditioner> preconditioner, std::size_t restart)
      : preconditioner_(std::move(preconditioner)), restart_(restart) {}

  void adapt(Vector&& distribution) override { preconditioner_->adapt(std::move(distribution)); }
  Vector better_guess() const override { return preconditioner_->better_guess(); }

  void solve(Vector& residual, const Vector& weights, Vector& solution,
             ConvergenceMonitor& monitor) override {
    const std::size_t size = residual.size();
    Vector unweighted(size);
    Vector step(size);
    const auto precondition = [&](const Vector& weighted, Vector& product) {
      for_each_entry(size, [&](std::size_t i) { unweighted[i] = weighted[i] / weights[i]; });
      preconditioner_->apply(unweighted, step, product);
    };
    const auto weigh = [&](Vector& vector) {
      for_each_entry(size, [&](std::size_t i) { vector[i] *= weights[i]; });
    };

    for (bool goes_on = true; goes_on;) {
      std::vector<Vector> basis{residual};
      weigh(basis[0]);
      const double norm = normalise(basis[0]);
      Projection projection(norm);
      // Between restarts the largest entry is unknown, so take it to fall like the 2-norm.
      const double peak_share = monitor.norm() / norm;
      for (bool is_last = false; !is_last;) {
        Vector next(size);
        precondition(basis.back(), next);
        weigh(next);
        const double guess = peak_share * projection.extend(orthonormalise(basis, next));
        is_last = monitor.is_met(2 * guess) || basis.size() == std::min(restart_, size - 1) ||
                  !monitor.goes_on(std::max(guess, 2 * monitor.target()));
        basis.push_back(std::move(next));
      }

      Vector& scratch = basis.back();
      std::ranges::fill(scratch, 0);
      add_combination(basis, projection.coefficients(), scratch);
      precondition(scratch, basis[0]);
      for_each_entry(size, [&](std::size_t i) {
        solution[i] += step[i];
        residual[i] -= basis[0][i];
      });
      goes_on = monitor.goes_on(weighted_norm(residual, weights));
    }
  }

 private:
  std::unique_ptr<Preconditioner> preconditioner_;
  std::size_t restart_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_gmres(std::unique_ptr<Preconditioner> preconditioner,
                                         std::size_t restart) {
  return std::make_unique<Gmres>(std::move(preconditioner), restart);
}

}  // namespace sojourn
