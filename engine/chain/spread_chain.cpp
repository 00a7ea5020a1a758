#include "engine/chain/spread_chain.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <ranges>

namespace sojourn {
namespace {

struct Inflow {
  StateIndex source;
  StateIndex target;
  double rate;
};

bool is_tidy(const ChainRow& row, std::size_t state, std::size_t states) {
  const auto is_other = [&](StateIndex target) { return target != state && target < states; };
  return std::ranges::adjacent_find(row.targets, std::greater_equal<>()) == row.targets.end() &&
         std::ranges::all_of(row.targets, is_other) &&
         std::ranges::all_of(row.rates,
                             [](double rate) { return rate > 0 && std::isfinite(rate); });
}

template <class Use>
void for_each_inflow(const SpreadChain& chain, std::span<const double> divisors, const Use& use) {
  for (StateIndex own = 0; own < chain.own_states(); ++own) {
    const ChainRow row = chain.row(own);
    const double divisor = divisors.empty() ? 1 : divisors[own];
    for (std::size_t k = 0; k < row.size(); ++k) {
      use(Inflow{chain.first() + own, row.targets[k], row.rates[k] / divisor});
    }
  }
}

}  // namespace

SpreadChain::SpreadChain(const Communicator& communicator, Partition partition)
    : communicator_(&communicator),
      partition_(std::move(partition)),
      first_(static_cast<StateIndex>(partition_.begin(communicator.rank()))) {
  check_state_count(states());
}

SpreadChain::SpreadChain(const Communicator& communicator, Partition partition,
                         std::vector<std::size_t> row_starts, std::vector<StateIndex> targets,
                         std::vector<double> rates)
    : SpreadChain(communicator, std::move(partition)) {
  if (row_starts.size() != partition_.count(communicator.rank()) + 1 || row_starts.front() != 0 ||
      !std::ranges::is_sorted(row_starts) || row_starts.back() != targets.size() ||
      targets.size() != rates.size()) {
    throw InputError("the row starts must rise from 0 to the number of targets and of rates");
  }
  row_starts_ = std::move(row_starts);
  targets_ = std::move(targets);
  rates_ = std::move(rates);
  for (std::size_t own = 0; own < own_states(); ++own) {
    if (!is_tidy(row(own), first_ + own, states())) {
      throw InputError(
          fmt::format("row {} is unsorted, or has a bad target or rate", first_ + own));
    }
  }
  find_ghosts();
}

SpreadChain SpreadChain::assemble(const Communicator& communicator, Partition partition,
                                  const TransitionFunction& transitions) {
  SpreadChain chain(communicator, std::move(partition));
  const std::size_t end = chain.partition_.end(communicator.rank());
  chain.row_starts_.reserve(end - chain.first_ + 1);
  std::vector<Transition> row;
  for (StateIndex state = chain.first_; state < end; ++state) {
    row.clear();
    transitions(state, row);
    tidy_row(state, chain.states(), row);
    for (const auto& [target, rate] : row) {
      chain.targets_.push_back(target);
      chain.rates_.push_back(rate);
    }
    chain.row_starts_.push_back(chain.targets_.size());
  }
  chain.find_ghosts();
  return chain;
}

SpreadChain SpreadChain::assemble_together(const Communicator& communicator,
                                           const Partition& partition,
                                           const TransitionFunction& transitions) {
  SpreadChain chain(communicator, partition);
  communicator.locally([&] { chain = assemble(communicator, partition, transitions); });
  return chain;
}

void SpreadChain::find_ghosts() {
  std::ranges::copy_if(targets_, std::back_inserter(ghosts_),
                       [&](StateIndex target) { return !holds(target); });
  std::ranges::sort(ghosts_);
  ghosts_.erase(std::ranges::unique(ghosts_).begin(), ghosts_.end());
  ghosts_.shrink_to_fit();
}

double SpreadChain::own_bytes() const {
  return SparseGenerator::bytes_needed(static_cast<double>(own_states()),
                                       static_cast<double>(own_transitions())) +
         static_cast<double>(ghosts_.size() * sizeof(StateIndex));
}

std::vector<StateIndex> SpreadChain::with_ghosts(std::vector<StateIndex> values) const {
  communicator_->locally([&] { values.resize(own_states() + ghosts_.size()); });
  communicator_->halo(partition_, ghosts_, {})->fetch(values.data(), values.data() + own_states());
  return values;
}

SpreadChain SpreadChain::transposed(std::span<const double> divisors) const {
  SpreadChain result(*communicator_, partition_);
  // Shifted by one place, so that filling the rows moves each start to where it belongs.
  std::vector<std::size_t>& starts = result.row_starts_;
  const auto count = [&](const Inflow& inflow) {
    ++starts[std::size_t{inflow.target} - first_ + 2];
  };
  std::vector<std::vector<Inflow>> crossing(communicator_->size());
  communicator_->locally([&] {
    starts.resize(own_states() + 2);
    for_each_inflow(*this, divisors, [&](const Inflow& inflow) {
      if (holds(inflow.target)) return count(inflow);
      crossing[partition_.owner_of(inflow.target)].push_back(inflow);
    });
  });
  crossing = communicator_->exchange(std::move(crossing));
  communicator_->locally([&] {
    std::ranges::for_each(crossing | std::views::join, count);
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    result.targets_.resize(starts.back());
    result.rates_.resize(starts.back());
    const auto put = [&](const Inflow& inflow) {
      if (!holds(inflow.target)) return;
      const std::size_t place = starts[std::size_t{inflow.target} - first_ + 1]++;
      result.targets_[place] = inflow.source;
      result.rates_[place] = inflow.rate;
    };
    for (std::size_t rank = 0; rank < communicator_->size(); ++rank) {
      if (rank == communicator_->rank()) for_each_inflow(*this, divisors, put);
      std::ranges::for_each(crossing[rank], put);
    }
    starts.pop_back();
    result.find_ghosts();
  });
  return result;
}

}  // namespace sojourn
