#include "engine/analysis/stationary/reducible.hpp"

#include <map>
#include <numeric>

#include "engine/analysis/solver_sequence.hpp"
#include "engine/analysis/stationary/irreducible.hpp"
#include "engine/analysis/stationary/one_rank.hpp"

namespace sojourn {
namespace {

/// The distribution of the own states from `first` on, given that the chain is in one of them.
Enclosure conditional_distribution(const Enclosure& whole, std::size_t first) {
  if (whole.empty()) return {};
  const Communicator& communicator = whole.holders();
  const auto sum = [&](const std::vector<double>& values) {
    return communicator.sum(
        std::accumulate(values.begin() + static_cast<std::ptrdiff_t>(first), values.end(), 0.0L));
  };
  const long double mass = sum(whole.distribution);
  const long double mass_error = rounded_up(1) * sum(whole.errors) +
                                 mass * rounding_error<long double>(static_cast<double>(
                                            communicator.sum(whole.distribution.size() - first)));
  if (!(mass_error < mass / 2)) return {};
  Enclosure part{.communicator = whole.communicator};
  for (std::size_t state = first; state < whole.distribution.size(); ++state) {
    const long double share = whole.distribution[state] / mass;
    part.distribution.push_back(static_cast<double>(share));
    part.errors.push_back(
        bound_as_double((whole.errors[state] + share * mass_error) / (mass - mass_error) +
                        share * rounding_error(2)));
  }
  return part;
}

/// The probability of ending in a closed class. The error covers the rounding of a product with it.
struct Absorption {
  StateIndex root;
  long double value;
  long double error;

  /// Enters the weighted distribution of the class at its `states`.
  void enter(const Enclosure& part, std::span<const StateIndex> states, Enclosure& whole) const {
    for (std::size_t i = 0; i < states.size(); ++i) {
      whole.distribution[states[i]] = static_cast<double>(value * part.distribution[i]);
      whole.errors[states[i]] =
          bound_as_double((value + error) * part.errors[i] + error * part.distribution[i]);
    }
  }
};

class ReducibleSolver {
 public:
  ReducibleSolver(const SparseGenerator& chain, const ClosedClasses& classes,
                  std::span<const StateWeight> start, const SolveOptions& options)
      : chain_(chain), communicator_(chain.communicator()), start_(start), options_(options) {
    std::vector<StateIndex> reached(chain.own_states(), max_states);
    for (const StateWeight& first : start) {
      if (chain.holds(first.state)) reached[first.state - chain.first()] = 0;
    }
    reached = flood(chain, std::move(reached), options);
    communicator_.locally([&] {
      places_.resize(chain.own_states());
      for (StateIndex own = 0; own < chain.own_states(); ++own) {
        if (reached[own] == 0) sort_in(own, classes.root_of[own]);
      }
    });
    places_ = chain.with_ghosts(std::move(places_));
    is_alone_ = communicator_.sum(roots_.size()) == 1;
  }

  /// Solves all parts to `tolerance`. The summary is that of the largest, or of one that failed.
  Solution solve(const Goal& goal, double tolerance) {
    // The probabilities and the classes share the tolerance, with room for rounding.
    constexpr double share_of_the_probabilities = 0.25;
    const double share_of_a_class = is_alone_ ? 0.99 : 0.4;
    summary_ = {Outcome::solved, "inspection", "", ""};
    const Enclosure probabilities =
        is_alone_ ? Enclosure{{1}, {0}}
                  : absorption_probabilities(tolerance * share_of_the_probabilities);
    if (probabilities.empty()) return {.summary = summary_};

    Enclosure whole{std::vector<double>(chain_.own_states()),
                    std::vector<double>(chain_.own_states()), &communicator_};
    std::vector<Absorption> into_classes;
    for (std::size_t k = 0; k < roots_.size(); ++k) {
      const long double probability = probabilities.distribution[k];
      const Absorption absorption{
          chain_.first() + roots_[k], probability,
          probabilities.errors[k] + (is_alone_ ? 0 : probability * rounding_error(2))};
      if (is_absorbing(roots_[k])) {
        absorption.enter({{1}, {0}}, {&roots_[k], 1}, whole);
      } else {
        into_classes.push_back(absorption);
      }
    }
    for (const Absorption& absorption : communicator_.concatenate(into_classes)) {
      const std::vector<StateIndex>& states = members_[absorption.root];
      const Enclosure part = solve_class(states, goal, tolerance * share_of_a_class);
      if (part.empty()) return {.summary = summary_};
      absorption.enter(part, states, whole);
    }
    return {std::move(whole), summary_};
  }

 private:
  bool is_absorbing(StateIndex own) const { return chain_.row(own).size() == 0; }

  void sort_in(StateIndex own, StateIndex root) {
    if (root == ClosedClasses::transient) return transient_.push_back(own);
    if (root == chain_.first() + own) roots_.push_back(own);
    if (is_absorbing(own)) return;
    std::vector<StateIndex>& members = members_[root];
    places_[own] = static_cast<StateIndex>(members.size());
    members.push_back(own);
  }

  /// `transitions` gets a state's place among this rank's states of the part.
  Enclosure solve_part(const RowLayout& layout, const TransitionFunction& transitions,
                       const Goal& goal) {
    const auto states = static_cast<double>(chain_.own_states());
    const double bytes = static_cast<double>(layout.own) / std::max(1.0, states) * chain_.bytes() +
                         3 * sizeof(double) * states;
    communicator_.check_memory(options_, "a part of the reducible chain", bytes);
    SolveOptions options = options_;
    options.reserve(communicator_.max(bytes));
    const SparseGenerator part =
        SparseGenerator::assemble(layout, [&](StateIndex state, auto& out) {
          transitions(static_cast<StateIndex>(state - layout.first), out);
        });
    // Of many parts, one that is so small is not worth setting up the back end for.
    constexpr std::size_t few_states = 1000;
    const bool is_small = layout.is_distributed() && !is_alone_ && part.states() <= few_states &&
                          options.solver == Solver::automatic;
    Solution solution =
        is_small ? solve_on_one_rank(part, goal, options) : solve_irreducible(part, goal, options);
    solution.summary.states = part.states();
    if (!solution.summary.solved() || (summary_.solved() && part.states() > summary_.states))
      summary_ = solution.summary;
    return std::move(static_cast<Enclosure&>(solution));
  }

  /// Sends the chain back to its start, through a new state, whenever it is absorbed. The result is
  /// irreducible, and visits the stand-in of each class in proportion to the probability of ending
  /// there. Each rank has its transient states, and then the stand-ins of its roots.
  Enclosure absorption_probabilities(double tolerance) {
    // A checkpoint knows this chain by its numbering, which fixes the place of the new state.
    const bool restart_is_first = chain_.layout().is_distributed();
    const std::size_t restart = restart_is_first ? 0 : transient_.size();
    const std::size_t first_transient = restart_is_first && communicator_.is_root() ? 1 : 0;
    const std::size_t first_class = transient_.size() + (communicator_.is_root() ? 1 : 0);
    const RowLayout layout(communicator_.partition_of(first_class + roots_.size()), communicator_);
    const auto number = [&](std::size_t place) {
      return static_cast<StateIndex>(layout.first + place);
    };
    std::vector<StateIndex> numbers(chain_.own_states(), max_states);
    for (std::size_t i = 0; i < roots_.size(); ++i) numbers[roots_[i]] = number(first_class + i);
    numbers = flood(chain_, std::move(numbers), options_);
    for (std::size_t i = 0; i < transient_.size(); ++i)
      numbers[transient_[i]] = number(first_transient + i);
    numbers = chain_.with_ghosts(std::move(numbers));
    const auto renumber = [&](StateIndex state) { return numbers[chain_.place_of(state)]; };

    std::vector<Transition> restarts;
    for (const auto& [first, weight] : start_) {
      if (chain_.holds(first)) restarts.push_back({renumber(first), weight});
    }
    restarts = communicator_.concatenate(restarts);
    // Any rate would do. This one adds no stiffness.
    const double fastest =
        communicator_.max(transient_.empty() ? 0 : chain_.rates(transient_[0])[0]);
    const Transition leaving{static_cast<StateIndex>(restart), fastest > 0 ? fastest : 1};
    const auto transitions = [&](StateIndex place, std::vector<Transition>& out) {
      if (place >= first_class) return out.push_back(leaving);
      if (number(place) != restart)
        return chain_.row(transient_[place - first_transient]).append_to(out, renumber);
      out = restarts;
    };
    const Goal goal{
        .tolerance = tolerance, .first_relative = first_class, .first_wanted = first_class};
    return conditional_distribution(solve_part(layout, transitions, goal), first_class);
  }

  Enclosure solve_class(std::span<const StateIndex> states, const Goal& whole, double tolerance) {
    const RowLayout layout(communicator_.partition_of(states.size()), communicator_);
    const std::vector<Reward> rewards = restricted(whole.rewards, states);
    const auto renumber = [&](StateIndex state) {
      return layout.partition.begin(chain_.layout().partition.owner_of(state)) +
             places_[chain_.place_of(state)];
    };
    return solve_part(
        layout, [&](StateIndex i, auto& out) { chain_.row(states[i]).append_to(out, renumber); },
        {tolerance, rewards, whole.first_relative});
  }

  const SparseGenerator& chain_;
  const Communicator& communicator_;
  std::span<const StateWeight> start_;
  const SolveOptions& options_;
  // These list the own states that are reached. Absorbing states are roots, but no members.
  std::vector<StateIndex> transient_;
  std::vector<StateIndex> roots_;
  std::map<StateIndex, std::vector<StateIndex>> members_;
  /// For the own states and the ghosts, the place among the members on the same rank.
  std::vector<StateIndex> places_;
  /// Whether the start leads to only one class.
  bool is_alone_ = false;
  SolveSummary summary_;
};

}  // namespace

Solution solve_reducible(const SparseGenerator& chain, const ClosedClasses& classes,
                         std::span<const StateWeight> start, const Goal& goal,
                         const SolveOptions& options) {
  ReducibleSolver solver(chain, classes, start, options);
  Solution best = solver.solve(goal, goal.tolerance);
  double ratio = goal.error_ratio(best);
  if (ratio > 1 && best.summary.solved()) {
    // The classes' rewards partly cancel, so each part needs more digits.
    Solution finer;
    within_shared_limits(finer.summary, chain.communicator(), [&] {
      finer = solver.solve(goal, std::max(goal.tolerance / ratio / 100, 1e-15));
    });
    const double finer_ratio = goal.error_ratio(finer);
    if (finer_ratio < ratio) best = std::move(finer);
    ratio = std::min(ratio, finer_ratio);
  }
  if (ratio <= 1 || best.summary.outcome != Outcome::out_of_memory) {
    conclude_together(best.summary, ratio <= 1, options, chain.communicator());
  }
  return best;
}

}  // namespace sojourn
