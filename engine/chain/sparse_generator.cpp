#include "engine/chain/sparse_generator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/core/large_array.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn {
namespace {

constexpr std::size_t rows_in_a_block = 2048;

void check_transition(std::size_t state, std::size_t states, Transition transition) {
  if (transition.target >= states) {
    throw InputError(fmt::format("state {} leads to state {}, but there are only {} states", state,
                                 transition.target, states));
  }
  if (transition.rate < 0 || !std::isfinite(transition.rate)) {
    throw InputError(fmt::format("the rate from state {} to state {} is {}, which is {}", state,
                                 transition.target, transition.rate,
                                 transition.rate < 0 ? "negative" : "not finite"));
  }
}

/// The tidied rows of consecutive states.
struct RowBlock {
  std::vector<Transition> transitions;
  std::vector<std::size_t> ends;

  void list(const TransitionFunction& function, std::size_t states, std::size_t first) {
    transitions.clear();
    ends.clear();
    std::vector<Transition> row;
    const std::size_t end = std::min(states, first + rows_in_a_block);
    for (auto state = static_cast<StateIndex>(first); state < end; ++state) {
      row.clear();
      function(state, row);
      tidy_row(state, states, row);
      transitions.insert(transitions.end(), row.begin(), row.end());
      ends.push_back(transitions.size());
    }
  }
};

/// A generous guess at the transitions of all states, from those of the first `rows`. Room that is
/// never written takes no memory.
std::size_t room_for(std::size_t transitions, std::size_t rows, std::size_t states) {
  const double in_a_row = static_cast<double>(transitions) / static_cast<double>(rows);
  const auto to_come =
      static_cast<std::size_t>(1.3 * in_a_row * static_cast<double>(states - rows));
  // A few very long rows may have misled it.
  return transitions + std::min(to_come, 8 * transitions + 16 * states);
}

}  // namespace

void check_state_count(std::size_t states) {
  if (states > max_states) {
    throw LimitError(
        Outcome::out_of_memory,
        fmt::format("a chain can have at most {} states, and this one has {}", max_states, states));
  }
}

void tidy_row(StateIndex state, std::size_t states, std::vector<Transition>& row) {
  for (const Transition& transition : row) check_transition(state, states, transition);
  std::erase_if(row, [&](Transition t) { return t.target == state || t.rate == 0; });
  std::ranges::sort(row, {}, &Transition::target);
  std::size_t kept = 0;
  for (std::size_t next = 0; next < row.size();) {
    // Compensated, so that any number of parallel transitions costs about one rounding.
    Transition merged = row[next++];
    double lost = 0;
    for (; next < row.size() && row[next].target == merged.target; ++next) {
      const auto [smaller, larger] = std::minmax({merged.rate, row[next].rate});
      merged.rate = larger + smaller;
      lost += smaller - (merged.rate - larger);
    }
    merged.rate += lost;
    check_transition(state, states, merged);
    row[kept++] = merged;
  }
  row.resize(kept);
}

SparseGenerator::SparseGenerator(std::vector<std::size_t> row_starts,
                                 std::vector<StateIndex> targets, std::vector<double> rates)
    : row_starts_(std::move(row_starts)), targets_(std::move(targets)), rates_(std::move(rates)) {
  if (row_starts_.empty() || row_starts_.front() != 0 || !std::ranges::is_sorted(row_starts_) ||
      row_starts_.back() != targets_.size() || targets_.size() != rates_.size()) {
    throw InputError("the row starts must rise from 0 to the number of targets and of rates");
  }
  check_state_count(states());
  for_each_block(states(), rows_in_a_block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      for (std::size_t k = row_starts_[state]; k < row_starts_[state + 1]; ++k) {
        check_transition(state, states(), {targets_[k], rates_[k]});
        const bool ascending = k == row_starts_[state] || targets_[k - 1] < targets_[k];
        if (!ascending || targets_[k] == state || rates_[k] == 0) {
          throw InputError(fmt::format("row {} is unsorted, or has a self-loop or a zero", state));
        }
      }
    }
  });
}

SparseGenerator SparseGenerator::assemble(std::size_t states,
                                          const TransitionFunction& transitions) {
  check_state_count(states);
  SparseGenerator generator;
  auto& [starts, targets, rates] = generator;
  reserve_large(starts, states + 1);
  // A few blocks at a time, so that little memory is needed beyond the result.
  constexpr std::size_t blocks_in_a_wave = 64;
  std::vector<RowBlock> wave;
  for (std::size_t first = 0; first < states; first += wave.size() * rows_in_a_block) {
    wave.resize(std::min(blocks_in_a_wave, block_count(states - first, rows_in_a_block)));
    for_each_task(wave.size(), [&](std::size_t b) {
      wave[b].list(transitions, states, first + b * rows_in_a_block);
    });
    std::size_t size = targets.size();
    for (const RowBlock& block : wave) {
      for (const std::size_t end : block.ends) starts.push_back(size + end);
      size += block.transitions.size();
    }
    if (size > targets.capacity()) {
      const std::size_t room = room_for(size, starts.size() - 1, states);
      reserve_large(targets, room);
      reserve_large(rates, room);
    }
    targets.resize(size);
    rates.resize(size);
    for_each_task(wave.size(), [&](std::size_t b) {
      std::size_t place = generator.row_starts_[first + b * rows_in_a_block];
      for (const Transition& transition : wave[b].transitions) {
        generator.targets_[place] = transition.target;
        generator.rates_[place++] = transition.rate;
      }
    });
  }
  return generator;
}

double SparseGenerator::exit_rate(std::size_t state) const {
  const std::span<const double> row = rates(state);
  return std::accumulate(row.begin(), row.end(), 0.0);
}

SparseGenerator SparseGenerator::transposed() const {
  SparseGenerator result;
  // Shifted by one place, so that filling the rows moves each start to where it belongs.
  std::vector<std::size_t>& starts = result.row_starts_;
  starts.resize(states() + 2);
  for (const std::size_t target : targets_) ++starts[target + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  result.targets_.resize(transitions());
  result.rates_.resize(transitions());
  for (std::size_t state = 0; state < states(); ++state) {
    for (std::size_t k = row_starts_[state]; k < row_starts_[state + 1]; ++k) {
      const std::size_t place = starts[std::size_t{targets_[k]} + 1]++;
      result.targets_[place] = static_cast<StateIndex>(state);
      result.rates_[place] = rates_[k];
    }
  }
  starts.pop_back();
  return result;
}

}  // namespace sojourn
