// Each simulator against the exact method of its model, with which it shares no transition logic.
#include "engine/core/vector_width.hpp"
#include "generators/multiplexer/exact.hpp"
#include "generators/packet_network/exact.hpp"
#include "generators/priority/exact.hpp"
#include "generators/qos_be/exact.hpp"
#include "generators/rt_nrt/exact.hpp"
#include "generators/tandem/exact.hpp"
#include "simulation/simulators.hpp"
#include "tests/simulation/coverage.hpp"
#include "tests/support/packet_networks.hpp"
#include "tests/support/qos_be_networks.hpp"
#include "tests/support/random_traffic.hpp"
#include "tests/support/threads.hpp"

namespace sojourn::test {
namespace {

using namespace traffic;

template <class Model>
Truths truths_of(const Model& model) {
  return truths_in(exact_measures(model, {.tolerance = 1e-5}));
}

template <class Model>
void check_against_exact(const Model& model, std::uint64_t seed) {
  const Truths truths = truths_of(model);
  const MethodResult result = simulate(model, {.precision = 0.05, .seed = seed}, {});
  REQUIRE(result.estimates.size() >= 3);
  for (const Estimate& row : result.estimates) {
    INFO("seed " << seed << ": " << row.measure << " " << row.of << " " << row.note);
    CHECK_FALSE(row.missed_limit);
    CHECK(miss_of(row, truths) < 2);
  }
}

template <class Model>
void check_seeds(const Model& model, std::size_t seeds, double precision) {
  check_coverage(truths_of(model), seeds, [&](std::uint64_t seed) {
    return simulate(model, {.precision = precision, .seed = seed}, {});
  });
}

qos_be::Network random_network(Draws& draws) {
  qos_be::Network network = ring(3, 3, 2, 3 + draws.below(3), 0, 0);
  network.be_service_rate = draws.decades(0, 0.3);
  for (qos_be::Link& link : network.links) link.be_rate = draws.decades(-0.4, -0.1);
  for (qos_be::Flow& flow : network.flows) {
    flow.service_rate = draws.decades(-0.5, 0.5);
    flow.rate = flow.service_rate * draws.decades(-0.3, -0.1);
    flow.units = 1 + draws.below(2);
  }
  return network;
}

rt_nrt::Cell random_cell(std::uint32_t turn, Draws& draws) {
  const std::uint32_t channels = 3 + draws.below(3);
  return {.capacity = 2.0 * (channels + draws.below(2)),
          .channel_rate = 2,
          .rt_channels = channels,
          .nrt = {draws.decades(0, 0.3), 2, 2 + draws.below(4)},
          .rt = {{"a", 1, draws.decades(0, 0.4), arrivals_at(1, turn, draws)},
                 {"b", 2, 1.5, rt_nrt::Overflow{1 + draws.below(3), draws.below(6), 0.6}}}};
}

tandem::Path random_path(std::uint32_t turn, Draws& draws) {
  tandem::Path path{.queues = 1 + turn % 2,
                    .arrivals = arrivals_at(draws.decades(-0.7, -0.4), turn, draws),
                    .percentile = turn % 3 == 0 ? 0.2 : 0.9};
  if (turn % 4 != 1) path.service_rate = 1;
  if (turn % 4 < 2) path.delay_target = path.percentile < 0.5 ? 0.5 : 5;
  return path;
}

multiplexer::Link random_link(Draws& draws) {
  multiplexer::Link link{.buffer = draws.decades(-1, 0), .loss_target = draws.decades(-2, -1)};
  for (const char* name : {"a", "b"}) {
    link.sources.push_back({name, 2 + draws.below(4), draws.decades(0, 0.5),
                            draws.decades(-0.8, -0.3), draws.decades(-0.5, 0)});
  }
  link.capacity = mean_rate(link) * draws.decades(-0.1, 0.2);
  return link;
}

TEST_CASE("random small models agree with their exact solutions", "[slow]") {
  const std::uint32_t turn = GENERATE(range(0U, 7U));
  Draws draws(turn);
  check_against_exact(random_network(draws), turn);
  check_against_exact(random_cell(turn, draws), turn);
  check_against_exact(random_path(turn, draws), turn);
  check_against_exact(random_link(draws), turn);
}

TEST_CASE("random small ports agree with their exact solutions", "[slow]") {
  const std::uint32_t turn = GENERATE(range(0U, 12U));
  Draws draws(turn);
  priority::Port port;
  for (std::uint32_t k = 0; k < 4; ++k) {
    const double mean = draws.decades(-0.3, 0.3);
    port.classes.push_back({"c" + std::to_string(k), arrivals_at(0.13 / mean, turn + 2 * k, draws),
                            duration_of(mean, turn + k, draws), 0.1 * draws.below(3)});
  }
  check_against_exact(port, turn);
}

TEST_CASE("random small packet networks agree with their exact solutions", "[slow]") {
  const std::uint32_t turn = GENERATE(range(0U, 8U));
  Draws draws(turn);
  packet_network::Network network = queues_with({draws.decades(0, 0.2), draws.decades(0, 0.2)});
  const Duration length = duration_of(1, turn % 5, draws);
  const Arrivals bursts = arrivals_at(0.15, turn + 1, draws);
  if (turn % 4 == 0) {
    add_flow(network, bursts, length, {0, 1});
    add_flow(network, arrivals_at(0.2, turn + 3, draws), length, {1});
  } else if (turn % 4 == 1) {
    network.add_switch("bus", 2, {0, 1}, duration_of(0.2, turn / 2 + 1, draws));
    add_flow(network, bursts, length, {0, 2});
    add_flow(network, Poisson{0.2}, Exponential{1}, {1, 3});
  } else if (turn % 4 == 2) {
    add_flow(network, Poisson{0.2}, length, {0, 1});
    add_flow(network, Poisson{0.1}, length, {0});
    add_flow(network, Poisson{0.1}, Exponential{2}, {0});
  } else {
    network.keeps_lengths = true;
    add_flow(network, bursts, packet_network::SizeTable{{0.5, 3}, {0.7, 0.3}}, {0});
    add_flow(network, arrivals_at(0.3, turn, draws), Deterministic{1}, {0});
    add_flow(network, Poisson{0.2}, length, {0});
    add_flow(network, Poisson{0.5}, length, {1});
  }
  const Truths truths = truths_in(exact_measures(network, {.tolerance = 1e-3}));
  const auto is_compared = [&](const std::string& measure, const std::string& of) {
    return measure != "delay_variance" || truths.contains(measure + " " + of);
  };
  const MethodResult result =
      simulate(network, {.precision = 0.03, .seed = turn, .wanted = is_compared}, {});
  REQUIRE(result.estimates.size() == truths.size());
  for (const Estimate& row : result.estimates) {
    INFO("seed " << turn << ": " << row.measure << " " << row.of << " " << row.note);
    CHECK(miss_of(row, truths) < 2);
  }
}

TEST_CASE("flows and links that carry nothing get what the model says") {
  qos_be::Network network = one_link(2, 1, 0);
  network.links.push_back({"idle", 1, 0});
  network.flows.push_back({"silent", 0, 1, 2, {0, 1}});
  network.flows.push_back({"watching", 0, 1, 1, {0, 1}});
  network.flows.push_back({"alone", 0, 1, 1, {1}});
  const Truths truths = truths_of(network);
  const MethodResult result = simulate(network, {.precision = 0.05}, {});
  CHECK(result.estimates.size() == 14);
  for (const Estimate& row : result.estimates) {
    INFO(row.measure << " " << row.of);
    CHECK((row.measure == "be_delay" ? !row.value : miss_of(row, truths) < 2));
  }
}

TEST_CASE("only the measures that are wanted are simulated") {
  const auto wanted = [](const std::string& measure, const std::string& of) {
    return measure == "qos_occupancy" && of == "f1";
  };
  const MethodResult result = simulate(two_links(), {.wanted = wanted}, {});
  REQUIRE(result.estimates.size() == 1);
  CHECK(miss_of(result.estimates.front(), truths_of(two_links())) < 2);
}

TEST_CASE("a seed gives the same digits on any number of threads and at any vector width") {
  const auto digits = [](std::uint64_t seed) {
    Draws draws(1);
    const SimulationOptions simulation{.precision = 0.3, .seed = seed};
    std::vector<double> numbers;
    for (const MethodResult& result : {simulate(random_network(draws), simulation, {}),
                                       simulate(random_cell(1, draws), simulation, {}),
                                       simulate(random_path(1, draws), simulation, {}),
                                       simulate(random_link(draws), simulation, {})}) {
      for (const Estimate& row : result.estimates) {
        numbers.insert(numbers.end(), {row.value.value(), row.bound.value().size});
      }
    }
    return numbers;
  };
  const std::vector<double> on_one = on_threads(1, [&] { return digits(5); });
  set_vector_width(2);
  CHECK(on_threads(5, [&] { return digits(5); }) == on_one);
  set_vector_width(supported_vector_widths().back());
  CHECK(digits(6) != on_one);
}

TEST_CASE("intervals are honest under heavy load", "[slow]") {
  check_seeds(tandem::Path{1, Poisson{0.9}, 0.95, 1.0}, 100, 0.05);
}

TEST_CASE("intervals are honest under long bursts that overload the queue", "[slow]") {
  check_seeds(tandem::Path{1, Mmpp2{{0.3, 2}, {0.001, 0.02}}, 0.95, 1.0}, 100, 0.15);
}

TEST_CASE("intervals are honest for a bandwidth and for the departures at it", "[slow]") {
  check_seeds(tandem::Path{2, Mmpp2{{1, 6}, {0.5, 1.5}}, 0.95, {}, 2.0}, 100, 0.02);
}

TEST_CASE("intervals are honest for a fluid's losses and capacity", "[slow]") {
  check_seeds(multiplexer::Link{3, 5.0, 0.03, {{"a", 1, 10, 0.3, 0.1}}}, 100, 0.05);
}

TEST_CASE("intervals are honest for slow calls above fast packets", "[slow]") {
  check_seeds(qos_be::Network{1, {{"l", 2, 0.6}}, {{"f", 0.02, 0.02, 1, {0}}}}, 100, 0.2);
  Draws draws(2);
  check_seeds(random_cell(5, draws), 100, 0.2);
}

TEST_CASE("a capacity inside a step of the overflow probability is enclosed") {
  const multiplexer::Link link{3, {}, 0.075, {{"a", 10, 4, 0.3, 0.5}}};
  CHECK(miss_of(simulate(link, {.precision = 0.02}, {}).estimates.at(0), {{"capacity link", 16}}) <=
        1);
}

}  // namespace
}  // namespace sojourn::test
