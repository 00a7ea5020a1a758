#include "engine/stationary/iteration/linear_solver.hpp"

#include <fmt/core.h>

namespace sojourn::stationary {

bool Watch::goes_on(double norm) {
  ++steps_;
  norm_ = norm;
  if (is_met(norm) || !std::isfinite(norm) || options_.out_of_time()) return false;
  if (options_.on_progress) {
    options_.report(fmt::format("step {}, residual {:.1e} of {:.1e}", steps_, norm, target_));
  }
  if (norm < best_ / 2) {
    best_ = norm;
    step_of_best_ = steps_;
  }
  const double digits_due = patience_.for_a_digit == 0 || steps_ < patience_.to_halve
                                ? 0
                                : static_cast<double>(steps_ - patience_.to_halve) /
                                      static_cast<double>(patience_.for_a_digit);
  // A pace that is too slow is still worth keeping for the last two digits.
  const bool too_slow = std::log10(start_ / best_) < digits_due && best_ > 100 * target_;
  lost_patience_ = too_slow || steps_ - step_of_best_ > std::max(patience_.to_halve, step_of_best_);
  return !lost_patience_;
}

}  // namespace sojourn::stationary
