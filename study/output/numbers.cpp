#include "study/output/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "study/core/scoring.hpp"

namespace sojourn {
namespace {

int leading_place(double number) {
  return static_cast<int>(std::floor(std::log10(std::abs(number))));
}

/// Keeps trailing zeros, which tell how much is known.
std::string with_digits(double value, int digits) {
  const int place = leading_place(value);
  if (place < -4 || place >= digits) return fmt::format("{:.{}e}", value, digits - 1);
  return fmt::format("{:.{}f}", value, digits - 1 - place);
}

std::string two_digits_up(double bound) {
  const double floor = std::max(bound, 1e-300);
  const double unit = std::pow(10.0, leading_place(floor) - 1);
  return fmt::format("{:.1e}", std::ceil(floor / unit) * unit);
}

}  // namespace

BoundedText format_bounded(double value, ErrorBound error, int most_digits) {
  const double bound = error.size;
  const int spare = error.kind == BoundKind::confidence ? 1 : 0;
  if (spare > 0) most_digits = 17;
  if (bound == 0) return {fmt::format("{}", value), "0"};
  const int supported = value == 0 ? 0 : leading_place(value) - leading_place(bound) + 1 + spare;
  const std::string text =
      supported < 1 ? "0" : with_digits(value, std::min(supported, most_digits));
  // Unlike strtold, this does not follow the locale that a host program may have set.
  long double printed = 0;
  std::from_chars(text.data(), text.data() + text.size(), printed);
  const long double lost = std::abs(printed - value);
  return {text, two_digits_up(bound + static_cast<double>(lost))};
}

std::string format_percent(double relative_error) {
  const double percent = 100 * std::abs(relative_error);
  return percent < 1e5 ? fmt::format("{:.2f}%", percent) : fmt::format("{:.1e}%", percent);
}

std::string signed_percent(double relative_error) {
  const std::string size = format_percent(relative_error);
  if (size == format_percent(0)) return " " + size;
  return (relative_error < 0 ? "-" : "+") + size;
}

std::string format_factor(double factor) {
  if (std::isinf(factor)) return "infinite";
  if (factor >= 1e5) return fmt::format("{:.1e}x", factor);
  return fmt::format("{:.{}f}x", factor, factor < 10 ? 3 : 1);
}

std::string format_error(double ratio) {
  const double factor = error_factor(ratio);
  if (factor < 10 || std::isinf(factor)) return signed_percent(ratio - 1);
  return format_factor(factor) + (ratio < 1 ? " low" : " high");
}

std::string format_seconds(double seconds) {
  if (seconds < 0.9995e-3) return fmt::format("{:.3g} us", seconds * 1e6);
  if (seconds < 0.9995) return fmt::format("{:.3g} ms", seconds * 1e3);
  return fmt::format("{:.{}f} s", seconds, seconds < 100 ? 2 : 0);
}

}  // namespace sojourn
