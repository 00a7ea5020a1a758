#include "engine/analysis/truncation/time_in_core.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/analysis/cost.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn {
namespace {

using State = EventModel::State;

/// Steps through all tuples up to `most`. Returns false after the last.
bool advance(State& state, const State& most) {
  for (std::size_t v = state.size(); v-- > 0; state[v] = 0) {
    if (state[v]++ < most[v]) return true;
  }
  return false;
}

/// All that lies outside the region becomes one state, the last. It leads to the whole core, so the
/// search finds the states that are reached only from outside, too.
EventModel with_one_state_outside(const CoreRegion& region) {
  EventModel chain{.variables = region.chain.variables};
  for (const EventModel::Variable& variable : chain.variables) chain.start.push_back(variable.most);
  chain.add_general_event(
      "move", [&region, outside = chain.start](const State& state, const EventModel::Move& move) {
        if (state != outside) {
          return region.chain.for_each_move(state, [&](const State& next, double rate) {
            move(region.contains(next) ? next : outside, rate);
          });
        }
        move(region.chain.start, 1);
        State entry(state.size());
        for (bool is_left = true; is_left; is_left = advance(entry, region.most_in_core)) {
          if (region.is_in_core(entry)) move(entry, 1);
        }
      });
  return chain;
}

/// From each state of the region, an excursion reaches a target state with some probability, and
/// spends some mean time in the core.
class Excursions {
 public:
  Excursions(const CoreRegion& region, const SolveOptions& options) {
    const StateSpace numbered(with_one_state_outside(region), options);
    const std::size_t inside = numbered.states() - 1;
    const auto states = static_cast<double>(numbered.states());
    check_cost("the proof", {states, bytes_for_a_state_of_the_core * states}, options);
    rows_ = SparseGenerator::assemble(numbered.states(), [&](StateIndex state, auto& out) {
      if (state < inside) numbered.list_transitions(state, out);
    });
    in_core_ = std::move(numbered
                             .tabulate(std::array{EventModel::Function([&](const State& state) {
                               return region.is_in_core(state) ? 1.0 : 0.0;
                             })})
                             .front()
                             .values);
    for (std::size_t state = 0; state < inside; ++state)
      exit_rates_.push_back(rows_.exit_rate(state));
    target_ = busiest_state(numbered.number_of(region.chain.start).value(), options);
    excursions_.resize(numbered.states());
    excursions_[target_].success = 1;
  }

  std::size_t transitions() const { return rows_.transitions(); }

  /// Lets all excursions go on for longer, by a Gauss-Seidel sweep. Returns the bound that they
  /// give.
  double prolong() {
    double bound = 0;
    for (std::size_t state = 0; state < exit_rates_.size(); ++state) {
      if (state == target_) continue;
      Excursion sum{.time = in_core_[state]};
      for (std::size_t k = 0; k < rows_.targets(state).size(); ++k) {
        const Excursion& next = excursions_[rows_.targets(state)[k]];
        sum.success += rows_.rates(state)[k] * next.success;
        sum.time += rows_.rates(state)[k] * next.time;
      }
      Excursion& own = excursions_[state];
      own = {sum.success / exit_rates_[state], sum.time / exit_rates_[state]};
      if (own.success < negligible) own.success = 0;
      if (in_core_[state] > 0) bound = worse(bound, own.time / own.success);
    }
    return bound;
  }

 private:
  struct Excursion {
    double success = 0;
    double time = 0;
  };

  /// Any state would do as the target, but the bound is tightest for one that is often visited.
  std::size_t busiest_state(StateIndex start, const SolveOptions& options) const {
    constexpr int sweeps = 30;
    std::vector<double> arriving(rows_.states());
    std::vector<double> visits(rows_.states());
    arriving[start] = 1;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      options.check_time();
      for (std::size_t state = 0; state < exit_rates_.size(); ++state) {
        const double probability = std::exchange(arriving[state], 0);
        visits[state] += probability;
        const auto targets = rows_.targets(state);
        for (std::size_t k = 0; probability > 0 && k < targets.size(); ++k) {
          arriving[targets[k]] += probability * rows_.rates(state)[k] / exit_rates_[state];
        }
      }
    }
    return std::ranges::max_element(visits) - visits.begin();
  }

  /// The last state, which stands for all that is outside, has no moves and no exit rate.
  SparseGenerator rows_;
  std::vector<double> exit_rates_;
  std::vector<double> in_core_;
  std::size_t target_ = 0;
  std::vector<Excursion> excursions_;
};

}  // namespace

double time_in_core(const CoreRegion& region, const SolveOptions& options) {
  // These two keep the sweeps to a few seconds, and their roundings far below the margin.
  constexpr double most_steps = 1e9;
  constexpr std::size_t most_sweeps = 1 << 14;
  constexpr double margin = 1.01;
  Excursions excursions(region, options);
  double best = std::numeric_limits<double>::infinity();
  for (std::size_t sweep = 1;; ++sweep) {
    options.check_time();
    const double bound = excursions.prolong();
    const bool is_last =
        sweep == most_sweeps || static_cast<double>(sweep * excursions.transitions()) > most_steps;
    if (!is_last && (sweep < 16 || !std::has_single_bit(sweep))) continue;
    // A factor of 2 in the bound costs each queue about one place.
    const bool has_settled = std::isfinite(bound) && bound > best / 2;
    best = std::min(best, bound);
    if (is_last || has_settled) return margin * best;
  }
}

}  // namespace sojourn
