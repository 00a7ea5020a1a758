#include "engine/chain/sparse_generator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/core/large_array.hpp"
#include "engine/core/parallel.hpp"
#include "engine/core/root.hpp"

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

  void list(const TransitionFunction& function, const RowLayout& layout, std::size_t first) {
    transitions.clear();
    ends.clear();
    std::vector<Transition> row;
    const std::size_t end = layout.first + std::min(layout.own, first + rows_in_a_block);
    for (auto state = static_cast<StateIndex>(layout.first + first); state < end; ++state) {
      row.clear();
      function(state, row);
      tidy_row(state, layout.partition.total(), row);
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

double ChainRow::rate_to(std::size_t target) const {
  const auto found = std::ranges::lower_bound(targets, target);
  return found != targets.end() && *found == target ? rates[found - targets.begin()] : 0;
}

SparseGenerator::SparseGenerator(std::vector<std::size_t> row_starts,
                                 std::vector<StateIndex> targets, std::vector<double> rates,
                                 std::optional<RowLayout> layout)
    : layout_(std::move(layout).value_or(std::max<std::size_t>(row_starts.size(), 1) - 1)),
      row_starts_(std::move(row_starts)),
      targets_(std::move(targets)),
      rates_(std::move(rates)) {
  if (row_starts_.size() != own_states() + 1 || row_starts_.front() != 0 ||
      !std::ranges::is_sorted(row_starts_) || row_starts_.back() != targets_.size() ||
      targets_.size() != rates_.size()) {
    throw InputError("the row starts must rise from 0 to the number of targets and of rates");
  }
  check_state_count(states());
  for_each_block(own_states(), rows_in_a_block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t own = begin; own < end; ++own) {
      const std::size_t state = layout_.first + own;
      for (std::size_t k = row_starts_[own]; k < row_starts_[own + 1]; ++k) {
        check_transition(state, states(), {targets_[k], rates_[k]});
        const bool ascending = k == row_starts_[own] || targets_[k - 1] < targets_[k];
        if (!ascending || targets_[k] == state || rates_[k] == 0) {
          throw InputError(fmt::format("row {} is unsorted, or has a self-loop or a zero", state));
        }
      }
    }
  });
  find_ghosts();
}

SparseGenerator SparseGenerator::assemble(const RowLayout& layout,
                                          const TransitionFunction& transitions) {
  check_state_count(layout.partition.total());
  SparseGenerator generator;
  generator.layout_ = layout;
  layout.communicator->locally([&] { generator.list_rows(transitions); });
  return generator;
}

void SparseGenerator::list_rows(const TransitionFunction& transitions) {
  const std::size_t states = own_states();
  reserve_large(row_starts_, states + 1);
  // A few blocks at a time, so that little memory is needed beyond the result.
  constexpr std::size_t blocks_in_a_wave = 64;
  std::vector<RowBlock> wave;
  for (std::size_t first = 0; first < states; first += wave.size() * rows_in_a_block) {
    wave.resize(std::min(blocks_in_a_wave, block_count(states - first, rows_in_a_block)));
    for_each_task(wave.size(), [&](std::size_t b) {
      wave[b].list(transitions, layout_, first + b * rows_in_a_block);
    });
    std::size_t size = targets_.size();
    for (const RowBlock& block : wave) {
      for (const std::size_t end : block.ends) row_starts_.push_back(size + end);
      size += block.transitions.size();
    }
    if (size > targets_.capacity()) {
      const std::size_t room = room_for(size, row_starts_.size() - 1, states);
      reserve_large(targets_, room);
      reserve_large(rates_, room);
    }
    targets_.resize(size);
    rates_.resize(size);
    for_each_task(wave.size(), [&](std::size_t b) {
      std::size_t place = row_starts_[first + b * rows_in_a_block];
      for (const Transition& transition : wave[b].transitions) {
        targets_[place] = transition.target;
        rates_[place++] = transition.rate;
      }
    });
  }
  find_ghosts();
}

void SparseGenerator::find_ghosts() {
  if (own_states() == states()) return;
  std::ranges::copy_if(targets_, std::back_inserter(ghosts_),
                       [&](StateIndex target) { return !holds(target); });
  std::ranges::sort(ghosts_);
  ghosts_.erase(std::ranges::unique(ghosts_).begin(), ghosts_.end());
  ghosts_.shrink_to_fit();
}

double SparseGenerator::bytes() const {
  return bytes_needed(static_cast<double>(own_states()), static_cast<double>(transitions())) +
         static_cast<double>(std::span(ghosts_).size_bytes());
}

double SparseGenerator::exit_rate(std::size_t own) const {
  return std::accumulate(rates(own).begin(), rates(own).end(), 0.0);
}

SparseGenerator SparseGenerator::transposed(std::span<const double> divisors) const {
  struct Inflow {
    StateIndex source;
    StateIndex target;
    double rate;
  };
  const auto for_each_inflow = [&](const auto& use) {
    for (StateIndex own = 0; own < own_states(); ++own) {
      for (std::size_t k = row_starts_[own]; k < row_starts_[own + 1]; ++k) {
        use(Inflow{first() + own, targets_[k],
                   divisors.empty() ? rates_[k] : rates_[k] / divisors[own]});
      }
    }
  };
  SparseGenerator result;
  result.layout_ = layout_;
  // The starts are shifted by one place, so that filling the rows moves each to where it belongs.
  std::vector<std::size_t>& starts = result.row_starts_;
  const auto count = [&](const Inflow& inflow) { ++starts[inflow.target - layout_.first + 2]; };
  std::vector<std::vector<Inflow>> crossing(communicator().size());
  communicator().locally([&] {
    starts.resize(own_states() + 2);
    for_each_inflow([&](const Inflow& inflow) {
      if (holds(inflow.target)) return count(inflow);
      crossing[layout_.partition.owner_of(inflow.target)].push_back(inflow);
    });
  });
  crossing = communicator().exchange(std::move(crossing));
  communicator().locally([&] {
    std::ranges::for_each(crossing | std::views::join, count);
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    result.targets_.resize(starts.back());
    result.rates_.resize(starts.back());
    const auto put = [&](const Inflow& inflow) {
      if (!holds(inflow.target)) return;
      const std::size_t place = starts[inflow.target - layout_.first + 1]++;
      result.targets_[place] = inflow.source;
      result.rates_[place] = inflow.rate;
    };
    for (std::size_t rank = 0; rank < communicator().size(); ++rank) {
      if (rank == communicator().rank()) for_each_inflow(put);
      std::ranges::for_each(crossing[rank], put);
    }
    starts.pop_back();
    result.find_ghosts();
  });
  return result;
}

SparseGenerator SparseGenerator::collected() const {
  std::vector<std::size_t> lengths(own_states());
  for (std::size_t own = 0; own < own_states(); ++own) lengths[own] = targets(own).size();
  lengths = collect(communicator(), std::move(lengths));
  SparseGenerator whole;
  whole.layout_ = lengths.size();
  std::partial_sum(lengths.begin(), lengths.end(), std::back_inserter(whole.row_starts_));
  whole.targets_ = collect(communicator(), targets_);
  whole.rates_ = collect(communicator(), rates_);
  return whole;
}

SparseGenerator SparseGenerator::renumbered(std::span<const StateIndex> kept,
                                            std::span<const StateIndex> numbers,
                                            std::size_t states) const {
  return assemble(states, [&](StateIndex state, std::vector<Transition>& out) {
    if (state >= kept.size()) return;
    row(kept[state]).append_to(out, [&](StateIndex target) { return numbers[target]; });
  });
}

}  // namespace sojourn
