#include "engine/analysis/qbd/solve.hpp"
#include "engine/analysis/solve_cache.hpp"
#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/core/vector_width.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/draws.hpp"
#include "tests/support/threads.hpp"

namespace sojourn::test {
namespace {

/// Independent loss systems of `places` - 1 servers each, with the given paces.
PhaseProcess loss_systems(StateIndex places, double load, const std::vector<double>& paces) {
  const auto size = static_cast<StateIndex>(std::pow(places, paces.size()));
  const auto moves = [&](StateIndex phase, std::vector<Transition>& out) {
    StateIndex stride = 1;
    for (const double pace : paces) {
      const StateIndex busy = phase / stride % places;
      if (busy + 1 < places) out.push_back({phase + stride, load * pace});
      if (busy > 0) out.push_back({phase - stride, busy * pace});
      stride *= places;
    }
  };
  PhaseProcess phases{SparseGenerator::assemble(size, moves), {}, {paces.size()}};
  const auto log_weight = [&](double busy) {
    return busy * std::log(load) - std::lgamma(busy + 1);
  };
  double total = 0;
  for (StateIndex busy = 0; busy < places; ++busy) total += std::exp(log_weight(busy));
  for (StateIndex phase = 0; phase < size; ++phase) {
    double& log_distribution = phases.log_distribution.emplace_back(0);
    for (StateIndex stride = 1; stride < size; stride *= places) {
      phases.lattice.coordinates.push_back(phase / stride % places);
      log_distribution += log_weight(phase / stride % places) - std::log(total);
    }
  }
  return phases;
}

/// A queue that gets the servers which the phases leave, at a `load` of their mean number.
struct SharedQueue {
  Qbd chain;
  std::vector<std::uint32_t> servers;

  SharedQueue(const PhaseProcess& phases, std::uint32_t units, double load) : chain{&phases} {
    double mean_servers = 0;
    for (std::size_t phase = 0; phase < phases.size(); ++phase) {
      std::uint32_t& left = servers.emplace_back(units);
      for (std::size_t d = 0; d < phases.lattice.dimensions; ++d) {
        left -= std::min(left, phases.lattice.at(phase, d));
      }
      mean_servers += left * std::exp(phases.log_distribution[phase]);
    }
    for (const double left : servers) chain.level_rates.push_back({load * mean_servers, 1, left});
  }

  Solution waiting(const SolveOptions& options) const {
    return solve_mean_excess(chain, servers, options);
  }

  /// The same mean from the stationary distribution of the chain cut at `top`.
  BoundedValue waiting_if_cut(std::size_t top) const {
    Reward excess;
    for (const double left : servers) {
      for (std::size_t n = 0; n <= top; ++n) {
        excess.values.push_back(std::max(0.0, static_cast<double>(n) - left));
      }
    }
    const SparseGenerator cut = SparseGenerator::assemble(
        excess.values.size(),
        [&](StateIndex state, auto& out) { chain.list_row(top, state, out); });
    const Solution result =
        solve_steady_state(cut, {.rewards = {excess}}, {.tolerance = 1e-9, .solver = Solver::gth});
    REQUIRE(result.summary.solved());
    return result.rewards[0];
  }
};

long double erlang_waiting(std::uint32_t servers, long double offered) {
  long double blocking = 1;
  for (std::uint32_t n = 1; n <= servers; ++n) {
    blocking = offered * blocking / (n + offered * blocking);
  }
  const long double load = offered / servers;
  return blocking / (1 - load * (1 - blocking)) * load / (1 - load);
}

void check_agreement(const Solution& result, const BoundedValue& other, double tolerance) {
  INFO(result.summary.brief());
  CHECK(result.summary.solved());
  CHECK(result.rewards.front().meets(tolerance));
  CHECK(result.rewards.front().kind == BoundKind::proved);
  CHECK(std::abs(result.rewards.front().value - other.value) <=
        result.rewards.front().error_bound + other.error_bound);
}

TEST_CASE("a cache recalls a chain only if nothing has changed") {
  SolveCache cache(0);
  const PhaseProcess phases = loss_systems(4, 1.5, {1});
  const PhaseProcess slower = loss_systems(4, 1.5, {0.5});
  const SharedQueue queue(phases, 5, 0.5);
  SharedQueue limited = queue;
  limited.chain.max_level = 9;
  for (const SharedQueue& other :
       {queue, limited, SharedQueue(phases, 5, 0.6), SharedQueue(slower, 5, 0.5)}) {
    CHECK(other.waiting({{.cache = &cache}}).rewards.front().value ==
          other.waiting({}).rewards.front().value);
  }
  CHECK(queue.waiting({{.cache = &cache}, 1e-9}).rewards.front().meets(1e-9));
  CHECK(cache.recalls() == 0);
  CHECK(queue.waiting({{.cache = &cache}}).rewards.front().value ==
        queue.waiting({}).rewards.front().value);
  CHECK(cache.recalls() == 1);
}

TEST_CASE("phases that change nothing leave Erlang's queue, from idle to nearly unstable") {
  const Solver solver = GENERATE(Solver::direct, Solver::iterative);
  const double load = GENERATE(1.0 / 64, 0.5, 1 - 1.0 / 8192);
  const PhaseProcess phases = loss_systems(4, 1.5, {1, 0.1});
  const Qbd chain{&phases, std::vector<LevelRates>(16, {32 * load, 1, 32})};
  const Solution result =
      solve_mean_excess(chain, std::vector<std::uint32_t>(16, 32), {.solver = solver});
  CAPTURE(name_of(solver), load);
  CHECK(result.summary.solved());
  check_bounded(result.rewards.front(), erlang_waiting(32, 32 * load));
}

TEST_CASE("the bounds hold on random modulated queues, with or without a highest level") {
  const std::uint64_t seed = GENERATE(range(0, 24));
  Draws draws(seed);
  const PhaseProcess phases = loss_systems(2 + draws.below(3), draws.decades(-1, 0.3),
                                           {draws.decades(-0.7, 2), draws.decades(-0.7, 2)});
  SharedQueue queue(phases, 3 + draws.below(6), draws.decades(-1.5, -0.2));
  if (seed % 2 == 1) queue.chain.max_level = 10 + draws.below(30);
  const BoundedValue truth = queue.waiting_if_cut(queue.chain.max_level.value_or(600));
  for (const Solver solver : {Solver::direct, Solver::iterative}) {
    const double tolerance = draws.decades(-8, -1);
    CAPTURE(seed, name_of(solver), tolerance);
    check_agreement(queue.waiting({.tolerance = tolerance, .solver = solver}), truth, tolerance);
  }
}

TEST_CASE("iteration agrees with elimination on slow phases and near instability", "[slow]") {
  const auto [pace, load] = GENERATE(table<double, double>({{0.01, 0.7}, {1, 0.9995}, {1e3, 0.9}}));
  const PhaseProcess phases = loss_systems(11, 4, {pace, 3 * pace});
  const SharedQueue queue(phases, 20, load);
  CAPTURE(pace, load);
  check_agreement(queue.waiting({.solver = Solver::iterative}),
                  queue.waiting({.tolerance = 1e-8, .solver = Solver::direct}).rewards.front(),
                  1e-6);
}

TEST_CASE("phases with a probability of 1e-400 do not stop iteration", "[slow]") {
  // Calls and packets of equal pace together are nearly Erlang's queue, if no call is lost.
  const PhaseProcess phases = loss_systems(271, 4, {1});
  const Solution result =
      SharedQueue(phases, 270, 230.0 / 266).waiting({.solver = Solver::iterative});
  CHECK(result.summary.solved());
  check_bounded(result.rewards.front(), erlang_waiting(270, 234));
}

TEST_CASE("the mean depends on neither the threads nor the vector width", "[slow]") {
  const PhaseProcess phases = loss_systems(13, 4, {1, 2, 0.5});
  const SharedQueue queue(phases, 30, 0.7);
  const Solution first = on_threads(3, [&] { return queue.waiting({}); });
  CHECK(first.summary.solved());
  CHECK(first.summary.iterations > 0);
  for (const std::size_t width : supported_vector_widths()) {
    set_vector_width(width);
    const Solution other = on_threads(1, [&] { return queue.waiting({}); });
    CHECK(other.rewards.front().value == first.rewards.front().value);
    CHECK(other.rewards.front().error_bound == first.rewards.front().error_bound);
  }
}

TEST_CASE("a modulated queue that misses a limit says which") {
  const Solver solver = GENERATE(Solver::direct, Solver::iterative);
  const PhaseProcess phases = loss_systems(5, 2, {1, 2});
  const SharedQueue queue(phases, 9, 0.7);
  const auto outcome = [&](SolveOptions options) {
    options.solver = solver;
    return queue.waiting(options).summary.outcome;
  };
  CHECK(outcome({.tolerance = 1e-18}) == Outcome::tolerance_missed);
  CHECK(outcome({{.max_memory = 1000}}) == Outcome::out_of_memory);
  CHECK(outcome({{.deadline = Clock::now()}}) == Outcome::out_of_time);
}

TEST_CASE("an unstable queue, or phases with a wrong distribution, are refused") {
  PhaseProcess phases = loss_systems(5, 2, {1});
  CHECK_THROWS_WITH(SharedQueue(phases, 6, 1.001).waiting({}), says("unstable"));
  std::swap(phases.log_distribution[0], phases.log_distribution[1]);
  CHECK_THROWS_WITH(SharedQueue(phases, 6, 0.5).waiting({}),
                    says("not the stationary distribution"));
}

}  // namespace
}  // namespace sojourn::test
