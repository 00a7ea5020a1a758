// Random chains that are too large for `auto` to eliminate, against their closed forms.
#include <algorithm>
#include <map>
#include <numeric>

#include "engine/analysis/stationary/steady_state.hpp"
#include "tests/engine/stationary/random_chains.hpp"
#include "tests/engine/stationary/reference.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

struct SolvedChain {
  std::vector<std::vector<Transition>> rows;
  /// In proportion to the stationary distribution.
  std::vector<long double> weights;

  /// About the jumps that its slowest change takes, if that may be very many.
  double jumps = 0;

  StateIndex states() const { return static_cast<StateIndex>(weights.size()); }

  /// Equal flows round a cycle keep every state in balance. A cycle of two states is reversible.
  void add_cycle(const std::vector<StateIndex>& cycle, double flow) {
    for (std::size_t k = 0; k < cycle.size(); ++k) {
      rows[cycle[k]].push_back(
          {cycle[(k + 1) % cycle.size()], static_cast<double>(flow / weights[cycle[k]])});
    }
  }
};

/// A random graph of a few groups, which may be only weakly coupled.
SolvedChain draw_cycles(Draws& draws, StateIndex states, StateIndex longest_cycle) {
  const StateIndex groups = 1 + draws.below(3);
  states -= states % groups;
  const double spread = draws.below(5);
  const double coupling = draws.decades(-6, 0);
  SolvedChain chain{std::vector<std::vector<Transition>>(states)};
  for (StateIndex state = 0; state < states; ++state) {
    chain.weights.push_back(draws.decades(-spread, spread));
  }
  double all_flows = 0;
  double coupling_flows = 0;
  const auto add = [&](const std::vector<StateIndex>& cycle, double scale) {
    long double least = chain.weights[cycle.front()];
    for (const StateIndex state : cycle) least = std::min(least, chain.weights[state]);
    const double flow = static_cast<double>(least) * scale * draws.decades(-1, 1);
    chain.add_cycle(cycle, flow);
    all_flows += flow * static_cast<double>(cycle.size());
    return flow;
  };
  for (StateIndex state = 0; state < states; ++state) {
    add({state, (state + groups) % states}, 1);
    if (state < 20) coupling_flows += add({state, state + 1}, coupling);
    for (int k = 0; k < 2; ++k) {
      std::vector<StateIndex> cycle{state};
      for (StateIndex left = 1 + draws.below(longest_cycle - 1); left > 0; --left) {
        cycle.push_back(state % groups + groups * draws.below(states / groups));
      }
      add(cycle, 1);
    }
  }
  if (groups > 1) chain.jumps = all_flows / coupling_flows;
  return chain;
}

/// Independent queues, each with its own load, number of servers and scale of time.
SolvedChain draw_parallel_queues(Draws& draws, StateIndex least_states) {
  const StateIndex queues = 4 + draws.below(2);
  const auto places = static_cast<StateIndex>(std::ceil(std::pow(least_states, 1.0 / queues)));
  const auto states = static_cast<StateIndex>(std::pow(places, queues));
  const double stiffness = draws.below(6);
  SolvedChain chain{std::vector<std::vector<Transition>>(states),
                    std::vector<long double>(states, 1)};
  for (StateIndex stride = 1; stride < states; stride *= places) {
    const double service = draws.decades(-stiffness, 0);
    const double arrival = service * draws.decades(-1.5, 1);
    const StateIndex servers = 1 + draws.below(places);
    for (StateIndex state = 0; state < states; ++state) {
      const StateIndex count = state / stride % places;
      if (count + 1 < places) chain.rows[state].push_back({state + stride, arrival});
      if (count > 0)
        chain.rows[state].push_back({state - stride, std::min(count, servers) * service});
      for (StateIndex n = 1; n <= count; ++n) {
        chain.weights[state] *=
            arrival / (std::min(n, servers) * static_cast<long double>(service));
      }
    }
  }
  return chain;
}

/// A closed network of Gordon and Newell, which is not reversible. Every queue sends and receives
/// the same flow, so the product form needs no traffic equations.
SolvedChain draw_closed_network(Draws& draws, StateIndex least_states) {
  const StateIndex queues = 5 + draws.below(2);
  std::vector<StateIndex> first(queues);
  for (double states = 1; states < least_states;) {
    ++first[0];
    states *= static_cast<double>(first[0] + queues - 1) / first[0];
  }
  const double spread = draws.decades(-2, 0);
  std::vector<double> speeds(queues);
  for (double& speed : speeds) speed = draws.decades(-spread, spread);
  const std::map<StateIndex, double> shares{{1, 1},
                                            {2 + draws.below(queues - 2), draws.decades(-3, 0)}};

  SolvedChain chain;
  std::vector<std::vector<StateIndex>> found{first};
  std::map<std::vector<StateIndex>, StateIndex> numbers{{first, 0}};
  for (std::size_t state = 0; state < found.size(); ++state) {
    const std::vector<StateIndex> counts = found[state];
    std::vector<Transition>& row = chain.rows.emplace_back();
    long double& weight = chain.weights.emplace_back(1);
    for (StateIndex q = 0; q < queues; ++q) {
      if (counts[q] == 0) continue;
      weight /= std::pow<long double>(speeds[q], counts[q]);
      for (const auto& [hop, share] : shares) {
        std::vector<StateIndex> next = counts;
        --next[q];
        ++next[(q + hop) % queues];
        const auto [entry, is_new] =
            numbers.try_emplace(next, static_cast<StateIndex>(found.size()));
        if (is_new) found.push_back(next);
        row.push_back({entry->second, speeds[q] * share});
      }
    }
  }
  return chain;
}

SolvedChain draw_irreducible(Draws& draws, std::uint64_t kind, StateIndex states) {
  if (kind == 2) return draw_parallel_queues(draws, states);
  if (kind == 3) return draw_closed_network(draws, states);
  return draw_cycles(draws, states, kind == 0 ? 2 : 5);
}

/// A start that leads to either of two chains.
SolvedChain draw_reducible(Draws& draws, StateIndex states) {
  SolvedChain whole{{{}}, {0}};
  for (int part = 0; part < 2; ++part) {
    SolvedChain chain = draw_irreducible(draws, draws.below(4), states);
    whole.jumps = std::max(whole.jumps, chain.jumps);
    const StateIndex offset = whole.states();
    const double rate = draws.decades(-9, 0);
    const long double total = std::accumulate(chain.weights.begin(), chain.weights.end(), 0.0L);
    whole.rows[0].push_back({offset + draws.below(chain.states()), rate});
    for (StateIndex state = 0; state < chain.states(); ++state) {
      for (Transition& transition : chain.rows[state]) transition.target += offset;
      whole.rows.push_back(std::move(chain.rows[state]));
      whole.weights.push_back(rate * chain.weights[state] / total);
    }
  }
  return whole;
}

/// The state 0 keeps its number, for it is the start.
void shuffle(Draws& draws, SolvedChain& chain) {
  std::vector<StateIndex> place(chain.states());
  std::iota(place.begin(), place.end(), StateIndex{0});
  for (StateIndex k = 2; k < place.size(); ++k) std::swap(place[k], place[1 + draws.below(k)]);
  SolvedChain shuffled = chain;
  for (StateIndex state = 0; state < chain.states(); ++state) {
    for (Transition& transition : chain.rows[state]) transition.target = place[transition.target];
    shuffled.rows[place[state]] = chain.rows[state];
    shuffled.weights[place[state]] = chain.weights[state];
  }
  chain = std::move(shuffled);
}

void check_large_chains(std::uint64_t first_seed, std::uint64_t count, double most_decades) {
  std::map<std::string, std::uint64_t> methods;
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    Draws draws(seed);
    const auto size = static_cast<StateIndex>(6000 * draws.decades(0, most_decades));
    SolvedChain chain =
        seed % 5 == 4 ? draw_reducible(draws, size) : draw_irreducible(draws, seed % 5, size);
    if (draws.below(2) == 0) shuffle(draws, chain);
    const long double total = std::accumulate(chain.weights.begin(), chain.weights.end(), 0.0L);
    for (long double& weight : chain.weights) weight /= total;
    DistributionRequest request = draw_request(draws, chain.states());
    request.start = {{0, 1}};
    const double tolerance = draws.decades(-8, -2);

    // The memory is too little for elimination to rescue a solve.
    const Solution result = solve_steady_state(
        SparseGenerator::assemble(chain.states(),
                                  [&](StateIndex i, auto& out) { out = chain.rows[i]; }),
        request, {{.max_memory = 2e3 * chain.states()}, tolerance});
    CAPTURE(seed, chain.states(), tolerance, result.summary.brief());
    // Iteration cannot prove a change that is slower than this; see docs/solvers.md.
    if (result.summary.solved() || chain.jumps < 1e10) {
      check_solved(result, request, chain.weights, tolerance);
    } else {
      check_bounds_hold(result, request, chain.weights);
    }
    CHECK(result.summary.iterations > 0);
    if (result.closed_classes == 1) {
      CHECK_THAT(result.summary.choice, says("elimination would cost more than iteration"));
    }
    ++methods[result.summary.method];
  }
  // A later solver may take over, but the first choice must prove most of the results itself.
  CHECK(methods[std::string(description_of(Solver::bicgstab_mixed))] > count / 2);
}

TEST_CASE("auto iterates on a few large random chains, and no bound is violated") {
  check_large_chains(0, 5, 0.1);
}

TEST_CASE("auto iterates on 40 large random chains, and no bound is violated", "[slow]") {
  check_large_chains(100, 40, 0.5);
}

TEST_CASE("a stiff chain that is numbered at random needs no elimination", "[slow]") {
  const std::uint64_t seed = GENERATE(1069, 1097);
  check_large_chains(seed, 1, 1.3);
}

TEST_CASE("auto iterates on 400 large random chains, and no bound is violated", "[.long][slow]") {
  check_large_chains(1000, 400, 1.3);
}

}  // namespace
}  // namespace sojourn::test
