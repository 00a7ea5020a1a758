#include "engine/analysis/crossing.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <utility>

#include "engine/core/rounding.hpp"

namespace sojourn {
namespace {

constexpr int most_readings = 300;

/// Interpolation works on u = log(x - low) and g = log(f / level), where tails are nearly straight.
struct Point {
  double u;
  double g;
};

class Search {
 public:
  Search(const FallingFunction& function, double level, CrossingGuess guess, double tolerance)
      : function_(&function),
        level_(level),
        guess_(guess),
        tolerance_(std::max(tolerance, rounding_error(32))),
        low_(function.low),
        high_(function.high) {}

  Crossing run() {
    while (!is_narrow() && readings_ < most_readings) {
      const double x = next_place();
      const Verdict verdict = read(x);
      if (verdict == Verdict::too_close) widen_around(x);
      if (verdict != Verdict::sure) break;
    }
    if (!std::isfinite(high_)) return {.guess = guess_, .readings = readings_};
    const double estimate = interpolated();
    const double place = std::isnan(estimate) ? high_ : std::clamp(estimate, low_, high_);
    const double bound = std::max(place - low_, high_ - place) + rounding_error(8) * high_;
    return {{place, rounded_up(bound), kind_}, {place, slope()}, readings_};
  }

 private:
  enum class Verdict { sure, too_close, unknown };

  bool is_narrow() const { return high_ - low_ <= 0.9 * tolerance_ * low_ / (1 + tolerance_); }
  double u_of(double x) const { return std::log(x - function_->low); }
  double x_of(double u) const { return function_->low + std::exp(u); }

  Verdict read(double x) {
    auto [value, just_before, steps] = function_->at(x);
    steps_ = std::move(steps);
    ++readings_;
    if (!value.is_known()) return Verdict::unknown;
    if (value.kind != BoundKind::proved) kind_ = value.kind;
    const double least = value.value - value.error_bound;
    const double most = value.value + value.error_bound;
    const bool is_above = least > level_ * (1 + rounding_error(4));
    const bool is_below = most < level_ * (1 - rounding_error(4));
    if (is_above) low_ = std::max(low_, x);
    if (is_below) high_ = std::min(high_, x);
    if (just_before.value - just_before.error_bound > level_) low_ = std::max(low_, x);
    if (function_->falls_like_reciprocal) {
      low_ = std::max(low_, x * std::min(1.0, least / level_));
      high_ = std::min(high_, x * std::max(1.0, most / level_));
    }
    const BoundedValue& nearer = is_below && just_before.is_known() ? just_before : value;
    if (nearer.value > nearer.error_bound) {
      points_.push_back({u_of(x), std::log(nearer.value / level_)});
    }
    widths_.push_back(u_of(high_) - u_of(low_));
    return is_above || is_below ? Verdict::sure : Verdict::too_close;
  }

  /// The reading at `x` could not be told from the level, so look for the nearest ones that can.
  void widen_around(double x) {
    double width = 0.4 * tolerance_ * x;
    while (low_ < x - width || high_ > x + width) {
      for (const double place : {x - width, x + width}) {
        if (is_narrow() || readings_ >= most_readings) return;
        if (place > low_ && place < high_ && read(place) == Verdict::unknown) return;
      }
      width *= 3;
    }
  }

  double slope() const {
    if (points_.size() < 2) return guess_.slope;
    const Point& a = points_[points_.size() - 2];
    const Point& b = points_.back();
    const double secant = (b.g - a.g) / (b.u - a.u);
    return secant < 0 && std::isfinite(secant) ? secant : guess_.slope;
  }

  /// By a parabola through the last three readings, or else by a line. NaN if there are none.
  double interpolated() const {
    if (points_.empty()) return std::nan("");
    if (points_.size() >= 3) {
      const std::span<const Point> last = std::span(points_).last(3);
      double u = 0;
      for (const Point& point : last) {
        double term = point.u - last[2].u;
        for (const Point& other : last)
          term *= &other == &point ? 1 : other.g / (other.g - point.g);
        u += term;
      }
      const double x = x_of(last[2].u + u);
      if (x > low_ && x < high_) return x;
    }
    return x_of(points_.back().u - points_.back().g / slope());
  }

  double reach() const { return std::ldexp(0.25, std::min(readings_, 8)); }

  /// Halves the enclosure, or reaches out ever further while one of its ends is open.
  double bisected() const {
    if (!std::isfinite(high_)) return x_of(u_of(low_) + reach());
    if (low_ == function_->low) return x_of(u_of(high_) - reach());
    return x_of((u_of(low_) + u_of(high_)) / 2);
  }

  bool has_stalled() const {
    constexpr std::size_t patience = 3;
    if (widths_.size() <= patience) return false;
    return !(widths_.back() < widths_[widths_.size() - 1 - patience] / 2);
  }

  double next_place() const {
    double x = readings_ == 0 ? guess_.place : interpolated();
    if (!points_.empty()) {
      // A line through a flat stretch points far too far.
      x = std::clamp(x, x_of(points_.back().u - 2 * reach()), x_of(points_.back().u + 2 * reach()));
    }
    // Just across the crossing from a near end, the next reading closes the enclosure.
    const double margin = 0.4 * tolerance_ * x;
    const bool is_near_low = std::abs(x - low_) < margin;
    if (is_near_low || std::abs(high_ - x) < margin) {
      x = is_near_low ? std::max(x, low_) + margin : std::min(x, high_) - margin;
    }
    const bool is_closing = points_.size() >= 2 && std::abs(points_.back().g) <
                                                       std::abs(points_[points_.size() - 2].g) / 4;
    const bool is_inside = x > low_ && x < high_;
    if (!is_inside || (has_stalled() && !is_closing)) x = bisected();
    const bool is_enclosed = low_ > function_->low && high_ < function_->high;
    return is_enclosed ? nearest_step(x).value_or(x) : x;
  }

  /// Between two readings steps come first, for the crossing may be one, and between two the
  /// function is smooth.
  std::optional<double> nearest_step(double x) const {
    const auto first = std::ranges::upper_bound(steps_, low_);
    const auto last = std::ranges::lower_bound(steps_, high_);
    if (first >= last) return std::nullopt;
    return *std::min_element(first, last,
                             [x](double a, double b) { return std::abs(a - x) < std::abs(b - x); });
  }

  const FallingFunction* function_;
  double level_;
  CrossingGuess guess_;
  double tolerance_;
  double low_;
  double high_;
  std::vector<Point> points_;
  std::vector<double> steps_;
  /// Of the enclosure after each reading, in u.
  std::vector<double> widths_;
  BoundKind kind_ = BoundKind::proved;
  int readings_ = 0;
};

}  // namespace

Crossing find_crossing(const FallingFunction& function, double level, CrossingGuess guess,
                       double tolerance) {
  return Search(function, level, guess, tolerance).run();
}

}  // namespace sojourn
