#include "engine/chain/chain_rows.hpp"

#include <algorithm>

#include "engine/core/parallel.hpp"

namespace sojourn {

double ChainRow::rate_to(std::size_t target) const {
  const auto found = std::ranges::lower_bound(targets, target);
  return found != targets.end() && *found == target ? rates[found - targets.begin()] : 0;
}

ChainRows::ChainRows(std::size_t states, TransitionFunction transitions)
    : states_(states), transitions_(std::move(transitions)) {
  check_state_count(states);
}

SparseGenerator ChainRows::assemble() const {
  return stored_ != nullptr ? *stored_ : SparseGenerator::assemble(states_, transitions_);
}

std::size_t ChainRows::count_transitions() const {
  if (stored_ != nullptr) return stored_->transitions();
  return reduce_blocks(states_, light_block, std::size_t{0},
                       [&](std::size_t begin, std::size_t end) {
                         Reader rows(*this);
                         std::size_t count = 0;
                         for (std::size_t state = begin; state < end; ++state)
                           count += rows[state].size();
                         return count;
                       });
}

ChainRow ChainRows::Reader::generate(std::size_t state) {
  listed_.clear();
  chain_->transitions_(static_cast<StateIndex>(state), listed_);
  tidy_row(static_cast<StateIndex>(state), chain_->states_, listed_);
  targets_.clear();
  rates_.clear();
  for (const Transition& transition : listed_) {
    targets_.push_back(transition.target);
    rates_.push_back(transition.rate);
  }
  return {targets_, rates_};
}

}  // namespace sojourn
