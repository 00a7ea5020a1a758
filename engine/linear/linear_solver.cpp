#include "engine/linear/linear_solver.hpp"

#include <fmt/core.h>

namespace sojourn {

bool ConvergenceMonitor::goes_on(double norm) {
  ++steps_;
  norm_ = norm;
  if (is_met(norm) || !std::isfinite(norm) || communicator_.out_of_time(options_)) return false;
  if (wants_pause_ && norm < start_ / 4 && wants_pause_()) has_paused_ = true;
  if (has_paused_) return false;
  if (options_.on_progress) {
    options_.report(fmt::format("step {}, residual {:.1e} of {:.1e}", steps_, norm, target_));
  }
  // On a stiff chain the first steps drive the residual up. Progress counts from that peak.
  constexpr std::size_t steps_to_peak = 10;
  if (norm < best_ / 2 || (steps_ <= steps_to_peak && norm > best_)) {
    best_ = norm;
    step_of_best_ = steps_;
  }
  // After a deep fall, a pause is rounding that has crept in. A fresh residual cures that.
  if (best_ < 1e-5 * start_ && norm < 1e-3 * start_ &&
      steps_ - step_of_best_ > 10 + step_of_best_ / 3) {
    return false;
  }
  const double digits_due = criterion_.for_a_digit == 0 || steps_ < criterion_.to_halve
                                ? -std::numeric_limits<double>::infinity()
                                : static_cast<double>(steps_ - criterion_.to_halve) /
                                      static_cast<double>(criterion_.for_a_digit);
  // A pace that is too slow is still worth keeping for the last two digits.
  const bool too_slow = std::log10(start_ / best_) < digits_due && best_ > 100 * target_;
  has_stagnated_ =
      too_slow || steps_ - step_of_best_ > std::max(criterion_.to_halve, step_of_best_);
  return !has_stagnated_;
}

}  // namespace sojourn
