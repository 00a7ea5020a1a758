#include "simulation/sampling/samplers.hpp"

#include <cmath>

#include "engine/core/vector_width.hpp"
#include "simulation/sampling/rate_tree.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

using namespace simulation;
using namespace traffic;

/// Checks a mean against the spread of 100 groups, which outlast any correlation.
template <class Draw>
void check_mean(double truth, const Draw& draw) {
  constexpr int groups = 100;
  constexpr int size = 2000;
  double errors = 0;
  double squares = 0;
  for (int group = 0; group < groups; ++group) {
    double error = -truth;
    for (int n = 0; n < size; ++n) error += draw() / size;
    errors += error;
    squares += error * error;
  }
  const double deviation = std::sqrt(std::max(0.0, squares - errors * errors / groups));
  CHECK(std::abs(errors) <= 4 * deviation + 1e-9 * truth);
}

TEST_CASE("the generator gives the published digits") {
  std::array<std::uint64_t, 4> s{1, 2, 3, 4};
  for (const std::uint64_t expected : {41943041UL, 58720359UL, 3588806011781223UL}) {
    std::uint64_t bits = 0;
    xoshiro(s[0], s[1], s[2], s[3], bits);
    CHECK(bits == expected);
  }
}

TEST_CASE("exponential variates have their distribution, from the body to the tail") {
  Random random(StreamKey(1));
  for (const double x : {0.01, 0.3, 0.35, 1.0, 3.0, 7.0}) {
    check_mean(std::exp(-x), [&] { return random.exponential() > x ? 1.0 : 0.0; });
  }
  check_mean(1, [&] { return random.exponential() * random.exponential(); });
}

TEST_CASE("a stream is the same at every vector width, and unlike its neighbour") {
  const auto draws = [](std::uint64_t stream) {
    Random random(StreamKey(7).child(stream));
    const std::span<const double> values = random.exponentials(1000);
    return std::vector<double>(values.begin(), values.end());
  };
  const std::vector<double> widest = draws(0);
  for (const std::size_t width : supported_vector_widths()) {
    set_vector_width(width);
    CHECK(draws(0) == widest);
  }
  CHECK(draws(1) != widest);
}

TEST_CASE("every duration is drawn with its moments") {
  const Duration duration =
      GENERATE(values<Duration>({Exponential{2}, Deterministic{2}, Erlang{2, 3}, H2{2, 4}, Ge{2, 3},
                                 Ph{{0.5, 0.3}, {{-3, 1}, {0.5, -1}}}}));
  const DurationSampler sampler(duration);
  Random random(StreamKey(2));
  check_mean(mean_of(duration), [&] { return sampler.draw(random); });
  check_mean(moment_of(duration, 2), [&] { return std::pow(sampler.draw(random), 2); });
}

TEST_CASE("every arrival process is drawn with its moments and its correlation") {
  const Arrivals arrivals = GENERATE(values<Arrivals>(
      {Poisson{3}, Mmpp2{{1, 9}, {0.2, 0.5}}, Ipp{12, 1, 3}, H2Arrivals{3, 5}, ErlangArrivals{3, 2},
       GeArrivals{3, 4}, Map{{{-3, 1}, {0, -9}}, {{0, 2}, {8, 1}}}}));
  const ArrivalSampler sampler(arrivals);
  Random random(StreamKey(3));
  Phase phase = sampler.first_phase(random);
  const auto gap = [&] { return sampler.next_gap(phase, random); };
  const auto [moments, scv, lag1] = interarrival_of(arrivals);
  check_mean(moments[0], gap);
  check_mean(moments[1], [&] { return std::pow(gap(), 2); });
  check_mean(moments[0] * moments[0] * (1 + lag1 * scv), [&] { return gap() * gap(); });
}

TEST_CASE("a race is won in proportion to the rates, and never without one") {
  RateTree race(5);
  race.set(1, 7);
  race.set(3, 3);
  race.set(1, 1);
  CHECK(race.total() == 4);
  CHECK(race.draw(0).clock == 1);
  CHECK(race.draw(0.24).clock == 1);
  CHECK((race.draw(0.5).clock == 3 && race.draw(0.5).rest == 1));
  CHECK(race.draw(1).clock == 3);
}

}  // namespace
}  // namespace sojourn::test
