#include "engine/sparse_generator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/errors.hpp"
#include "engine/parallel.hpp"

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

/// Calls `use(state, row)` with every state's tidied transitions, in parallel.
template <class Use>
void for_each_row(std::size_t states, const TransitionFunction& transitions, const Use& use) {
  for_each_block(states, rows_in_a_block, [&](std::size_t begin, std::size_t end) {
    std::vector<Transition> row;
    for (auto state = static_cast<StateIndex>(begin); state < end; ++state) {
      row.clear();
      transitions(state, row);
      tidy_row(state, states, row);
      use(state, row);
    }
  });
}

}  // namespace

void check_state_count(std::size_t states) {
  if (states > max_states) {
    throw LimitError(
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
  // Counting first costs a second call for each state, but needs no memory beyond the result.
  SparseGenerator generator;
  std::vector<std::size_t>& starts = generator.row_starts_;
  starts.resize(states + 1);
  for_each_row(states, transitions, [&](std::size_t state, const std::vector<Transition>& row) {
    starts[state + 1] = row.size();
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  generator.targets_.resize(starts.back());
  generator.rates_.resize(starts.back());
  for_each_row(states, transitions, [&](std::size_t state, const std::vector<Transition>& row) {
    if (row.size() != starts[state + 1] - starts[state]) {
      throw InputError(fmt::format("the transitions of state {} changed between calls", state));
    }
    for (std::size_t k = 0; k < row.size(); ++k) {
      generator.targets_[starts[state] + k] = row[k].target;
      generator.rates_[starts[state] + k] = row[k].rate;
    }
  });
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
