#include "engine/analysis/crossing.hpp"

#include "tests/support/check_bounded.hpp"
#include "tests/support/draws.hpp"

namespace sojourn::test {
namespace {

using Reading = FallingFunction::Reading;

BoundedValue within(double value, double relative) {
  return {value, relative * value, BoundKind::proved};
}

TEST_CASE("a smooth crossing is enclosed in few readings, from any guess") {
  Draws draws(1);
  for (int trial = 0; trial < 200; ++trial) {
    const double root = draws.decades(-6, 6);
    const double power = draws.decades(-0.5, 0.5);
    const double tolerance = draws.decades(-11, -2);
    const auto tail = [&](double x) {
      return Reading{within(std::exp(-10 * std::pow(x / root, power)), 1e-14)};
    };
    const Crossing crossing =
        find_crossing({.at = tail}, std::exp(-10), {root * draws.decades(-2, 2)}, tolerance);
    check_bounded(crossing.place, root, tolerance);
    CHECK(crossing.place.kind == BoundKind::proved);
    CHECK(crossing.readings <= 30);
  }
}

TEST_CASE("a crossing inside a jump is that step") {
  const auto stairs = [](double x) {
    const auto at = [&](double stair) { return within(std::exp(-stair - x / 100), 1e-14); };
    return Reading{at(std::floor(x)), at(std::ceil(x) - 1), {1, 2, 3, 4, 5, 6, 7, 8}};
  };
  const FallingFunction function{.at = stairs, .high = 9};
  const Crossing on_a_step = find_crossing(function, std::exp(-5.5), {2.2}, 1e-6);
  CHECK(on_a_step.place.value == 6);
  CHECK(on_a_step.place.error_bound < 1e-14);
  check_bounded(find_crossing(function, std::exp(-5.0525), {2.2}, 1e-6).place, 5.25);
}

TEST_CASE("coarse readings widen the bound instead of being trusted") {
  const auto biased = [](double x) { return Reading{within(1.0009 / x, 1e-3)}; };
  const BoundedValue place = find_crossing({.at = biased}, 0.5, {7}, 1e-6).place;
  check_bounded(place, 2, 1e-2);
  CHECK_FALSE(place.meets(1e-6));
}

TEST_CASE("one reading suffices for a function that falls like a reciprocal") {
  const FallingFunction function{.at = [](double x) { return Reading{within(4 / (x * x), 1e-12)}; },
                                 .falls_like_reciprocal = true};
  const Crossing crossing = find_crossing(function, 1, {2 + 1e-7}, 1e-6);
  check_bounded(crossing.place, 2);
  CHECK(crossing.readings == 1);
}

TEST_CASE("a crossing is unknown if the readings are") {
  CHECK_FALSE(
      find_crossing({.at = [](double) { return Reading{}; }}, 1, {2}, 1e-6).place.is_known());
}

}  // namespace
}  // namespace sojourn::test
