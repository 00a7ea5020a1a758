// The waits at one server where they are tiny, and where rare long events decide them.
#include <array>

#include "engine/core/rounding.hpp"
#include "generators/packet_network/exact.hpp"
#include "generators/workload/methods.hpp"
#include "generators/workload/waits.hpp"
#include "tests/generators/precise_references.hpp"
#include "tests/generators/precise_waits.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/random_traffic.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

using workload::Order;
using workload::Server;

/// Whatever was reached, also if a limit ended the solve.
std::vector<BoundedValue> waits_of(const Server& server, const SolveOptions& options = {}) {
  std::vector<BoundedValue> waits;
  SolveSummary summary;
  within_limits(summary, [&] { workload::solve_waits(server, options, summary, waits); });
  waits.resize(server.inputs.size());
  return waits;
}

TEST_CASE("a smooth flow on a fast link has its tiny wait") {
  const Order order = GENERATE(Order::first_come, Order::priority);
  const auto [stages, service] = GENERATE(table<std::uint32_t, double>(
      {{10, 1.2e-5}, {10, 1.2e-6}, {10, 1e-25}, {4, 1e-11}, {2, 1e-40}, {40, 1e-4}, {10, 1e-60}}));
  CAPTURE(stages, service);
  const Server server{
      {{traffic::ErlangArrivals{125, stages}, {{1, traffic::Deterministic{service}}}}}, order};
  const BoundedValue wait = waits_of(server, {.tolerance = 1e-9}).at(0);
  CHECK(wait.value >= 0);
  check_bounded(wait, precise_erlang_wait(125, stages, service), 1e-9);
}

TEST_CASE("at a vanishing load a packet waits only for the rest of another input's service") {
  const Order order = GENERATE(Order::first_come, Order::priority);
  const double scale = GENERATE(1e-20, 1e-100);
  const Server server{{{traffic::ErlangArrivals{scale, 3}, {{1, traffic::Deterministic{2}}}},
                       {traffic::ErlangArrivals{3 * scale, 2}, {{1, traffic::Exponential{1}}}}},
                      order};
  const std::vector<BoundedValue> waits = waits_of(server);
  check_bounded(waits[0], 3 * scale);
  check_bounded(waits[1], 2 * scale);
}

TEST_CASE("a tagged packet waits as long as the conservation of work says") {
  const std::uint32_t seed = GENERATE(range(0U, 28U));
  Draws draws(seed);
  Server server{.order = seed % 4 == 0 ? Order::first_come : Order::priority};
  for (std::uint32_t k = 0; k < 3; ++k) {
    server.inputs.push_back({arrivals_at(draws.decades(-3, -1.5), draws.below(7), draws),
                             {{1, duration_of(draws.decades(-1, 0), draws.below(6), draws)}},
                             0.25 * draws.below(2)});
  }
  SolveSummary summary;
  const std::vector<BoundedValue> tagged = workload::tagged_waits(server, {}, summary);
  std::vector<BoundedValue> balanced;
  workload::solve_waits(server, {}, summary, balanced);
  REQUIRE(summary.method == "workload conservation");
  for (std::size_t k = 0; k < 3; ++k) {
    CAPTURE(seed, k, tagged[k].value, balanced[k].value);
    CHECK(tagged[k].meets(1e-9));
    CHECK(std::abs(tagged[k].value - balanced[k].value) <=
          tagged[k].error_bound + balanced[k].error_bound);
  }
}

/// A loose tolerance accepts the first solve, whose roundings are then most of its error.
void check_against_tagging(const Server& server) {
  SolveSummary summary;
  const std::vector<BoundedValue> tagged = workload::tagged_waits(server, {}, summary);
  const std::vector<BoundedValue> balanced = waits_of(server, {.tolerance = 0.1});
  for (std::size_t k = 0; k < tagged.size(); ++k) {
    CAPTURE(k, tagged[k].value, balanced[k].value);
    REQUIRE(tagged[k].meets(1e-9));
    REQUIRE(balanced[k].meets(0.1));
    CHECK(std::abs(tagged[k].value - balanced[k].value) <=
          tagged[k].error_bound + balanced[k].error_bound);
  }
}

TEST_CASE("the bounds hold where a slow input has priority over a fast one") {
  using traffic::Mmpp2;
  const std::vector<workload::WeightedDistribution> work{{1, traffic::H2{1, 9}}};
  check_against_tagging({{{Mmpp2{{3e-4, 8.2e-4}, {6.1e-5, 1.7e-4}}, work},
                          {Mmpp2{{6.6e-4, 8.3e-4}, {0.11, 0.16}}, work},
                          {Mmpp2{{3.1e-4, 8.1e-4}, {11, 14}}, work}},
                         Order::priority});
}

TEST_CASE("the bounds hold on 300 servers whose inputs have time scales far apart", "[slow]") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Draws draws(seed);
    Server server{.order = seed % 5 == 0 ? Order::first_come : Order::priority};
    for (int k = 0; k < 3; ++k) {
      const double rate = draws.decades(-4, -1.7);
      const double pace = draws.below(2) == 0 ? draws.decades(-9, -3) : draws.decades(-2, 2);
      server.inputs.push_back({traffic::Mmpp2{{rate, rate * draws.decades(0, 0.5)},
                                              {pace, pace * draws.decades(-0.5, 0.5)}},
                               {{1, duration_of(1, draws.below(6), draws)}}});
    }
    check_against_tagging(server);
  }
}

TEST_CASE("the bounds cover the digits that a looping duration loses as it is typed") {
  // Each of its 1e7 rounds takes two stages, and 0.9999999 is no double.
  const traffic::Ph looping{{1, 0}, {{-1, 1}, {0.9999999, -1}}};
  const long double mean = 2e7L;
  const long double second_moment = 2 * mean * mean - mean;
  constexpr double rate = 0x1p-25;
  const long double wait = rate * second_moment / (2 * (1 - rate * mean));
  check_bounded(waits_of({{{traffic::Poisson{rate}, {{1, looping}}}}}).at(0), wait);

  const MethodResult result = packet_network::exact_measures(
      {.stations = {{"q", 1}}, .flows = {{"f", traffic::Poisson{rate}, looping, {0}}}}, {});
  check_bounded(bounded_in(result, "utilization"), rate * mean);
  check_bounded(bounded_in(result, "wait_mean"), wait);
  check_bounded(bounded_in(result, "delay_mean"), wait + mean);
}

/// Its mean is about 1, but it may last up to 1e6 with a probability down to 1e-12.
std::vector<workload::WeightedDistribution> draw_work(Draws& draws) {
  using namespace traffic;
  const double length = draws.decades(0, 6);
  const double rarity = draws.decades(-12, 0) / std::max(1.0, length * draws.below(2));
  const std::array<Duration, 7> long_kinds{
      Deterministic{length},
      Exponential{length},
      Erlang{length, 2 + draws.below(200)},
      H2{length, draws.decades(0, 3)},
      Ge{length, draws.decades(0, 3)},
      Ph{{1, 0}, {{-1, 1}, {length / (length + 1), -1}}},
      Ph{{1, 0, 0}, {{-1 - rarity, rarity, 0}, {0, -2, 2}, {2 / length, 2, -2 - 2 / length}}}};
  const Duration usual = duration_of(1, draws.below(6), draws);
  const StateIndex kind = draws.below(10);
  if (kind == 6) return {{1, long_kinds.back()}};
  if (kind < 6) return {{1, usual}, {rarity, long_kinds.at(kind)}};
  return {{1, kind == 7 ? H2{1, length} : usual}};
}

/// Two phases, for a service of about 1. Bursts may overload the server, or only just fill it.
traffic::Arrivals draw_bursts(Draws& draws) {
  using namespace traffic;
  const double length = draws.decades(0, 6);
  const double frequency = draws.decades(-12, 0) / length;
  const double peak = draws.below(4) == 0 ? 1 - draws.decades(-6, -1) : draws.decades(-2, 0.7);
  const double base = draws.decades(-4, -0.1);
  const std::array<Arrivals, 6> kinds{
      Ipp{peak, length, 1 / frequency},
      Mmpp2{{base, peak}, {frequency, 1 / length}},
      Mmpp2{{base, base * (1 + peak)}, {frequency, 1 / length}},
      H2Arrivals{base, length},
      ErlangArrivals{base * draws.decades(-8, 0), 2},
      Map{{{-base - frequency, 0}, {1 / length, -peak - 1 / length}},
          {{base, frequency}, {0, peak}}}};
  return kinds.at(draws.below(kinds.size()));
}

double load_of(const workload::Input& input) {
  double work = 0;
  double weights = 0;
  for (const auto& [weight, distribution] : input.work) {
    work += weight * traffic::mean_of(distribution);
    weights += weight;
  }
  return traffic::mean_rate_of(input.arrivals) * work / weights / (1 - input.repeat_probability);
}

Server draw_server(Draws& draws) {
  while (true) {
    Server server{{{draw_bursts(draws), draw_work(draws), 0.1 * draws.below(2)}}};
    double load = load_of(server.inputs[0]);
    const bool has_phases = !traffic::has_poisson_batches(server.inputs[0].arrivals);
    if (draws.below(4) > 0) {
      const double rate = draws.decades(draws.below(2) == 0 ? -12 : -2, 0);
      const workload::Input other{
          traffic::GeArrivals{rate, draws.below(2) == 0 ? 1 : draws.decades(0, 6)},
          draw_work(draws)};
      server.inputs.insert(server.inputs.begin() + draws.below(2), other);
      server.order = draws.below(3) == 0 ? Order::first_come : Order::priority;
      load += load_of(other);
    }
    if (load < 0.999 && has_phases) return server;
  }
}

/// A solve that takes long is stopped, for the bounds must hold then too.
SolveOptions hurried(std::uint64_t seed) {
  return {{.deadline = Clock::now() + std::chrono::milliseconds(300)},
          std::array{1e-3, 1e-6, 1e-10}.at(seed % 3)};
}

/// Returns whether the wait meets the tolerance.
bool check_wait(const BoundedValue& wait, long double truth, double tolerance) {
  if (!wait.is_known()) return false;
  CAPTURE(wait.value, wait.error_bound, truth);
  CHECK(wait.value >= 0);
  CHECK(std::abs(wait.value - truth) <= wait.error_bound);
  return wait.meets(tolerance);
}

bool check_one_bursty_input(std::uint64_t seed) {
  Draws draws(seed);
  const Server server = draw_server(draws);
  const std::vector<long double> truth = precise_waits(server);
  const SolveOptions options = hurried(seed);
  const std::vector<BoundedValue> waits = waits_of(server, options);
  bool meets = true;
  for (std::size_t k = 0; k < truth.size(); ++k) {
    meets &= check_wait(waits[k], truth[k], options.tolerance);
  }
  return meets;
}

/// Two bursty inputs may overload the server only together. With one exponential service their mean
/// wait is that of a single queue, in either order.
bool check_two_bursty_inputs(std::uint64_t seed) {
  Draws draws(seed);
  Server server{.order = draws.below(2) == 0 ? Order::first_come : Order::priority};
  while (server.inputs.empty() || load_of(server.inputs[0]) + load_of(server.inputs[1]) > 0.999) {
    const std::vector<workload::WeightedDistribution> work{{1, traffic::Exponential{1}}};
    server.inputs = {{draw_bursts(draws), work}, {draw_bursts(draws), work}};
  }
  const traffic::BatchMap first = traffic::batch_map_of(server.inputs[0].arrivals);
  const traffic::BatchMap second = traffic::batch_map_of(server.inputs[1].arrivals);
  traffic::BatchMap both{traffic::zero_matrix(4), traffic::zero_matrix(4)};
  for (const auto part : {&traffic::BatchMap::d0, &traffic::BatchMap::d1}) {
    for (std::size_t from = 0; from < 4; ++from) {
      for (std::size_t to = 0; to < 2; ++to) {
        (both.*part)[from][2 * to + from % 2] += (first.*part)[from / 2][to];
        (both.*part)[from][from / 2 * 2 + to] += (second.*part)[from % 2][to];
      }
    }
  }
  const PreciseQueue queue = precise_queue(both, 1, 0.5, {});
  const SolveOptions options = hurried(seed);
  const std::vector<BoundedValue> waits = waits_of(server, options);
  // The reference is a delay of at least 1, and has only a long double's digits.
  BoundedValue mean{0, rounding_error<long double>(2)};
  for (std::size_t k = 0; k < 2; ++k) {
    const auto share = static_cast<double>(load_of(server.inputs[k]) / queue.arrival_rate);
    mean.value += share * waits[k].value;
    mean.error_bound += share * waits[k].error_bound;
  }
  return check_wait(mean, queue.mean_delay - 1, options.tolerance);
}

void check_rare_events(std::uint64_t first_seed, std::uint64_t count) {
  std::uint64_t solved = 0;
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    CAPTURE(seed);
    if (seed % 4 == 0 ? check_two_bursty_inputs(seed) : check_one_bursty_input(seed)) ++solved;
  }
  // Otherwise the bounds would hardly have been tested.
  CHECK(solved > count / 2);
}

TEST_CASE("no wait's bound is violated on 150 servers with rare long events", "[slow]") {
  check_rare_events(0, 150);
}

TEST_CASE("no wait's bound is violated on 6,000 servers with rare long events", "[.long][slow]") {
  check_rare_events(1000, 6000);
}

}  // namespace
}  // namespace sojourn::test
