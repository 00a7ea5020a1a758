#include "generators/lyapunov/time_in_core.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/rounding.hpp"
#include "generators/reach.hpp"

namespace sojourn {
namespace {

using State = CountedChain::State;

/// Steps through all tuples up to `most`. Returns false after the last.
bool advance(State& state, const State& most) {
  for (std::size_t v = state.size(); v-- > 0; state[v] = 0) {
    if (state[v]++ < most[v]) return true;
  }
  return false;
}

/// All that lies outside the region becomes one state, the last. It leads to the whole core, so the
/// search finds the states that are reached only from outside, too.
CountedChain with_one_state_outside(const CoreRegion& region) {
  CountedChain chain{.variables = region.chain.variables};
  for (const CountedChain::Variable& variable : chain.variables)
    chain.start.push_back(variable.most);
  chain.list_moves = [&region, outside = chain.start](const State& state,
                                                      const CountedChain::Move& move) {
    if (state != outside) {
      return region.chain.list_moves(state, [&](const State& next, double rate) {
        move(region.contains(next) ? next : outside, rate);
      });
    }
    move(region.chain.start, 1);
    State entry(state.size());
    for (bool is_left = true; is_left; is_left = advance(entry, region.most_in_core)) {
      if (region.is_in_core(entry)) move(entry, 1);
    }
  };
  return chain;
}

/// Any state would do as the target, but the bound is tightest for one that is often visited.
std::size_t busiest_state(const SparseGenerator& rows, const std::vector<double>& exit_rates,
                          StateIndex start, const SolveOptions& options) {
  constexpr int sweeps = 30;
  std::vector<double> arriving(rows.states());
  std::vector<double> visits(rows.states());
  arriving[start] = 1;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    options.check_time();
    for (std::size_t state = 0; state < exit_rates.size(); ++state) {
      const double probability = std::exchange(arriving[state], 0);
      visits[state] += probability;
      for (std::size_t k = 0; probability > 0 && k < rows.targets(state).size(); ++k) {
        arriving[rows.targets(state)[k]] += probability * rows.rates(state)[k] / exit_rates[state];
      }
    }
  }
  return std::ranges::max_element(visits) - visits.begin();
}

/// From each state, an attempt reaches the target with the probability `success`, and spends a mean
/// `time` in the core. Each Gauss-Seidel sweep lets the attempts go on for longer.
struct Attempt {
  double success = 0;
  double time = 0;
};

}  // namespace

double time_in_core(const CoreRegion& region, const SolveOptions& options) {
  const NumberedChain numbered(with_one_state_outside(region), options);
  const std::size_t inside = numbered.states() - 1;
  const auto states = static_cast<double>(numbered.states());
  constexpr double bytes_for_a_state = 250;
  check_reach("the proof", {states, bytes_for_a_state * states}, options);
  const SparseGenerator rows =
      SparseGenerator::assemble(numbered.states(), [&](StateIndex state, auto& out) {
        if (state < inside) numbered.list_transitions(state, out);
      });
  const std::vector<double> in_core =
      numbered.tabulate([&](const State& state) { return region.is_in_core(state) ? 1.0 : 0.0; });
  std::vector<double> exit_rates(inside);
  for (std::size_t state = 0; state < inside; ++state) exit_rates[state] = rows.exit_rate(state);
  const std::size_t target =
      busiest_state(rows, exit_rates, numbered.number_of(region.chain.start).value(), options);

  // These two keep the sweeps to a few seconds, and their roundings far below the margin.
  constexpr double most_steps = 1e9;
  constexpr std::size_t most_sweeps = 1 << 14;
  constexpr double margin = 1.01;
  std::vector<Attempt> attempts(numbered.states());
  attempts[target].success = 1;
  double best = std::numeric_limits<double>::infinity();
  for (std::size_t sweep = 1;; ++sweep) {
    options.check_time();
    double bound = 0;
    for (std::size_t state = 0; state < inside; ++state) {
      if (state == target) continue;
      Attempt sum{.time = in_core[state]};
      for (std::size_t k = 0; k < rows.targets(state).size(); ++k) {
        const Attempt& next = attempts[rows.targets(state)[k]];
        sum.success += rows.rates(state)[k] * next.success;
        sum.time += rows.rates(state)[k] * next.time;
      }
      attempts[state] = {sum.success / exit_rates[state], sum.time / exit_rates[state]};
      if (attempts[state].success < negligible) attempts[state].success = 0;
      if (in_core[state] > 0) bound = worse(bound, attempts[state].time / attempts[state].success);
    }
    const bool is_last =
        sweep == most_sweeps || static_cast<double>(sweep * rows.transitions()) > most_steps;
    if (!is_last && (sweep < 16 || !std::has_single_bit(sweep))) continue;
    // A factor of 2 in the bound costs each queue about one place.
    const bool has_settled = std::isfinite(bound) && bound > best / 2;
    best = std::min(best, bound);
    if (is_last || has_settled) return margin * best;
  }
}

}  // namespace sojourn
