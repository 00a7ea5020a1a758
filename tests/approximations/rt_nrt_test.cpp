#include "approximations/rt_nrt/methods.hpp"

#include "generators/rt_nrt/exact.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/cells.hpp"

namespace sojourn::test {
namespace {

using namespace rt_nrt;

void check_is_exact(Approximation<Cell>::Function* method, const Cell& cell, double within = 2e-6) {
  const MethodResult exact = exact_measures(cell, {});
  const MethodResult result = method(cell, {});
  REQUIRE(result.estimates.size() >= 3);
  for (const Estimate& row : result.estimates) {
    CAPTURE(row.measure, row.of);
    CHECK_THAT(row.value.value(), WithinRel(value_in(exact, row.measure, row.of), within));
    CHECK_FALSE(row.bound);
  }
}

TEST_CASE("poisson and ipp-fit are exact for Poisson calls") {
  const Cell cell =
      cell_with({{"a", 1, 2, traffic::Poisson{1.5}}, {"b", 3, 8, Overflow{4, 2, 0.03}}});
  check_is_exact(poisson, cell);
  check_is_exact(ipp_fit, cell);
}

TEST_CASE("ipp-fit is exact for calls by an IPP or by H2") {
  check_is_exact(ipp_fit, cell_with({{"a", 1, 2, traffic::H2Arrivals{1, 5}},
                                     {"b", 2, 1, traffic::Mmpp2{{0, 4}, {0.1, 0.3}}}}));
  check_is_exact(ipp_fit, cell_with({{"a", 1, 2, traffic::Ipp{4, 1, 3}}}));
}

TEST_CASE("ipp-fit has no value for calls that are smoother than Poisson") {
  const traffic::Map erlang{{{-2, 2}, {0, -2}}, {{0, 0}, {2, 0}}};
  for (const Estimate& row : ipp_fit(cell_with({{"a", 1, 2, erlang}}), {}).estimates) {
    CHECK_FALSE(row.value);
    CHECK_FALSE(row.missed_limit);
    CHECK_THAT(row.note, says("no IPP has the three moments of class 'a'"));
  }
}

TEST_CASE("merm is exact for one Poisson class that divides the channels") {
  check_is_exact(merm, cell_with({{"a", GENERATE(1U, 2U, 8U), 2, traffic::Poisson{1.5}}}));
}

TEST_CASE("merm's blocking is the continuous Erlang formula, at light and heavy load") {
  // With x = 8 / 3 servers, 1 / B is the integral of e^-t (1 + t / A)^x.
  const double load = GENERATE(0.5, 99.0, 101.0, 1e5);
  long double integral = 0;
  constexpr long double step = 1e-3L;
  for (int i = 0; i < 60000; ++i) {
    const long double t = (i + 0.5L) * step;
    integral += step * std::exp(-t) * std::pow(1 + t / load, 8 / 3.0L);
  }
  const MethodResult result = merm(cell_with({{"a", 3, 1, traffic::Poisson{load}}}), {});
  CHECK_THAT(value_in(result, "rt_blocking", "a"),
             WithinRel(static_cast<double>(1 / integral), 1e-6));
}

TEST_CASE("fluid keeps, and marks, a value that misses only a tolerance out of reach") {
  const Cell cell = cell_with({{"a", 1, 2, traffic::Poisson{1.5}}});
  const Estimate row = row_in(fluid(cell, {.tolerance = 1e-16}), "nrt_number");
  CHECK_THAT(row.value.value(), WithinRel(value_in(fluid(cell, {}), "nrt_number"), 1e-6));
  CHECK(row.missed_limit);
  CHECK_THAT(row.note, says("1e-16"));
}

TEST_CASE("slow calls tend to quasi-stationary, and fast ones to fluid") {
  const auto paced = [](double pace) {
    return cell_with({{"a", 1, 2 / pace, traffic::sped_up(traffic::Ipp{3, 1, 2}, pace)},
                      {"b", 2, 1 / pace, traffic::GeArrivals{pace, 2}}});
  };
  check_is_exact(quasi_stationary, paced(1e-6), 1e-3);
  check_is_exact(fluid, paced(1e6), 1e-3);
}

}  // namespace
}  // namespace sojourn::test
