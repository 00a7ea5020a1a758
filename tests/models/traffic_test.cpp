#include <cmath>

#include "models/traffic/arrivals.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

using namespace traffic;

auto close_to(double value) { return WithinRel(value, 1e-13); }

TEST_CASE("every duration has the moments that its keys promise, in its phase-type form too") {
  const auto [duration, scv] = GENERATE(table<Duration, double>({{Exponential{0.7}, 1},
                                                                 {Erlang{0.7, 4}, 0.25},
                                                                 {H2{0.7, 1}, 1},
                                                                 {H2{0.7, 1e9}, 1e9},
                                                                 {Ge{0.7, 1.8}, 1.8}}));
  const PhaseType distribution = phase_type_of(duration).value();
  const Duration as_ph = Ph{distribution.alpha, distribution.s};
  check_duration(as_ph);
  CHECK_THAT(mean_of(as_ph), close_to(0.7));
  CHECK_THAT(scv_of(as_ph), close_to(scv));
  CHECK(scv_of(duration) == scv);
  CHECK_THAT(moment_of(duration, 3), close_to(moment_of(as_ph, 3)));
}

TEST_CASE("a deterministic duration has no phases") {
  CHECK_FALSE(phase_type_of(Deterministic{2}));
  CHECK(moment_of(Deterministic{2}, 3) == 8);
  CHECK(scv_of(Deterministic{2}) == 0);
}

TEST_CASE("a renewal process written as a MAP keeps its moments and has no correlation") {
  const Arrivals arrivals = GENERATE(
      values<Arrivals>({Poisson{3}, H2Arrivals{3, 5}, ErlangArrivals{3, 60}, Ipp{12, 1, 3}}));
  const BatchMap form = batch_map_of(arrivals);
  const Arrivals as_map = Map{form.d0, form.d1};
  check_arrivals(as_map);
  CHECK_FALSE(form.has_batches());
  CHECK_THAT(mean_rate_of(as_map), close_to(3));
  CHECK_THAT(phase_distribution_of(as_map).back(),
             close_to(phase_distribution_of(arrivals).back()));
  CHECK_THAT(interarrival_of(as_map).scv, close_to(interarrival_of(arrivals).scv));
  CHECK_THAT(interarrival_of(as_map).moments[2], close_to(interarrival_of(arrivals).moments[2]));
  CHECK_THAT(interarrival_of(as_map).lag1, WithinAbs(0, 1e-14));
}

TEST_CASE("ge arrivals are Poisson batches") {
  const BatchMap form = batch_map_of(GeArrivals{6, 5});
  CHECK_THAT(form.mean_batch(), close_to(3));
  CHECK_THAT(form.more, close_to(2.0 / 3));
  CHECK_THAT(form.d1.at(0).at(0), close_to(2));
  CHECK(interarrival_of(GeArrivals{6, 5}).scv == 5);
}

TEST_CASE("an MMPP2 has the scv and the correlation of the closed forms") {
  const auto [l1, l2, s1, s2] = GENERATE(
      table<double, double, double, double>({{1, 52.7046, 0.3, 0.4}, {1e6, 0.5, 1e-6, 1e-7}}));
  const Arrivals arrivals = Mmpp2{{l1, l2}, {s1, s2}};
  const double mixed = l1 * l2 + l1 * s2 + l2 * s1;
  const double scv = 1 + 2 * s1 * s2 * std::pow((l1 - l2) / (s1 + s2), 2) / mixed;
  CHECK_THAT(mean_rate_of(arrivals), close_to((l1 * s2 + l2 * s1) / (s1 + s2)));
  CHECK_THAT(phase_distribution_of(arrivals).at(0), close_to(s2 / (s1 + s2)));
  CHECK_THAT(interarrival_of(arrivals).scv, close_to(scv));
  CHECK_THAT(interarrival_of(arrivals).lag1, close_to(l1 * l2 / mixed * (scv - 1) / (2 * scv)));
}

TEST_CASE("the slowest cycle is that of the phases that matter") {
  CHECK_THAT(slowest_cycle_of(GeArrivals{6, 5}), close_to(0.5));
  CHECK_THAT(slowest_cycle_of(Ipp{12, 10, 30}), close_to(40));
  // A phase that holds a millionth of the time counts only if it brings a large burst.
  CHECK_THAT(slowest_cycle_of(Mmpp2{{1, 1000}, {1e-6, 1}}), close_to(1e6 + 1));
  CHECK(slowest_cycle_of(Mmpp2{{1, 2}, {1e-6, 1}}) < 1);
}

TEST_CASE("speeding a process up changes its rate and not its shape") {
  const Arrivals arrivals = GENERATE(values<Arrivals>(
      {Poisson{3}, Mmpp2{{1, 9}, {0.2, 0.5}}, Ipp{12, 1, 3}, H2Arrivals{3, 5}, ErlangArrivals{3, 2},
       GeArrivals{3, 4}, Map{{{-3, 1}, {0, -5}}, {{0, 2}, {4, 1}}}}));
  const Arrivals faster = sped_up(arrivals, 2.5);
  CHECK(faster.index() == arrivals.index());
  CHECK_THAT(mean_rate_of(faster), close_to(2.5 * mean_rate_of(arrivals)));
  CHECK_THAT(interarrival_of(faster).scv, close_to(interarrival_of(arrivals).scv));
}

}  // namespace
}  // namespace sojourn::test
