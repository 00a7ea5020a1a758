#include "simulation/statistics/curve.hpp"

#include <algorithm>
#include <cmath>

namespace sojourn::simulation {
namespace {

double share_of_fall(double high, double low, double target) {
  return low > 0 ? std::log(high / target) / std::log(high / low) : 1 - target / high;
}

}  // namespace

int Curve::last_above() const {
  int point = points - 1;
  while (point >= 0 && !(intervals_[point].value - 2 * intervals_[point].half_width > target_)) {
    --point;
  }
  return point;
}

int Curve::first_below() const {
  int point = last_above() + 1;
  for (; point < points; ++point) {
    const Interval& at = intervals_[point];
    if (at.is_settled() ? at.value + 2 * at.half_width < target_ : is_unseen_below(point)) break;
  }
  return point;
}

std::optional<double> Curve::cells_to_target() const {
  const int point = last_above();
  if (point < 1 || !intervals_[point].is_settled()) return std::nullopt;
  const double fall = std::log(intervals_[point - 1].value / intervals_[point].value);
  if (!(fall > 1)) return std::nullopt;
  return std::log(intervals_[point].value / target_) / fall;
}

/// Not seeing an event shows that it is rarer than the target only if one as likely as the target
/// would have been seen well. The point before tells that: half-widths grow as the square root.
bool Curve::is_unseen_below(int point) const {
  const Interval& at = intervals_[point];
  if (point == 0 || at.verdict != Verdict::rare || !(at.value < target_ / 4)) return false;
  const Interval& before = intervals_[point - 1];
  return before.value > 0 && before.half_width < 0.3 * std::sqrt(before.value * target_);
}

/// The second difference of the logarithm; negative where the neighbours do not give one.
double Curve::bend_at(int point) const {
  if (point < 1 || point > points - 2) return -1;
  const double bend = std::log(intervals_[point - 1].value) +
                      std::log(intervals_[point + 1].value) - 2 * std::log(intervals_[point].value);
  return std::isfinite(bend) ? std::abs(bend) : -1;
}

std::optional<std::pair<double, double>> Curve::meeting(int side, const MayJump& may_jump) const {
  const auto height = [&](int point) {
    return intervals_[point].value + side * intervals_[point].half_width;
  };
  // Noise can make a line meet the target twice; an end of the interval takes the outer place.
  const int end = std::min(first_below(), points - 1);
  int after = side > 0 ? end : last_above() + 1;
  if (side > 0) {
    while (after > 0 && height(after - 1) <= target_) --after;
  } else {
    while (after < end && height(after) > target_) ++after;
  }
  if (after < 1 || after > end) return std::nullopt;
  const int before = after - 1;
  if (!intervals_[before].is_settled() || !(height(before) > target_)) return std::nullopt;

  const std::pair whole_cell(before + 0.5, 0.5);
  if (is_unseen_below(after)) return whole_cell;
  if (!intervals_[after].is_settled() || height(after) > target_) return std::nullopt;
  const double bend = std::max(bend_at(before), bend_at(after));
  const double fall = std::log(intervals_[before].value / intervals_[after].value);
  // A chord misses a parabola by an eighth of the second difference; twice that is allowed for.
  if (bend < 0 || !(bend < 2 * fall) || may_jump(before)) return whole_cell;
  return std::pair(before + share_of_fall(height(before), height(after), target_),
                   bend / (4 * fall));
}

std::optional<Crossing> Curve::crossing(const MayJump& may_jump) const {
  const auto first = meeting(-1, may_jump);
  const auto best = meeting(0, may_jump);
  const auto last = meeting(1, may_jump);
  if (!first || !best || !last) return std::nullopt;
  return Crossing{best->first, std::min(first->first - first->second, best->first - best->second),
                  std::max(last->first + last->second, best->first + best->second),
                  std::max(first->second, last->second)};
}

double place_of(const Grid& probabilities, double target) {
  if (!(probabilities.front() > target)) return 0;
  for (int point = 1; point < Curve::points; ++point) {
    if (probabilities[point] > target) continue;
    return point - 1 + share_of_fall(probabilities[point - 1], probabilities[point], target);
  }
  return Curve::points - 1;
}

}  // namespace sojourn::simulation
