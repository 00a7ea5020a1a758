#include <cmath>
#include <random>

#include "models/parameter_error.hpp"
#include "models/qos_be/checks.hpp"
#include "models/qos_be/exact_calls.hpp"
#include "models/qos_be/product_form.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/qos_be_networks.hpp"

namespace sojourn::test {
namespace {

using namespace qos_be;

/// The definitions, state by state, in higher precision.
class BruteForce {
 public:
  explicit BruteForce(const Network& network)
      : network_(network), blocked_(network.flows.size()), calls_(network.flows.size()) {
    visit({}, std::vector<std::uint32_t>(network.links.size()), 1);
  }

  long double blocking(std::size_t k) const { return blocked_[k] / total_; }
  long double occupancy(std::size_t k) const {
    return network_.flows[k].units * calls_[k] / total_;
  }

 private:
  bool fits(const Flow& flow, const std::vector<std::uint32_t>& used) const {
    return std::ranges::all_of(flow.route, [&](std::size_t j) {
      return used[j] + flow.units <= network_.links[j].capacity;
    });
  }

  void visit(std::vector<int> state, std::vector<std::uint32_t> used, long double weight) {
    if (state.size() == network_.flows.size()) {
      total_ += weight;
      for (std::size_t k = 0; k < state.size(); ++k) {
        calls_[k] += state[k] * weight;
        blocked_[k] += fits(network_.flows[k], used) ? 0 : weight;
      }
      return;
    }
    const Flow& flow = network_.flows[state.size()];
    state.push_back(0);
    visit(state, used, weight);
    while (fits(flow, used)) {
      for (const std::size_t j : flow.route) used[j] += flow.units;
      weight *= static_cast<long double>(flow.rate) / flow.service_rate / ++state.back();
      visit(state, used, weight);
    }
  }

  const Network& network_;
  long double total_ = 0;
  std::vector<long double> blocked_;
  std::vector<long double> calls_;
};

/// With loads from 1e-8 to 1e8, flows of rate 0, flows that never fit, and idle links.
Network random_network(unsigned seed) {
  std::mt19937 random(seed);
  const auto below = [&](std::size_t end) { return static_cast<std::uint32_t>(random() % end); };
  Network network{.be_service_rate = 1, .links = std::vector<Link>(1 + below(4))};
  for (Link& link : network.links) link.capacity = 1 + below(9);
  network.flows.resize(1 + below(6));
  for (Flow& flow : network.flows) {
    const double scale = below(3) == 0 ? std::pow(10.0, below(17) - 8.0) : 1;
    flow = {"f", 0.7 * below(5) * scale, 0.3 * (1 + below(5)), 1 + below(3)};
    const std::uint32_t crossed = 1 + below((1U << network.links.size()) - 1);
    for (std::size_t j = 0; j < network.links.size(); ++j) {
      if ((crossed >> j & 1U) != 0) flow.route.push_back(j);
    }
  }
  return network;
}

bool is_proved_around(const BoundedValue& got, long double truth, double tolerance) {
  return got.kind == BoundKind::proved && std::abs(got.value - truth) <= got.error_bound &&
         got.meets(tolerance);
}

long double erlang_loss(int servers, long double load) {
  long double loss = 1;
  for (int n = 1; n <= servers; ++n) loss = load * loss / (n + load * loss);
  return loss;
}

TEST_CASE("wide numbers keep their digits far outside the range of a double") {
  WideDouble huge(1);
  for (int i = 0; i < 100; ++i) huge = huge * WideDouble(1e100);
  CHECK_THAT(huge.log(), WithinRel(1e4 * std::log(10.0), 1e-14));
  CHECK(((huge + huge + WideDouble(1)) / huge).narrowed() == 2);
  CHECK((WideDouble(1) / huge).narrowed() == 0);
  CHECK((WideDouble() * huge + WideDouble(1e-300)).narrowed() == 1e-300);
  CHECK((WideDouble(0x1p256) + WideDouble(0x1p255)).narrowed() == 0x1.8p256);
}

TEST_CASE("the calls' measures lie within their bounds of the definitions") {
  const Network network = random_network(GENERATE(range(0U, 300U)));
  const BruteForce truth(network);
  const ExactCalls calls = exact_calls(network, {});
  for (std::size_t k = 0; k < network.flows.size(); ++k) {
    CHECK(is_proved_around(calls.flows[k].blocking, truth.blocking(k), 1e-12));
    CHECK(is_proved_around(calls.flows[k].occupancy, truth.occupancy(k), 1e-12));
  }
}

TEST_CASE("enumeration and recursion give the same weights") {
  for (const LossSystem& system : loss_systems(random_network(GENERATE(range(0U, 300U))))) {
    const std::vector<Admission> listed = sum_by_enumeration(system, {}).value().classes;
    const std::vector<Admission> recurred = sum_by_recursion(system, {}).value().classes;
    for (std::size_t c = 0; c < listed.size(); ++c) {
      CHECK_THAT(listed[c].blocked.narrowed(), WithinRel(recurred[c].blocked.narrowed(), 1e-13));
      CHECK_THAT(listed[c].admitted.narrowed(), WithinRel(recurred[c].admitted.narrowed(), 1e-13));
    }
  }
}

TEST_CASE("a wide link is right in relative terms, from idle to swamped") {
  const double load = GENERATE(16000.0, 20000.0, 1e6);
  const FlowMeasures flow = exact_calls(one_link(20000, load, 0), {}).flows[0];
  const long double before = erlang_loss(19999, load);
  CHECK(is_proved_around(flow.blocking, erlang_loss(20000, load), 1e-9));
  CHECK(is_proved_around(flow.occupancy, load * 20000 / (20000 + load * before), 1e-9));
}

TEST_CASE("a blocking below the range of a double does not claim to be zero") {
  const BoundedValue blocking = exact_calls(one_link(1000, 1, 0), {}).flows[0].blocking;
  CHECK(blocking.error_bound > 0);
  CHECK(blocking.meets(1e-6));
}

TEST_CASE("flows that share one bottleneck are summed as one link") {
  Network star = ring(200, 200, 1, 100, 0.5, 0);
  star.links.push_back({"hub", 100, 0});
  for (Flow& flow : star.flows) flow.route.push_back(200);
  CHECK(is_proved_around(exact_calls(star, {}).flows[7].blocking, erlang_loss(100, 100), 1e-10));
}

TEST_CASE("a part that is too large, or too late, is refused and the rest is kept") {
  Network network = ring(40, 80, 3, 50, 5, 0);
  network.links.push_back({"apart", 1, 0});
  network.flows.push_back({"alone", 1, 1, 1, {40}});
  const ExactCalls calls = exact_calls(network, {});
  CHECK_FALSE(calls.flows.front().blocking.is_known());
  CHECK_THAT(calls.flows.front().failure, says("too large"));
  CHECK(calls.flows.back().blocking.value == 0.5);

  const SolveOptions late{{.deadline = Clock::now()}};
  CHECK_THAT(exact_calls(two_links(), late).flows[0].failure, says("time limit"));
  CHECK_FALSE(sum_by_enumeration(loss_systems(two_links()).front(), late));
  CHECK_FALSE(sum_by_recursion(loss_systems(two_links()).front(), late));
}

TEST_CASE("a link is unstable at its limit, and stable just below") {
  // The calls hold the single unit for 1/2, and then for 1/10, of the time.
  CHECK_THROWS_WITH(check_stability(one_link(1, 1, 0.5), {}), says("'l' is unstable"));
  CHECK_THROWS_AS(check_stability({1, {{"l", 1, 0.9}}, {{"f", 0.1, 0.9, 1, {0}}}}, {}),
                  ParameterError);
  CHECK_THROWS_WITH(check_stability({0.1, {{"l", 3, 0.3}}}, {}), says("even without calls"));
  CHECK(check_stability(one_link(1, 1, 0.5 - 1e-12), {}).empty());
  CHECK(check_stability(one_link(1, 1e30, 0), {}).empty());
}

TEST_CASE("in a large network only the simple bounds decide stability") {
  Network network = ring(40, 80, 3, 50, 5, 19);
  CHECK(check_stability(network, {}).empty());
  network.links[3].be_rate = 21;
  CHECK(check_stability(network, {}) == std::vector<std::size_t>{3});
  network.links[3].be_rate = 50;
  CHECK_THROWS_WITH(check_stability(network, {}), says("'l3' is unstable"));
}

}  // namespace
}  // namespace sojourn::test
