#include "engine/core/forecast_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace sojourn {
namespace {

constexpr double minute = 60;
constexpr double hour = 60 * minute;
constexpr double day = 24 * hour;
constexpr double year = 365.25 * day;

/// The number must be from 0.01 to 1000.
std::string in_two_digits(double number, const char* unit) {
  const std::string digits = number < 99.5 ? fmt::format("{:.2g}", number)
                                           : fmt::format("{:.0f}", 10 * std::round(number / 10));
  return fmt::format("{} {}{}", digits, unit, digits == "1" ? "" : "s");
}

}  // namespace

std::string format_count(std::string_view qualifier, double count) {
  return count < 1e300 ? fmt::format("{} {:.3g}", qualifier, count) : "more than 1e+300";
}

std::string format_duration(double seconds) {
  if (seconds < 0.01) return "under 0.01 seconds";
  if (seconds < 1.5 * minute) return in_two_digits(seconds, "second");
  if (seconds < 1.5 * hour) return in_two_digits(seconds / minute, "minute");
  if (seconds < 2 * day) return in_two_digits(seconds / hour, "hour");
  if (seconds < 2 * year) return in_two_digits(seconds / day, "day");
  if (seconds < 1000 * year) return in_two_digits(seconds / year, "year");
  return "over 1000 years";
}

std::string time_limit_option(double seconds) {
  // A baseline gets only two thirds of the limit if another may follow, and forecasts are rough.
  // A short forecast is often that of a pilot solve, which a longer one follows.
  constexpr double least_limit = 10;
  const double limit = std::max(2 * seconds, least_limit);
  if (!(limit < 30 * year)) return "";
  if (limit <= minute) return fmt::format("--time-limit {:.0f}s", std::ceil(limit));
  if (limit <= 2 * hour) return fmt::format("--time-limit {:.0f}m", std::ceil(limit / minute));
  return fmt::format("--time-limit {:.0f}h", std::ceil(limit / hour));
}

}  // namespace sojourn
