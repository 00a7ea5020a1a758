#include <cmath>

#include "approximations/qos_be/fixed_point.hpp"
#include "approximations/qos_be/link_by_link.hpp"
#include "approximations/qos_be/methods.hpp"
#include "generators/qos_be/exact.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/qos_be_networks.hpp"

namespace sojourn::test {
namespace {

using namespace qos_be;

/// Every value of `some` is also in `all`.
void check_agree(const MethodResult& some, const MethodResult& all, double tolerance) {
  REQUIRE_FALSE(some.estimates.empty());
  for (const Estimate& estimate : some.estimates) {
    INFO(estimate.measure << " of " << estimate.of);
    CHECK_THAT(estimate.value.value(),
               WithinRel(value_in(all, estimate.measure, estimate.of), tolerance));
  }
}

TEST_CASE("on one link reduced-load is exact, whatever the units") {
  const std::uint32_t capacity = GENERATE(2U, 9U, 5000U);
  const double scale = capacity * GENERATE(0.07, 0.2, 1e9);
  const Network network{1,
                        {{"l", capacity, 0}},
                        {{"a", scale, 1, 1, {0}},
                         {"b", scale, 0.5, 2, {0}},
                         {"c", scale, 3, 7, {0}},
                         {"silent", 0, 1, 2, {0}}}};
  check_agree(reduced_load(network, {}), exact_measures(network, {}), 1e-10);
}

TEST_CASE("with one flow on one link, link-chain is exact") {
  const Network network{2, {{"l", 10, 7}}, {{"f", 0.3, 0.25, GENERATE(1U, 3U, 11U), {0}}}};
  check_agree(link_chain(network, {}), exact_measures(network, {}), 2e-6);
}

TEST_CASE("a link without calls is M/M/v, on which stepanov-iversen is exact") {
  const Network network{2, {{"l", 3, 5}}};
  check_agree(stepanov_iversen(network, {}), exact_measures(network, {}), 1e-6);
  check_agree(link_chain(network, {}), stepanov_iversen(network, {}), 1e-6);
}

TEST_CASE("a link of one unit has the closed form") {
  const Network network{3, {{"l", 1, 0.9}}, {{"f", 0.2, 0.6, 1, {0}}}};
  const double p = 0.6 / 0.8;
  const double y = 0.9 * (1 + 3 * (1 - p) / 0.8) / (3 * p - 0.9);
  CHECK_THAT(value_in(exact_measures(network, {}), "be_number", "l"), WithinRel(y, 1e-6));
  CHECK_THAT(value_in(link_chain(network, {}), "be_number", "l"), WithinRel(y, 1e-6));
}

TEST_CASE("slower calls of the same load change only the exact packets and link-chain") {
  const Network quick = two_links();
  Network slow = quick;
  slow.flows[0].rate /= 10;
  slow.flows[0].service_rate /= 10;
  for (const auto method : {reduced_load, stepanov_iversen, stepanov_iversen_40}) {
    check_agree(method(slow, {}), method(quick, {}), 1e-12);
  }
  CHECK_THAT(value_in(exact_measures(slow, {}), "qos_blocking", "f2"),
             WithinRel(value_in(exact_measures(quick, {}), "qos_blocking", "f2"), 1e-13));
  // From a separate program: dense level reduction of each chain, cut at 400 packets.
  const auto number = [](const MethodResult& result) {
    return value_in(result, "be_number", "l1");
  };
  CHECK_THAT(number(exact_measures(quick, {})), WithinRel(2.384434851, 1e-6));
  CHECK_THAT(number(exact_measures(slow, {})), WithinRel(4.146135925, 1e-6));
  CHECK_THAT(number(link_chain(quick, {})), WithinRel(2.252429044, 1e-6));
  CHECK_THAT(number(link_chain(slow, {})), WithinRel(2.341884695, 1e-6));
}

TEST_CASE("packets in service are the load, to which stepanov-iversen adds the lost calls") {
  const Network network = one_link(10, 4, 4.5);
  const auto in_service = [](const MethodResult& result) {
    return value_in(result, "be_number", "l") - value_in(result, "be_waiting", "l");
  };
  const MethodResult exact = exact_measures(network, {});
  CHECK_THAT(in_service(exact), WithinRel(4.5, 1e-12));
  CHECK_THAT(in_service(stepanov_iversen(network, {})),
             WithinRel(4.5 + 4 * value_in(exact, "qos_blocking", "f"), 1e-12));
}

TEST_CASE("a link without packets has none waiting and no delay, by every method") {
  for (const auto method : {exact_measures, stepanov_iversen, stepanov_iversen_40, link_chain}) {
    const MethodResult result = method(one_link(2, 50, 0), {});
    CHECK(value_in(result, "be_number", "l") == 0);
    CHECK(value_in(result, "be_waiting", "l") == 0);
    const Estimate delay = row_in(result, "be_delay", "l");
    CHECK((!delay.value && !delay.note.empty() && !delay.missed_limit));
  }
}

TEST_CASE("a formula that does not apply gives a note, and misses no limit") {
  const Estimate saturated = row_in(stepanov_iversen(one_link(1, 1, 0.25), {}), "be_number", "l");
  CHECK((!saturated.value && !saturated.missed_limit));
  CHECK_THAT(saturated.note, says("capacity"));
  const Estimate unstable = row_in(link_chain(one_link(1, 1, 0.5), {}), "be_number", "l");
  CHECK((!unstable.value && !unstable.missed_limit));
  CHECK_THAT(unstable.note, says("unstable"));
}

TEST_CASE("the cut queue keeps its digits on a wide link, light or swamped") {
  CHECK_THAT(value_in(stepanov_iversen_40(one_link(5000, 2000, 1e-12), {}), "be_delay", "l"),
             WithinRel(1.0, 1e-12));
  CHECK_THAT(value_in(stepanov_iversen_40(one_link(5000, 1e15, 1), {}), "be_number", "l"),
             WithinRel(40.0, 1e-10));
}

TEST_CASE("the fixed point is reached on long overloaded routes, where half steps swing") {
  const std::size_t hops = GENERATE(2U, 8U, 30U);
  const double rate = GENERATE(3.0, 100.0, 1e6);
  const FixedPoint point = solve_fixed_point(ring(31, 31, hops, 20, rate, 0), {});
  REQUIRE(point.converged());
  const CallStream& stream = point.links[0].streams[0];
  const auto flows = static_cast<double>(hops);
  CHECK_THAT(stream.load, WithinRel(flows * rate * std::pow(stream.admitted, flows - 1), 1e-10));
}

TEST_CASE("an iteration or a solve that is stopped gives no value, and says so") {
  for (const auto& [name, run] : approximations) {
    const Estimate first = run(two_links(), {{.deadline = Clock::now()}}).estimates.at(0);
    CHECK((!first.value && first.missed_limit));
    CHECK_THAT(first.note, says("time limit"));
  }
  const Estimate cramped = link_chain(two_links(), {{.max_memory = 10}}).estimates.at(0);
  CHECK((!cramped.value && cramped.missed_limit));
  CHECK_THAT(cramped.note, says("memory"));
}

TEST_CASE("link-chain keeps, and marks, a value that misses only a tolerance out of reach") {
  const Estimate number = row_in(link_chain(two_links(), {.tolerance = 1e-17}), "be_number", "l1");
  CHECK(number.missed_limit);
  CHECK_THAT(number.value.value(), WithinRel(2.2524290440595, 1e-10));
}

TEST_CASE("a link that does not fit its share of the memory is given all of it") {
  const auto needing_all = [](const Link&, const LinkTraffic&, const SolveOptions& limits) {
    if (limits.max_memory >= 1000) return PacketMeans{.number = 7, .waiting = 1};
    return PacketMeans{.solve = SolveSummary{.outcome = Outcome::out_of_memory}};
  };
  const MethodResult result = link_by_link(two_links(), {{.max_memory = 1000}}, needing_all);
  CHECK(value_in(result, "be_number", "l1") == 7);
  CHECK(value_in(result, "be_number", "l2") == 7);
}

TEST_CASE("a thousand alike links with ten thousand flows get alike answers", "[slow]") {
  const Network network = ring(1000, 10000, 3, 50, 1, 12);
  for (const auto& [name, run] : approximations) {
    const MethodResult result = run(network, {});
    const Estimate& last = result.estimates.back();
    const char* first = last.of.starts_with('f') ? "f0" : "l0";
    CHECK_THAT(last.value.value(), WithinRel(value_in(result, last.measure, first), 2e-6));
  }
}

}  // namespace
}  // namespace sojourn::test
