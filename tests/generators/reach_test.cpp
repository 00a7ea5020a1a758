#include "engine/analysis/cost.hpp"

#include <cmath>
#include <limits>

#include "engine/core/forecast_text.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

std::string message_for(const Cost& cost, const SolveOptions& options) {
  return refusal_of("the chain", cost, options).value().what();
}

TEST_CASE("a forecast that has overflowed is told in words") {
  for (const double huge : {1e305, infinity, std::numeric_limits<double>::quiet_NaN()}) {
    CHECK(message_for({huge, huge, huge}, {{.max_memory = 1 << 30}}) ==
          "the chain would need more than 1e+300 states, and more memory than any machine has; "
          "the memory limit is 1 GiB");
    CHECK(format_bytes(huge) == "1000 PiB or more");
    CHECK(format_duration(huge) == "over 1000 years");
  }
  CHECK_THAT(message_for({1e6, 1e9, infinity}, {}), says("no time limit would be long enough"));
}

TEST_CASE("no duration or size is printed with an exponent") {
  for (int step = -200; step < 4000; ++step) {
    const double size = std::pow(1.02, step);
    CHECK_THAT(format_duration(size) + format_bytes(size) + time_limit_option(size),
               !says("e+") && !says("e-0"));
  }
  CHECK(format_bytes(999.7) == "0.976 KiB");
  CHECK(format_duration(75) == "75 seconds");
  CHECK(format_duration(123 * 86400.0) == "120 days");
  CHECK(format_duration(1.4e4 * 86400) == "38 years");
}

TEST_CASE("a refusal for time names a limit under which the solve starts") {
  const auto [seconds, option, limit] = GENERATE(table<double, std::string, int>({
      {0.1, "--time-limit 10s", 10},
      {20, "--time-limit 40s", 40},
      {400, "--time-limit 14m", 14 * 60},
      {1e5, "--time-limit 56h", 56 * 3600},
  }));
  const Cost cost{1e6, 1e9, seconds};
  CHECK_THAT(message_for(cost, {{.deadline = Clock::now()}}), says(option));
  if (seconds > default_time_budget) CHECK_THAT(message_for(cost, {}), says(option));
  CHECK_FALSE(refusal_of("", cost, {{.deadline = Clock::now() + std::chrono::seconds(limit)}}));
}

}  // namespace
}  // namespace sojourn::test
