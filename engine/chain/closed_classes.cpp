// Give each state the least state that it leads to as a label. The least state of a closed class
// is its own label, and leads to no state with another; no other state does both. So three floods
// find all classes, where a search in depth would keep one rank busy at a time.
#include "engine/chain/closed_classes.hpp"

#include <numeric>
#include <ranges>

#include "engine/chain/graph_search.hpp"

namespace sojourn {
namespace {

constexpr StateIndex unlabelled = ClosedClasses::transient;

class Flood {
 public:
  Flood(const SparseGenerator& chain, std::vector<StateIndex> labels)
      : chain_(&chain), labels_(std::move(labels)) {}

  std::vector<StateIndex> run(const Context& context) && {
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
      communicator.check_time(context);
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
    const Partition& partition = chain_->layout().partition;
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

  const SparseGenerator* chain_;
  /// Of the own states, and then the least that each ghost has been sent.
  std::vector<StateIndex> labels_;
  std::vector<Labelled> springs_;
  std::vector<StateIndex> open_;
  std::vector<std::vector<Labelled>> leaving_;
};

/// The least state of each closed class has its number, and all others are unlabelled.
std::vector<StateIndex> find_roots(const SparseGenerator& chain, const Context& context) {
  const SparseGenerator backwards = chain.transposed();
  std::vector<StateIndex> least(chain.own_states());
  std::iota(least.begin(), least.end(), chain.first());
  least = chain.with_ghosts(flood(backwards, std::move(least), context));

  std::vector<StateIndex> leaks(chain.own_states(), unlabelled);
  for (std::size_t own = 0; own < leaks.size(); ++own) {
    const auto differs = [&](StateIndex to) { return least[chain.place_of(to)] != least[own]; };
    if (std::ranges::any_of(chain.row(own).targets, differs)) leaks[own] = 0;
  }
  leaks = flood(backwards, std::move(leaks), context);

  least.resize(chain.own_states());
  for (std::size_t own = 0; own < least.size(); ++own) {
    if (least[own] != chain.first() + own || leaks[own] != unlabelled) least[own] = unlabelled;
  }
  return least;
}

}  // namespace

std::vector<StateIndex> flood(const SparseGenerator& chain, std::vector<StateIndex> labels,
                              const Context& context) {
  return Flood(chain, std::move(labels)).run(context);
}

ClosedClasses closed_classes(const SparseGenerator& chain, const Context& context) {
  ClosedClasses classes;
  if (chain.layout().is_distributed()) {
    constexpr double bytes_for_a_state = 24;
    const auto states = static_cast<double>(chain.own_states() + chain.ghosts().size());
    chain.communicator().check_memory(context, "finding the closed classes",
                                      chain.bytes() + bytes_for_a_state * states);
    classes.root_of = flood(chain, find_roots(chain, context), context);
  } else {
    // One process is spared the transposed copy, which would double the memory of the chain.
    classes.root_of = roots_by_tarjan(chain);
  }
  for (StateIndex own = 0; own < chain.own_states(); ++own) {
    classes.count += classes.root_of[own] == chain.first() + own ? 1 : 0;
  }
  classes.count = chain.communicator().sum(classes.count);
  return classes;
}

}  // namespace sojourn
