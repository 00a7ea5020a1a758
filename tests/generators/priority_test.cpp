// The closed form and the balance of work, against each other's special cases and the full chains.
#include <fmt/core.h>

#include <numeric>

#include "generators/priority/exact.hpp"
#include "generators/priority/port_chain.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/random_traffic.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

using namespace traffic;
using priority::Port;

BoundedValue wait_at(const Port& port, const std::string& name) {
  return bounded_in(exact_measures(port, {}), "wait_mean", name);
}

void check_against_chain(const Port& port) {
  const SolveOptions options{.tolerance = 1e-5};
  const Solution chain = solve_truncated(with_sparse_solver(chains_of(port), options), options);
  const MethodResult exact = exact_measures(port, {});
  const std::size_t classes = port.classes.size();
  for (std::size_t k = 0; k < classes; ++k) {
    const std::string& name = port.classes[k].name;
    check_bounded(chain.rewards.at(k), value_in(exact, "wait_mean", name), 1e-5);
    check_bounded(chain.rewards.at(classes + k), value_in(exact, "number_mean", name), 1e-5);
  }
}

/// The chain at the ends of transmissions of two classes with fixed times and single arrivals.
class EmbeddedPort {
 public:
  explicit EmbeddedPort(const Port& port)
      : port_(port),
        maps_{batch_map_of(port.classes[0].arrivals), batch_map_of(port.classes[1].arrivals)} {}

  std::array<double, 2> numbers() {
    // By the class that transmits next; the last is for an empty port.
    std::array<Law, 3> next{Law(states), Law(states), Law(states)};
    next[2][0] = 1;
    for (int round = 0; round < 250; ++round) {
      time_ = area_[0] = area_[1] = 0;
      const std::array<Law, 3> now = std::exchange(next, {Law(states), Law(states), Law(states)});
      time_ += std::accumulate(now[2].begin(), now[2].end(), 0.0) / jump_rate;
      Law done = jumped(now[2]);
      for (std::size_t k = 0; k < 2; ++k) {
        const Law sent = transmitted(now.at(k), mean_of(port_.classes[k].service));
        const double fails = port_.classes[k].error_probability;
        for (std::size_t s = 0; s < states; ++s) {
          next.at(k)[s] += fails * sent[s];
          if (count(s, k) > 0) done[s - steps.at(k)] += (1 - fails) * sent[s];
        }
      }
      for (std::size_t s = 0; s < states; ++s) {
        const std::size_t otherwise = count(s, 1) > 0 ? 1 : 2;
        next.at(count(s, 0) > 0 ? 0 : otherwise)[s] += done[s];
      }
    }
    return {area_[0] / time_, area_[1] / time_};
  }

 private:
  using Law = std::vector<double>;
  // A state is two phases of two values each, and two counts.
  static constexpr std::size_t levels = 20;
  static constexpr std::array<std::size_t, 2> steps{4, 4 * levels};
  static constexpr std::size_t states = 4 * levels * levels;
  static constexpr double jump_rate = 1.25;

  static std::size_t count(std::size_t s, std::size_t k) { return s / steps.at(k) % levels; }

  Law jumped(const Law& distribution) const {
    Law after = distribution;
    for (std::size_t s = 0; s < states; ++s) {
      for (std::size_t k = 0; k < 2; ++k) {
        const std::size_t from = (s >> k) % 2;
        for (std::size_t to = 0; to < 2; ++to) {
          const std::size_t moved = s ^ ((from ^ to) << k);
          after[moved] += distribution[s] * maps_.at(k).d0[from][to] / jump_rate;
          after[moved + (count(s, k) + 1 < levels ? steps.at(k) : 0)] +=
              distribution[s] * maps_.at(k).d1[from][to] / jump_rate;
        }
      }
    }
    return after;
  }

  Law transmitted(Law distribution, double time) {
    Law after(states);
    double probability = std::exp(-jump_rate * time);
    double more = 1 - probability;
    for (int jumps = 1; more > 1e-11; ++jumps) {
      for (std::size_t s = 0; s < states; ++s) {
        after[s] += probability * distribution[s];
        const double stay = distribution[s] * more / jump_rate;
        time_ += stay;
        for (std::size_t k = 0; k < 2; ++k) area_.at(k) += stay * static_cast<double>(count(s, k));
      }
      distribution = jumped(distribution);
      probability *= jump_rate * time / jumps;
      more -= probability;
    }
    return after;
  }

  Port port_;
  std::array<BatchMap, 2> maps_;
  double time_ = 0;
  std::array<double, 2> area_{};
};

TEST_CASE("the priority formula agrees with the chain", "[slow]") {
  check_against_chain({{{"a", GeArrivals{0.1, 2}, Ge{0.6, 1.8}, 0.2},
                        {"b", GeArrivals{0.05, 1.5}, Erlang{1, 2}, 0.1}}});
}

TEST_CASE("the balance of work agrees with the chain on random ports", "[slow]") {
  const std::uint32_t turn = GENERATE(range(0U, 7U));
  CAPTURE(turn);
  Draws draws(turn);
  Port port;
  const std::uint32_t classes = turn == 1 ? 3 : 2;
  for (std::uint32_t k = 0; k < classes; ++k) {
    const double mean = draws.decades(-0.2, 0.2);
    port.classes.push_back({fmt::format("c{}", k),
                            arrivals_at((turn == 1 ? 0.03 : 0.1) / mean, turn + 3 * k, draws),
                            duration_of(mean, (turn + k) % 5, draws), 0.1 * draws.below(3)});
  }
  check_against_chain(port);
}

TEST_CASE("deterministic services agree with the chain embedded at their ends", "[slow]") {
  const Port port{{{"a", Ipp{0.5, 2, 4}, Deterministic{0.6}, 0.1},
                   {"b", H2Arrivals{0.15, 2}, Deterministic{1.1}}}};
  const std::array<double, 2> numbers = EmbeddedPort(port).numbers();
  const MethodResult exact = exact_measures(port, {});
  CHECK_THAT(value_in(exact, "number_mean", "a"), WithinRel(numbers[0], 1e-7));
  CHECK_THAT(value_in(exact, "number_mean", "b"), WithinRel(numbers[1], 1e-7));
}

TEST_CASE("one class with h2 arrivals and exponential service is the G/M/1 queue") {
  const double load = GENERATE(1e-3, 0.5, 0.9999);
  const double scv = GENERATE(1.5, 1e4);
  // Besides 1, σ = Σ p_i r_i / (r_i + 1 - σ) leaves a quadratic in x = 1 - σ.
  const long double product = 2.0L * load * load / (scv + 1);
  const long double half = 0.5L - load;
  const long double constant = product * (1 - static_cast<long double>(load)) / load;
  const long double root = std::sqrt(half * half + constant);
  const long double x = half > 0 ? half + root : constant / (root - half);
  check_bounded(wait_at({{{"a", H2Arrivals{load, scv}, Exponential{1}}}}, "a"), (1 - x) / x);
}

TEST_CASE("a wait that is tiny, because the arrivals are smooth, keeps its digits") {
  // The G/M/1 queue again: σ = (1 + (1 - σ) / (k λ))^-k.
  long double sigma = 0;
  for (int step = 0; step < 20; ++step) sigma = std::pow(1 + (1 - sigma) / (10 * 0.005L), -10);
  REQUIRE(sigma < 1e-13);
  check_bounded(wait_at({{{"a", ErlangArrivals{0.005, 10}, Exponential{1}}}}, "a"),
                sigma / (1 - sigma));
}

TEST_CASE("a faint class waits as long as a slightly stronger one") {
  const auto with_rate = [](double rate) {
    return Port{{{"a", Ipp{0.9, 5, 10}, Deterministic{1}}, {"b", Poisson{rate}, Exponential{1}}}};
  };
  const BoundedValue faint = wait_at(with_rate(1e-15), "b");
  CHECK(faint.meets(1e-6));
  CHECK_THAT(faint.value, WithinRel(wait_at(with_rate(1e-7), "b").value, 2e-6));
}

TEST_CASE("batches of the size max_burst just meet the delay target") {
  Port port{{{"a", GeArrivals{0.36, 3}, Deterministic{0.5}, 0.1, 4.0},
             {"b", Poisson{0.2}, H2{1.2, 2}, 0.2, 12.0}}};
  const std::size_t k = GENERATE(0, 1);
  priority::PacketClass& packets = port.classes[k];
  const double burst = value_in(exact_measures(port, {}), "max_burst", packets.name);
  packets.arrivals = GeArrivals{packets.rate(), 2 * burst - 1};
  CHECK_THAT(value_in(exact_measures(port, {}), "delay_mean", packets.name),
             WithinRel(packets.delay_target.value(), 1e-12));

  packets.delay_target = 0.6;
  const Estimate too_tight = row_in(exact_measures(port, {}), "max_burst", packets.name);
  CHECK((!too_tight.value && !too_tight.missed_limit));
  packets.delay_target = 50;
  packets.arrivals = Ipp{0.4, 1, 1};
  const Estimate unknown = row_in(exact_measures(port, {}), "max_burst", packets.name);
  CHECK((!unknown.value && !unknown.missed_limit));
}

TEST_CASE("a lower class reaches a higher one only through the squares of its services") {
  const auto above = [](const Arrivals& high, const Arrivals& low, const Duration& service) {
    return wait_at({{{"a", high, Erlang{1, 2}}, {"b", low, service}}}, "a").value;
  };
  const GeArrivals batches{0.3, 2};
  CHECK_THAT(above(batches, Ipp{0.4, 3, 9}, Deterministic{2}),
             WithinRel(above(batches, Poisson{0.2}, Exponential{1}), 1e-12));
}

TEST_CASE("a port with too many phases is refused at once, but for its closed forms") {
  Port port{{{"top", Poisson{0.1}, Exponential{1}}}};
  for (int k = 0; k < 40; ++k) {
    port.classes.push_back({fmt::format("c{}", k), H2Arrivals{0.01, 2}, Exponential{1}});
  }
  const MethodResult exact = exact_measures(port, {});
  check_bounded(bounded_in(exact, "wait_mean", "top"), 0.5L / 0.9L);
  const Estimate row = row_in(exact, "wait_mean", "c0");
  CHECK((!row.value && row.missed_limit));
  CHECK_THAT(row.note, says("would need"));
}

}  // namespace
}  // namespace sojourn::test
