#include "engine/analysis/stationary/one_rank.hpp"

#include <ranges>

#include "engine/core/root.hpp"

namespace sojourn {
namespace {

double bytes_of_a_copy(const SparseGenerator& chain, const Goal& goal) {
  const auto vectors = static_cast<double>(2 * goal.rewards.size() + 4);
  return chain.communicator().sum(
      2 * chain.bytes() + vectors * static_cast<double>(chain.own_states() * sizeof(double)));
}

/// The chain on the first rank. The states that each rank wants for themselves are put last, where
/// a Goal expects them.
class Copy {
 public:
  Copy(const SparseGenerator& chain, const Goal& goal)
      : chain_(chain), communicator_(chain.communicator()) {
    const Partition plain =
        communicator_.partition_of(std::min(goal.first_relative, chain.own_states()));
    if (communicator_.is_root()) renumber(plain);
    collect_rows();
    for (const Reward& reward : goal.rewards) {
      std::vector<double> uncertainties = reward.uncertainties;
      if (communicator_.any(!uncertainties.empty())) uncertainties.resize(chain.own_states());
      rewards_.push_back({collect_values(reward.values), collect_values(std::move(uncertainties))});
    }
    goal_ = {goal.tolerance, rewards_, plain.total(),
             communicator_.any(goal.first_wanted > 0) ? plain.total() : 0};
  }

  Solution solve(const SolveOptions& options) const {
    return solve_irreducible(generator_, goal_, options);
  }

  /// Each rank gets its own of the first rank's values.
  std::vector<double> deal(const std::vector<double>& values) const {
    std::vector<std::vector<double>> parcels(communicator_.size());
    for (std::size_t state = 0; state < values.size(); ++state) {
      parcels[chain_.layout().partition.owner_of(state)].push_back(values[numbers_[state]]);
    }
    return communicator_.exchange(std::move(parcels)).front();
  }

 private:
  void renumber(const Partition& plain) {
    StateIndex next_plain = 0;
    auto next_wanted = static_cast<StateIndex>(plain.total());
    for (std::size_t rank = 0; rank < communicator_.size(); ++rank) {
      for (std::size_t own = 0; own < chain_.layout().partition.count(rank); ++own) {
        numbers_.push_back(own < plain.count(rank) ? next_plain++ : next_wanted++);
      }
    }
  }

  void collect_rows() {
    const SparseGenerator whole = chain_.collected();
    communicator_.locally([&] {
      std::vector<StateIndex> states(numbers_.size());
      for (StateIndex state = 0; state < states.size(); ++state) states[numbers_[state]] = state;
      generator_ = whole.renumbered(states, numbers_, states.size());
    });
  }

  std::vector<double> collect_values(std::vector<double> own) const {
    const std::vector<double> all = collect(communicator_, std::move(own));
    std::vector<double> values(all.size());
    for (std::size_t state = 0; state < all.size(); ++state) values[numbers_[state]] = all[state];
    return values;
  }

  const SparseGenerator& chain_;
  const Communicator& communicator_;
  std::vector<StateIndex> numbers_;
  SparseGenerator generator_;
  std::vector<Reward> rewards_;
  Goal goal_;
};

}  // namespace

bool fits_one_rank(const SparseGenerator& chain, const Goal& goal, const SolveOptions& options) {
  constexpr double small_copy = 256 << 20;
  return bytes_of_a_copy(chain, goal) <=
         std::min(small_copy, chain.communicator().min(options.memory_left()) / 2);
}

Solution solve_on_one_rank(const SparseGenerator& chain, const Goal& goal,
                           const SolveOptions& options) {
  const Communicator& communicator = chain.communicator();
  SolveOptions own = options.undistributed();
  own.reserve(bytes_of_a_copy(chain, goal));
  const Copy copy(chain, goal);
  Solution solution;
  on_the_root(communicator, [&] { solution = copy.solve(own); });
  share_summary(solution.summary, communicator);
  if (communicator.any(!solution.empty())) {
    solution.distribution = copy.deal(solution.distribution);
    solution.errors = copy.deal(solution.errors);
    solution.communicator = &communicator;
  }
  return solution;
}

}  // namespace sojourn
