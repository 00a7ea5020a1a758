#include <cmath>
#include <map>

#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/chain/state_space.hpp"
#include "engine/core/errors.hpp"
#include "generators/qos_be/exact.hpp"
#include "generators/qos_be/joint_chain.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/qos_be_networks.hpp"

namespace sojourn::test {
namespace {

using qos_be::Network;

/// Calls of two sizes and three durations, two flows that are alike, one that never fits, and a
/// link that carries no packets.
Network small_network() {
  return {2,
          {{"l1", 2, 0.2}, {"l2", 3, 0.3}, {"l3", 1, 0}},
          {{"f1", 0.2, 1, 1, {0}},
           {"f2", 0.5, 4, 2, {0, 1}},
           {"f3", 0.4, 3, 1, {1, 2}},
           {"f4", 0.1, 1, 1, {0}},
           {"f5", 1, 1, 3, {0}}}};
}

std::map<std::string, double> means_of(const EventModel& chain, double tolerance) {
  const Solution result = solve_steady_state(chain, {.tolerance = tolerance});
  INFO(result.summary.brief());
  REQUIRE(result.summary.solved());
  std::map<std::string, double> means;
  for (std::size_t k = 0; k < chain.rewards.size(); ++k)
    means[chain.rewards[k].name] = result.rewards[k].value;
  return means;
}

/// Half the tolerance is the truncation's, and a quarter is each solver's.
void check_means(const Network& network, const EventModel& chain, double tolerance) {
  const std::map<std::string, double> means = means_of(chain, tolerance / 4);
  std::size_t compared = 0;
  for (const Estimate& exact :
       qos_be::exact_measures(network, {.tolerance = tolerance / 4}).estimates) {
    const auto mean = means.find(exact.measure + "_" + exact.of);
    if (mean == means.end()) continue;
    CAPTURE(mean->first);
    REQUIRE_FALSE(exact.missed_limit);
    CHECK_THAT(mean->second, WithinRel(exact.value.value_or(-1), tolerance));
    ++compared;
  }
  CHECK(compared == chain.rewards.size());
}

TEST_CASE("the links' own chains agree with the joint chain of all links") {
  const EventModel joint = qos_be::joint_chain(small_network(), {.tolerance = 1e-9});
  CHECK(joint.rewards.size() == 5 + 4 + 2 * 3);
  check_means(small_network(), joint, 1e-9);
}

TEST_CASE("a link's chain is truncated as deep as the tolerance needs") {
  std::size_t fewer_states = 0;
  for (const double tolerance : {1e-2, 1e-5, 1e-8}) {
    const EventModel chain = qos_be::chain_of_link(two_links(), 1, {.tolerance = tolerance});
    check_means(two_links(), chain, tolerance);
    CHECK(StateSpace(chain, {}).states() > fewer_states);
    fewer_states = StateSpace(chain, {}).states();
  }
  // Slow calls make the tail far longer than the load suggests.
  Network slow = one_link(1, 0.001, 0.3);
  slow.flows[0].service_rate = 0.01;
  check_means(slow, qos_be::chain_of_link(slow, 0, {}), 1e-6);
  // Here hardly any packet waits.
  const Network idle = one_link(40, 1, 1);
  check_means(idle, qos_be::chain_of_link(idle, 0, {}), 1e-6);
}

TEST_CASE("a link's chain leaves out the calls that cannot affect it") {
  Network network = one_link(2, 1, 0.5);
  network.links.push_back({"alone", 3, 1});
  const EventModel chain = qos_be::chain_of_link(network, 1, {});
  REQUIRE(chain.variables.size() == 1);
  CHECK(chain.variables[0].name == "packets_alone");
  CHECK_THAT(means_of(chain, 1e-7).at("be_waiting_alone"), WithinRel(1.0 / 22, 1e-6));  // M/M/3
}

TEST_CASE("the variables tell the states apart, and move by one in each transition") {
  const EventModel chain = qos_be::joint_chain(small_network(), {.tolerance = 0.1});
  REQUIRE(chain.variables.size() == 5);
  CHECK(chain.variables[0].name == "calls_f1_f4");
  const StateSpace space(chain, {});
  const SparseGenerator generator = space.generator();
  std::map<EventModel::State, StateIndex> state_with;
  std::size_t long_jumps = 0;
  for (StateIndex state = 0; state < space.states(); ++state) {
    const EventModel::State values = space.state(state);
    state_with[values] = state;
    for (const StateIndex target : generator.targets(state)) {
      const EventModel::State other = space.state(target);
      std::size_t distance = 0;
      for (std::size_t k = 0; k < values.size(); ++k)
        distance += std::max(other[k], values[k]) - std::min(other[k], values[k]);
      long_jumps += distance == 1 ? 0 : 1;
    }
  }
  CHECK(long_jumps == 0);
  CHECK(state_with.size() == StateSpace(chain, {}).states());
  CHECK(state_with.at(EventModel::State(5)) == space.number_of(chain.start));
}

TEST_CASE("a joint chain that is too large is refused before it is built") {
  CHECK_THROWS_WITH(qos_be::joint_chain(ring(30, 30, 2, 20, 1, 1), {}), says("--of LINK"));
  CHECK_THROWS_AS(qos_be::chain_of_link(two_links(), 0, {{.max_memory = 1000}}), LimitError);
  CHECK_THROWS_WITH(qos_be::joint_chain(one_link(1, 1, 0.6), {}), says("link 'l'"));
}

}  // namespace
}  // namespace sojourn::test
