// Give each state the least state that it leads to as a label. The least state of a closed class
// is its own label, and leads to no state with another; no other state does both. So three floods
// find all classes, where a search in depth would keep one rank busy at a time.
#include "engine/chain/classes.hpp"

#include <numeric>
#include <ranges>

namespace sojourn {
namespace {

constexpr StateIndex unlabelled = SpreadClasses::transient;

class Flood {
 public:
  Flood(const SpreadChain& chain, std::vector<StateIndex> labels)
      : chain_(&chain), labels_(std::move(labels)) {}

  std::vector<StateIndex> run(const SolveOptions& limits) && {
    const Communicator& communicator = chain_->communicator();
    communicator.locally([&] {
      labels_.resize(chain_->own_states() + chain_->ghosts().size(), unlabelled);
      open_.reserve(chain_->own_states());
      for (StateIndex own = 0; own < chain_->own_states(); ++own) {
        if (labels_[own] != unlabelled) springs_.push_back({labels_[own], own});
      }
    });
    while (communicator.any(!springs_.empty())) {
      // States in no order can take a round each.
      communicator.check_time(limits);
      leaving_.assign(communicator.size(), {});
      // The least first, so that a round labels no state twice.
      std::ranges::sort(springs_, {}, &Labelled::label);
      for (const Labelled& spring : springs_) {
        if (labels_[spring.own] == spring.label) flow_from(spring);
      }
      springs_.clear();
      const auto entering = communicator.exchange(std::move(leaving_));
      for (const Labelled& news : entering | std::views::join) {
        if (lowers(news.own, news.label)) springs_.push_back(news);
      }
    }
    labels_.resize(chain_->own_states());
    return std::move(labels_);
  }

 private:
  struct Labelled {
    StateIndex label;
    /// The state's place on its rank.
    StateIndex own;
  };

  bool lowers(std::size_t place, StateIndex label) {
    if (labels_[place] <= label) return false;
    labels_[place] = label;
    return true;
  }

  void flow_from(const Labelled& spring) {
    const Partition& partition = chain_->partition();
    open_.assign(1, spring.own);
    for (std::size_t next = 0; next < open_.size(); ++next) {
      for (const StateIndex target : chain_->row(open_[next]).targets) {
        if (!lowers(chain_->place_of(target), spring.label)) continue;
        if (chain_->holds(target)) {
          open_.push_back(target - chain_->first());
          continue;
        }
        const std::size_t owner = partition.owner_of(target);
        leaving_[owner].push_back(
            {spring.label, static_cast<StateIndex>(target - partition.begin(owner))});
      }
    }
  }

  const SpreadChain* chain_;
  /// Of the own states, and then the least that each ghost has been sent.
  std::vector<StateIndex> labels_;
  std::vector<Labelled> springs_;
  std::vector<StateIndex> open_;
  std::vector<std::vector<Labelled>> leaving_;
};

/// The least state of each closed class has its number, and all others are unlabelled.
std::vector<StateIndex> find_roots(const SpreadChain& chain, const SolveOptions& limits) {
  const SpreadChain backwards = chain.transposed();
  std::vector<StateIndex> least(chain.own_states());
  std::iota(least.begin(), least.end(), chain.first());
  least = chain.with_ghosts(flood(backwards, std::move(least), limits));

  std::vector<StateIndex> leaks(chain.own_states(), unlabelled);
  for (std::size_t own = 0; own < leaks.size(); ++own) {
    const auto differs = [&](StateIndex to) { return least[chain.place_of(to)] != least[own]; };
    if (std::ranges::any_of(chain.row(own).targets, differs)) leaks[own] = 0;
  }
  leaks = flood(backwards, std::move(leaks), limits);

  least.resize(chain.own_states());
  for (std::size_t own = 0; own < least.size(); ++own) {
    if (least[own] != chain.first() + own || leaks[own] != unlabelled) least[own] = unlabelled;
  }
  return least;
}

}  // namespace

std::vector<StateIndex> flood(const SpreadChain& chain, std::vector<StateIndex> labels,
                              const SolveOptions& limits) {
  return Flood(chain, std::move(labels)).run(limits);
}

SpreadClasses closed_classes(const SpreadChain& chain, const SolveOptions& limits) {
  std::vector<StateIndex> roots = find_roots(chain, limits);
  const auto others = static_cast<std::size_t>(std::ranges::count(roots, unlabelled));
  const std::size_t count = chain.communicator().sum(roots.size() - others);
  return {count, flood(chain, std::move(roots), limits)};
}

double bytes_to_find_classes(const SpreadChain& chain) {
  constexpr double bytes_for_a_state = 24;
  return chain.own_bytes() +
         bytes_for_a_state * static_cast<double>(chain.own_states() + chain.ghosts().size());
}

std::vector<bool> reached_from(const SpreadChain& chain, std::span<const StateWeight> start,
                               const SolveOptions& limits) {
  std::vector<StateIndex> labels(chain.own_states(), unlabelled);
  for (const StateWeight& first : start) {
    if (chain.holds(first.state)) labels[first.state - chain.first()] = 0;
  }
  labels = flood(chain, std::move(labels), limits);
  std::vector<bool> reached(labels.size());
  for (std::size_t own = 0; own < labels.size(); ++own) reached[own] = labels[own] == 0;
  return reached;
}

}  // namespace sojourn
