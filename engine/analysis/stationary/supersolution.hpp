// Turns a residual into a bound on every entry's error. Pin one state. If y Q <= -s < 0 in all the
// others, and the residual of x is at most ratio * s there, then x + ratio y and x - ratio y
// enclose a multiple of the distribution. docs/bounds.md has the proof.
#pragma once

#include <optional>

#include "engine/analysis/solution.hpp"
#include "engine/linear/operator.hpp"

namespace sojourn {

/// The pivot, as the ranks that do not hold it know it.
inline constexpr std::size_t held_elsewhere = std::numeric_limits<std::size_t>::max();

/// Evaluates residuals and proves bounds for one chain.
class Prover {
 public:
  /// The errors of the stored rates are allowed for in whichever way suits the `tolerance`.
  Prover(const ExplicitOperator& generator, double tolerance);

  template <class Real>
  Residual residual_of(const LargeArray<Real>& x) const {
    return generator_.residual_of(x, rules_);
  }

  /// Residuals are worked out in doubles until this is called, and then in long doubles, which take
  /// three times as long. False if they are already.
  bool extend() { return !std::exchange(rules_.is_extended, true); }

  /// Accepts `y` as the supersolution if -y Q is at least a fair share of 1 / weights in every
  /// state but `pivot`. The weights then become what `ratio` needs. If not, returns y Q.
  std::optional<Vector> offer(Vector& y, std::size_t pivot, Vector& weights);

  bool has_supersolution() const { return has_supersolution_; }
  void forget_supersolution() {
    supersolution_ = Vector();
    has_supersolution_ = false;
  }

  struct Ratio {
    double whole;
    /// The part that is due to rounding, and that no solver can reduce.
    double floor;
  };
  Ratio ratio(const Residual& residual, const Vector& weights) const;

  /// The sum of the errors for each unit of the ratio, as long as that is small.
  double sensitivity(const Iterate& x) const;

  /// Empty if the ratio is too large to tell anything.
  Enclosure enclose(const Iterate& x, double ratio) const;

 private:
  template <class Real>
  Real at_pivot(const LargeArray<Real>& values) const {
    return generator_.communicator().sum(pivot_ == held_elsewhere ? Real{0} : values[pivot_]);
  }

  const ExplicitOperator& generator_;
  /// The rates' errors are charged either to each residual, or to the distribution as a whole.
  ResidualRules rules_;
  double rate_error_in_distribution_ = 0;
  bool has_supersolution_ = false;
  Vector supersolution_;
  std::size_t pivot_ = 0;
};

}  // namespace sojourn
