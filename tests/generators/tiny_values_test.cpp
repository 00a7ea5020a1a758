// Values that are far smaller than the terms from which they are worked out.
#include "engine/core/rounding.hpp"
#include "generators/qos_be/exact.hpp"
#include "generators/tandem/exact.hpp"
#include "generators/tandem/input.hpp"
#include "tests/generators/precise_references.hpp"
#include "tests/generators/precise_waits.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/draws.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

void check_be_waiting(const qos_be::Network& network) {
  const BoundedValue waiting = bounded_in(qos_be::exact_measures(network, {}), "be_waiting");
  CHECK(waiting.kind == BoundKind::proved);
  check_bounded(waiting, precise_be_waiting(network));
}

TEST_CASE("a small link with rates four orders apart meets the tolerance") {
  check_be_waiting({6.35,
                    {{"l0", 12, 0.6361876690825289}},
                    {{"f1", 19.0453, 2.27, 7, {0}}, {"f2", 0.000145312, 0.000956, 1, {0}}}});
}

TEST_CASE("random links with calls up to 1e7 times as slow as the packets meet it", "[slow]") {
  const std::uint64_t seed = GENERATE(range(0, 25));
  CAPTURE(seed);
  Draws draws(seed);
  const std::uint32_t capacity = 4 + draws.below(4);
  const double fast = draws.decades(-1, 1);
  const double slow = draws.decades(-7, -3);
  check_be_waiting({1,
                    {{"l", capacity, draws.decades(-2, -0.5)}},
                    {{"a", fast * draws.decades(-1, 0), fast, 3 + draws.below(capacity - 3), {0}},
                     {"b", slow * draws.decades(-2, 0), slow, 1 + draws.below(2), {0}}}});
}

long double lag1_of(const traffic::Map& map) {
  return precise_queue(traffic::batch_map_of(map), 2 * traffic::mean_rate_of(map), 0.5, {})
      .arrival_lag1;
}

TEST_CASE("a correlation of 3e-14 has six digits") {
  const traffic::Map map{{{-0.0607437838, 9.838e-07, 0.05985},
                          {0.8775, -0.9620773, 0.08421},
                          {8.543, 1.077e-05, -8.54301077}},
                         {{0.0008928, 0, 0}, {0.0001301, 0, 0.0002372}, {0, 0, 0}}};
  const MethodResult result = tandem::exact_measures({1, map, 0.95, 0.0015}, {});
  check_bounded(bounded_in(result, "arrival_lag1"), lag1_of(map));
  for (const Estimate& row : result.estimates) CHECK_FALSE(row.missed_limit);
}

TEST_CASE("the bound on a correlation covers every rounding of the rates, and little more") {
  const std::uint64_t seed = GENERATE(range(0, 30));
  Draws draws(seed);
  const std::size_t phases = 2 + draws.below(3);
  traffic::Map map{traffic::zero_matrix(phases), traffic::zero_matrix(phases)};
  std::vector<double*> rates;
  for (std::size_t i = 0; i < phases; ++i) {
    for (std::size_t j = 0; j < phases; ++j) {
      rates.push_back(&(map.d1[i][j] = draws.decades(-6, 0)));
      if (j != i) rates.push_back(&(map.d0[i][j] = draws.decades(-4, 2)));
      map.d0[i][i] -= map.d1[i][j] + (j != i ? map.d0[i][j] : 0);
    }
  }
  const tandem::Input input(map);
  const BoundedValue scv = tandem::arrival_measures(map, input).scv;
  const BoundedValue lag1 = tandem::precise_lag1(input, scv);
  const long double truth = lag1_of(map);
  long double worst = std::abs(lag1.value - truth);
  for (double* rate : rates) {
    constexpr double change = 1e-9;
    const double typed = std::exchange(*rate, *rate * (1 + change));
    worst += std::abs(lag1_of(map) - truth) / change * rounding_error(input.roundings);
    *rate = typed;
  }
  CAPTURE(seed, truth, worst, lag1.error_bound);
  CHECK(worst <= lag1.error_bound);
  CHECK(lag1.error_bound <= 2 * worst + 1e-12 * std::abs(truth) + 1e-27);
}

}  // namespace
}  // namespace sojourn::test
