#include "approximations/tandem/methods.hpp"
#include "approximations/tandem/mmpp2_fit.hpp"
#include "generators/tandem/exact.hpp"
#include "tests/support/draws.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

using tandem::Path;
using traffic::Arrivals;

const traffic::Mmpp2 two_rates{{1, 6}, {0.5, 1.5}};

void check_is_exact(const MethodResult& result, const MethodResult& exact) {
  REQUIRE_FALSE(result.estimates.empty());
  for (const Estimate& row : result.estimates) {
    CAPTURE(row.measure, row.of);
    CHECK_THAT(row.value.value(), WithinRel(value_in(exact, row.measure, row.of), 1e-6));
  }
}

TEST_CASE("with one queue every method is exact") {
  const Arrivals arrivals =
      GENERATE(Arrivals{two_rates}, traffic::GeArrivals{2, 5}, traffic::Ipp{9, 1, 4},
               traffic::Map{{{-3, 1}, {0, -2}}, {{0.5, 1.5}, {0.1, 1.9}}},
               traffic::H2Arrivals{2, 5}, traffic::ErlangArrivals{2, 5});
  const Path path{1, arrivals, 0.9, 4.0, 1.5};
  const MethodResult exact = exact_measures(path, {});
  for (const auto& [name, run] : tandem::approximations) {
    if (name == "interpolation" && value_in(exact, "arrival_scv") < 1) continue;
    CAPTURE(name, arrivals.index());
    check_is_exact(run(path, {}), exact);
  }
}

TEST_CASE("with Poisson arrivals the methods that add up all queues are exact") {
  const Path path{7, traffic::Poisson{3}, 0.99, 4.0, 5.0};
  const MethodResult exact = exact_measures(path, {});
  check_is_exact(independent_queues(path, {}), exact);
  check_is_exact(decomposition(path, {}), exact);
  check_is_exact(interpolation(path, {}), exact);
}

TEST_CASE("the paper's bounds enclose bursty arrivals, but its upper one fails for smooth ones") {
  const bool is_smooth = GENERATE(false, true);
  const Path path{2, is_smooth ? Arrivals{traffic::ErlangArrivals{4, 3}} : two_rates, 0.95, 9.0};
  const MethodResult exact = exact_measures(path, {});
  const double percentile = value_in(exact, "delay_percentile");
  CHECK(value_in(first_queue(path, {}), "delay_percentile") < percentile);
  CHECK((value_in(independent_queues(path, {}), "delay_percentile") < percentile) == is_smooth);
  CHECK_THAT(value_in(decomposition(path, {}), "departure_scv", "q1"),
             WithinRel(value_in(exact, "departure_scv", "q1"), 1e-6));
}

TEST_CASE("fitting the moments of an MMPP2 returns it, with the lower rate first") {
  Draws draws(1);
  for (int trial = 0; trial < 100; ++trial) {
    const double low = draws.decades(-1, 1);
    const traffic::Mmpp2 process{{low * (2 + draws.decades(-1, 2)), low},
                                 {draws.decades(-2, 1), draws.decades(-2, 1)}};
    const auto fit = std::get<traffic::Mmpp2>(tandem::fit_mmpp2(traffic::interarrival_of(process)));
    for (std::size_t phase = 0; phase < 2; ++phase) {
      CHECK_THAT(fit.rates.at(phase), WithinRel(process.rates.at(1 - phase), 1e-7));
      CHECK_THAT(fit.leave_rates.at(phase), WithinRel(process.leave_rates.at(1 - phase), 1e-7));
    }
  }
}

TEST_CASE("where no MMPP2 has the moments, the fit keeps the first two") {
  const traffic::Interarrival gaps{{2, 16, 100}, 3, -0.2};
  const Arrivals fit = tandem::fit_mmpp2(gaps);
  const traffic::Interarrival fitted = interarrival_of(fit);
  CHECK_THAT(fitted.moments[0], WithinRel(2, 1e-12));
  CHECK_THAT(fitted.scv, WithinRel(3, 1e-12));
  CHECK_THAT(fitted.lag1, WithinAbs(0, 1e-12));
  CHECK(std::get<traffic::Poisson>(tandem::fit_mmpp2({{2, 6, 24}, 0.5, 0})).rate == 0.5);
}

TEST_CASE("interpolation says where it does not apply") {
  const auto note = [](const Path& path) {
    return row_in(interpolation(path, {}), "bandwidth").note;
  };
  CHECK_THAT(note({3, traffic::ErlangArrivals{1, 2}, 0.9, 4.0, 1.0}), says("at least 1, not 0.5"));
  CHECK_THAT(note({3, two_rates, 0.9, 4.0}), says("delay_target"));
}

}  // namespace
}  // namespace sojourn::test
