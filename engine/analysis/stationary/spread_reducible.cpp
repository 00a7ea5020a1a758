#include "engine/analysis/stationary/spread_reducible.hpp"

#include <map>

#include "engine/analysis/stationary/class_parts.hpp"
#include "engine/analysis/stationary/one_rank.hpp"
#include "engine/analysis/stationary/spread_steady_state.hpp"

namespace sojourn {
namespace {

/// Of many parts, one that is so small is not worth setting up the back end for.
constexpr std::size_t small_part = 1000;

class SpreadParts {
 public:
  SpreadParts(const SpreadChain& chain, const SpreadClasses& classes,
              std::span<const StateWeight> start, const SolveOptions& options)
      : chain_(chain), communicator_(chain.communicator()), start_(start), options_(options) {
    const std::vector<bool> reached = reached_from(chain, start, options);
    communicator_.locally([&] {
      places_.resize(chain.own_states());
      for (StateIndex own = 0; own < chain.own_states(); ++own) {
        if (reached[own]) sort_in(own, classes.root_of[own]);
      }
    });
    places_ = chain.with_ghosts(std::move(places_));
    is_alone_ = communicator_.sum(roots_.size()) == 1;
  }

  Solution solve(const Goal& goal, double tolerance) {
    summary_ = {.method = "inspection"};
    summary_.conclude(true, options_);
    const Enclosure probabilities =
        is_alone_ ? Enclosure{{1}, {0}}
                  : absorption_probabilities(tolerance * share_of_the_probabilities);
    if (probabilities.empty()) return {.summary = summary_};

    const std::vector<double> zeros(chain_.own_states());
    Enclosure whole{zeros, zeros, &communicator_};
    std::vector<Ending> endings;
    for (std::size_t group = 0; group < roots_.size(); ++group) {
      const Probability probability = probability_of(probabilities, group, is_alone_);
      if (is_absorbing(roots_[group])) {
        add_class({{1}, {0}}, {&roots_[group], 1}, probability, whole);
      } else {
        endings.push_back({chain_.first() + roots_[group], probability});
      }
    }
    for (const auto& [root, probability] : communicator_.concatenate(endings)) {
      communicator_.check_time(options_);
      const auto found = members_.find(root);
      std::span<const StateIndex> states;
      if (found != members_.end()) states = found->second;
      const Enclosure part = solve_class(states, goal, tolerance * share_of_a_class(is_alone_));
      if (part.empty()) return {.summary = summary_};
      add_class(part, states, probability, whole);
    }
    return {std::move(whole), summary_};
  }

 private:
  struct Ending {
    StateIndex root;
    Probability probability;
  };

  bool is_absorbing(StateIndex own) const { return chain_.row(own).size() == 0; }

  void sort_in(StateIndex own, StateIndex root) {
    if (root == SpreadClasses::transient) return transient_.push_back(own);
    if (root == chain_.first() + own) roots_.push_back(own);
    if (is_absorbing(own)) return;
    std::vector<StateIndex>& members = members_[root];
    places_[own] = static_cast<StateIndex>(members.size());
    members.push_back(own);
  }

  template <class Renumber>
  void list_row(StateIndex own, const Renumber& renumber, std::vector<Transition>& out) const {
    const ChainRow row = chain_.row(own);
    for (std::size_t k = 0; k < row.size(); ++k) {
      out.push_back({renumber(row.targets[k]), row.rates[k]});
    }
  }

  /// `transitions` gets a state's place in this rank's share.
  Enclosure solve_part(const Partition& partition, const TransitionFunction& transitions,
                       const Goal& goal) {
    const double rows = static_cast<double>(partition.count(communicator_.rank())) /
                        static_cast<double>(std::max<std::size_t>(1, chain_.own_states()));
    const double bytes = communicator_.max(
        rows * chain_.own_bytes() + 4 * static_cast<double>(chain_.own_states() * sizeof(double)));
    SolveOptions options = options_;
    options.reserved_memory = communicator_.max(options_.reserved_memory);
    if (bytes > options.memory_left()) {
      summary_.record(options.lack_of_memory("it", bytes));
      return {};
    }
    options.reserve(bytes);
    const auto first = static_cast<StateIndex>(partition.begin(communicator_.rank()));
    const SpreadChain chain = SpreadChain::assemble_together(
        communicator_, partition,
        [&](StateIndex state, auto& out) { transitions(state - first, out); });
    const bool is_small =
        !is_alone_ && chain.states() <= small_part && options.solver == Solver::automatic;
    Solution part = is_small ? solve_on_one_rank(chain, goal, options)
                             : solve_irreducible(chain, goal, options);
    part.summary.states = chain.states();
    keep_telling(summary_, part.summary);
    return std::move(part.enclosure);
  }

  /// By the same chain as for one process. State 0 leads back to the start. Then each rank has its
  /// transient states, and a stand-in for each of its roots.
  Enclosure absorption_probabilities(double tolerance) {
    const std::size_t first_transient = communicator_.is_root() ? 1 : 0;
    const std::size_t first_class = first_transient + transient_.size();
    const Partition partition = communicator_.partition_of(first_class + roots_.size());
    const auto number = [&](std::size_t place) {
      return static_cast<StateIndex>(partition.begin(communicator_.rank()) + place);
    };
    std::vector<StateIndex> numbers(chain_.own_states(), max_states);
    for (std::size_t i = 0; i < roots_.size(); ++i) numbers[roots_[i]] = number(first_class + i);
    numbers = flood(chain_, std::move(numbers), options_);
    for (std::size_t i = 0; i < transient_.size(); ++i) {
      numbers[transient_[i]] = number(first_transient + i);
    }
    numbers = chain_.with_ghosts(std::move(numbers));
    const auto renumber = [&](StateIndex state) { return numbers[chain_.place_of(state)]; };

    std::vector<Transition> restarts;
    for (const auto& [first, weight] : start_) {
      if (chain_.holds(first)) restarts.push_back({renumber(first), weight});
    }
    restarts = communicator_.concatenate(restarts);
    // Any rate would do. This one adds no stiffness.
    const double fastest =
        communicator_.max(transient_.empty() ? 0 : chain_.row(transient_[0]).rates[0]);
    const double leaving_rate = fastest > 0 ? fastest : 1;
    const auto transitions = [&](StateIndex place, std::vector<Transition>& out) {
      if (place >= first_class) return out.push_back({0, leaving_rate});
      if (place >= first_transient) {
        return list_row(transient_[place - first_transient], renumber, out);
      }
      out = restarts;
    };
    const Goal goal{
        .tolerance = tolerance, .first_relative = first_class, .first_wanted = first_class};
    return conditional_distribution(solve_part(partition, transitions, goal), first_class);
  }

  Enclosure solve_class(std::span<const StateIndex> states, const Goal& whole, double tolerance) {
    const Partition partition = communicator_.partition_of(states.size());
    const std::vector<Reward> rewards = restricted(whole.rewards, states);
    const auto renumber = [&](StateIndex state) {
      return static_cast<StateIndex>(partition.begin(chain_.partition().owner_of(state)) +
                                     places_[chain_.place_of(state)]);
    };
    return solve_part(partition,
                      [&](StateIndex i, auto& out) { list_row(states[i], renumber, out); },
                      {tolerance, rewards, whole.first_relative});
  }

  const SpreadChain& chain_;
  const Communicator& communicator_;
  std::span<const StateWeight> start_;
  const SolveOptions& options_;
  // The own states that are reached. The members are listed by their root, unless that is all.
  std::vector<StateIndex> transient_;
  std::vector<StateIndex> roots_;
  std::map<StateIndex, std::vector<StateIndex>> members_;
  /// For the own states and the ghosts: the place among the members on the same rank.
  std::vector<StateIndex> places_;
  bool is_alone_ = false;
  SolveSummary summary_;
};

}  // namespace

Solution solve_reducible(const SpreadChain& chain, const SpreadClasses& classes,
                         std::span<const StateWeight> start, const Goal& goal,
                         const SolveOptions& options) {
  SpreadParts parts(chain, classes, start, options);
  return solve_in_parts([&](double tolerance) { return parts.solve(goal, tolerance); }, goal,
                        options, chain.communicator());
}

}  // namespace sojourn
