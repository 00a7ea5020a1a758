#include <bit>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "generators/multiplexer/exact.hpp"
#include "generators/packet_network/exact.hpp"
#include "generators/polling/exact.hpp"
#include "generators/priority/exact.hpp"
#include "generators/qos_be/exact.hpp"
#include "generators/rt_nrt/exact.hpp"
#include "generators/tandem/exact.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/cells.hpp"
#include "tests/support/packet_networks.hpp"
#include "tests/support/polling_systems.hpp"
#include "tests/support/qos_be_networks.hpp"

namespace sojourn {
namespace {

constexpr double ample_time = 100;

/// Every point must hold the true value within its bound, and the tail must reach `depth`.
void check_tail(const Distribution& found, const std::function<long double(double at)>& truth,
                double depth) {
  INFO(found.measure << " of " << found.of << ": " << found.note);
  REQUIRE_FALSE(found.tail.points.empty());
  for (const auto& [at, probability, bound] : found.tail.points) {
    CAPTURE(at, probability);
    CHECK(std::abs(probability - truth(at)) <= bound);
    CHECK(bound <= loosest_tail_bound * probability);
  }
  CHECK(found.tail.points.back().probability <= depth);
}

/// The tail of a count adds up to its mean. What follows the last point is taken as geometric.
void check_mean(const Distribution& found, double mean) {
  INFO(found.measure << " of " << found.of << ": " << found.note);
  const std::vector<TailPoint>& points = found.tail.points;
  REQUIRE(points.size() > 2);
  double sum = 0;
  double bound = 2e-6 * mean;
  for (const TailPoint& point : points) {
    sum += point.probability;
    bound += point.error_bound;
  }
  const double last = points.back().probability;
  const double rest = 2 * last / (1 - last / points[points.size() - 2].probability);
  CHECK(sum <= mean + bound);
  CHECK(sum >= mean - bound - rest);
  CHECK(bound + rest < 0.01 * mean);
}

long double erlang_tail(int stages, long double mean_stages_passed) {
  long double term = std::exp(-mean_stages_passed);
  long double tail = 0;
  for (int k = 1; k <= stages; ++k) {
    tail += term;
    term *= mean_stages_passed / k;
  }
  return tail;
}

TEST_CASE("a tail ends before the first point that its bound does not support") {
  const Tail loose = supported_part({{{0, 0.5, 1e-3}, {1, 0.1, 2e-3}, {2, 0.01, 0}}});
  CHECK(loose.points.size() == 1);
  CHECK(supported_part({{{0, 1e-11, 0}, {1, 1e-13, 0}}}).points.size() == 1);
  CHECK(supported_part({{{0, std::nan(""), 0}}}).points.empty());
  CHECK(supported_part({{{0, 0.5, std::nan("")}}}).points.empty());
}

TEST_CASE("a lone priority class waits as in an M/M/1 queue") {
  const priority::Port port{{{"a", traffic::Poisson{0.75}, traffic::Exponential{1}}}};
  check_tail(
      priority::exact_distributions(port, ample_time, {}).at(0),
      [](double at) { return std::pow(0.75L, at + 2); }, 1e-5);
}

TEST_CASE("the tails of priority classes add up to their mean waits") {
  const priority::Port port{{{"a", traffic::Ipp{0.4, 2, 2}, traffic::Erlang{1, 2}},
                             {"b", traffic::Poisson{0.2}, traffic::Exponential{0.8}, 0.1}}};
  const MethodResult exact = priority::exact_measures(port, {});
  const Distributions tails = priority::exact_distributions(port, ample_time, {});
  for (std::size_t k = 0; k < 2; ++k) {
    const priority::PacketClass& packets = port.classes[k];
    check_mean(tails.at(k), packets.rate() * test::value_in(exact, "wait_mean", packets.name));
  }
}

TEST_CASE("the tails of polled queues add up to their mean waits", "[slow]") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    const polling::System system = test::random_polling(seed, 2, 0.4, {seed < 3});
    const MethodResult exact = polling::exact_measures(system, {});
    const Distributions tails = polling::exact_distributions(system, ample_time, {});
    for (std::size_t q = 0; q < 2; ++q) {
      const polling::Queue& queue = system.queues[q];
      check_mean(tails.at(q), queue.rate() * test::value_in(exact, "wait_mean", queue.name));
    }
  }
}

TEST_CASE("the bounds of a truncated queue's tail hold with rare long services", "[slow]") {
  // In an M/H2/1 queue, the numbers left behind follow from the arrivals during a service.
  const double rate = 0.5;
  const auto [long_share, long_mean] = GENERATE(std::pair{0.1, 4.0}, std::pair{1e-5, 60.0});
  const auto beyond = [&](long double mean, std::size_t k) {
    return std::pow(rate * mean / (1 + rate * mean), k + 1);
  };
  std::vector<long double> more_than(1500);
  for (std::size_t k = 0; k < more_than.size(); ++k) {
    more_than[k] = long_share * beyond(long_mean, k) + (1 - long_share) * beyond(0.5, k);
  }
  std::vector<long double> distribution{1 -
                                        rate * (long_share * long_mean + (1 - long_share) * 0.5L)};
  for (std::size_t n = 1; n < more_than.size(); ++n) {
    long double rising = distribution[0] * more_than[n - 1];
    for (std::size_t k = 1; k < n; ++k) rising += distribution[k] * more_than[n - k];
    distribution.push_back(rising / (1 - more_than[0]));
  }
  const auto truth = [&](double at) {
    return std::accumulate(distribution.begin() + std::lround(at) + 2, distribution.end(), 0.0L);
  };
  const traffic::Ph service{{long_share, 1 - long_share}, {{-1 / long_mean, 0}, {0, -2}}};
  const priority::Port port{{{"a", traffic::Poisson{rate}, service}}};
  check_tail(priority::exact_distributions(port, ample_time, {}).at(0), truth, 1e-4);
}

TEST_CASE("a model without a chain, or beyond the patience, says why it has no tail") {
  priority::Port port{{{"a", traffic::Poisson{0.75}, traffic::Exponential{1}}}};
  const Distribution hurried = priority::exact_distributions(port, 1e-9, {}).at(0);
  CHECK(hurried.tail.points.empty());
  CHECK(hurried.missed_limit);
  CHECK_THAT(hurried.note, Catch::Contains("seconds"));

  port.classes[0].service = traffic::Deterministic{1};
  const Distribution fixed = priority::exact_distributions(port, ample_time, {}).at(0);
  CHECK(fixed.tail.points.empty());
  CHECK_FALSE(fixed.missed_limit);
  CHECK_THAT(fixed.note, Catch::Contains("deterministic"));
}

TEST_CASE("a network's queues have geometric tails, by formula and by chain") {
  packet_network::Network network = test::queues_with({2, 4});
  test::add_flow(network, traffic::Poisson{1}, traffic::Exponential{1}, {0});
  // In an E2/M/1 queue of load 1/4, the ratio solves r (3 - 2r)² = 1.
  test::add_flow(network, traffic::ErlangArrivals{1, 2}, traffic::Exponential{1}, {1});
  const Distributions tails = packet_network::exact_distributions(network, ample_time, {});
  check_tail(
      tails.at(0), [](double at) { return std::pow(0.5L, at + 2); }, 1e-11);
  const long double ratio = 1 - std::numbers::sqrt3_v<long double> / 2;
  check_tail(
      tails.at(1), [&](double at) { return std::pow(ratio, at + 1) / 4; }, 1e-4);
}

TEST_CASE("a link without calls holds as many packets as an M/M/2 queue") {
  check_tail(
      qos_be::exact_distributions(test::one_link(2, 0, 1), ample_time, {}).at(0),
      [](double at) { return std::pow(0.5L, at) * 2 / 3; }, 1e-5);
}

TEST_CASE("the tails of best-effort packets add up to their means", "[slow]") {
  const qos_be::Network network = test::two_links();
  const MethodResult exact = qos_be::exact_measures(network, {});
  const Distributions tails = qos_be::exact_distributions(network, ample_time, {});
  REQUIRE(tails.size() == 2);
  for (const Distribution& tail : tails)
    check_mean(tail, test::value_in(exact, "be_number", tail.of));
}

TEST_CASE("a cell's tails agree with Erlang's distribution and with the transfers' measures") {
  const rt_nrt::Cell cell = test::cell_with({{"a", 1, 1, traffic::Arrivals{traffic::Poisson{3}}}});
  const Distributions tails = rt_nrt::exact_distributions(cell, ample_time, {});
  check_tail(
      tails.at(0),
      [](double at) { return 1 - erlang_tail(static_cast<int>(at) + 1, 3) / erlang_tail(9, 3); },
      0.01);

  const MethodResult exact = rt_nrt::exact_measures(cell, {});
  const std::vector<TailPoint>& transfers = tails.at(1).tail.points;
  REQUIRE(transfers.size() == cell.nrt.max_calls);
  double mean = 0;
  for (const TailPoint& point : transfers) mean += point.probability;
  CHECK(mean == Approx(test::value_in(exact, "nrt_number", "nrt")).epsilon(5e-6));
  CHECK(transfers.back().probability ==
        Approx(test::value_in(exact, "nrt_blocking", "nrt")).epsilon(5e-6));
}

TEST_CASE("the input rate's tail is that of all the sources' states") {
  const multiplexer::Link link{.buffer = 1,
                               .sources = {{"a", 7, 0.1, 0.25, 1}, {"b", 4, 0.3, 0.125, 2}}};
  const auto truth = [](double at) {
    long double tail = 0;
    for (unsigned on = 0; on < 1U << 11U; ++on) {
      const int a = std::popcount(on % 128);
      const int b = std::popcount(on / 128);
      if (a + 3 * b <= std::lround(10 * at)) continue;
      tail += std::pow(0.25L, a) * std::pow(0.75L, 7 - a) * std::pow(0.125L, b) *
              std::pow(0.875L, 4 - b);
    }
    return tail;
  };
  const Distribution found = multiplexer::exact_distributions(link, ample_time, {}).at(0);
  CHECK(found.tail.points.size() == 19);
  check_tail(found, truth, 1e-7);
}

TEST_CASE("a path's delay has the tail of its closed form") {
  const auto tail_of = [](std::uint32_t queues, traffic::Arrivals arrivals) {
    return tandem::exact_distributions({queues, std::move(arrivals), 0.95, 4}, ample_time, {})
        .at(0);
  };
  check_tail(
      tail_of(3, traffic::Poisson{1}), [](double at) { return erlang_tail(3, 3.0L * at); }, 1e-8);
  check_tail(
      tail_of(1, traffic::ErlangArrivals{1, 2}),
      [](double at) { return std::exp(-2 * std::numbers::sqrt3_v<long double> * at); }, 1e-8);
}

TEST_CASE("a cut chain's delay has the tail of its closed form", "[slow]") {
  // The two rates differ so little that the arrivals are Poisson to 13 digits.
  const traffic::Mmpp2 arrivals{{1 - 1e-7, 1 + 1e-7}, {1, 1}};
  const Distribution found =
      tandem::exact_distributions({2, arrivals, 0.95, 2}, ample_time, {}).at(0);
  check_tail(
      found, [](double at) { return erlang_tail(2, at); }, 1e-6);
}

TEST_CASE("a bursty path's tail passes through its percentile", "[slow]") {
  const tandem::Path path{2, traffic::Ipp{2, 1, 1}, 0.99, 2.5};
  const double percentile =
      test::value_in(tandem::exact_measures(path, {}), "delay_percentile", "path");
  const Tail tail = tandem::exact_distributions(path, ample_time, {}).at(0).tail;
  const auto after = std::ranges::upper_bound(tail.points, percentile, {}, &TailPoint::at);
  REQUIRE(after != tail.points.end());
  const TailPoint& before = *std::prev(after);
  const double share = (percentile - before.at) / (after->at - before.at);
  CHECK(std::pow(before.probability, 1 - share) * std::pow(after->probability, share) ==
        Approx(0.01).epsilon(2e-3));
}

}  // namespace
}  // namespace sojourn
