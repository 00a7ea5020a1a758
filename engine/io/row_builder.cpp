#include "engine/io/row_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/core/large_array.hpp"
#include "engine/core/parallel.hpp"
#include "engine/io/sort_by_row.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn::io {
namespace {

/// An entry names two states. A file that claims far more than its entries name is damaged.
constexpr std::size_t plausible_states(std::size_t entries) { return 2 * entries + 1'000'000; }

/// Approaches the promised size in steps of 16. A true promise thus costs little copying and no
/// spare room, and a false one cannot claim much more than has been read.
std::size_t next_capacity(std::size_t needed, std::uint64_t promised) {
  if (promised < needed) return 2 * needed;
  while (promised / 16 >= needed) promised /= 16;
  return promised;
}

template <class Value>
void make_room(std::vector<Value>& values, std::size_t more, std::uint64_t promised) {
  const std::size_t needed = values.size() + more;
  if (needed > values.capacity()) reserve_large(values, next_capacity(needed, promised));
}

template <class Value>
void release(std::vector<Value>& values) {
  std::vector<Value>().swap(values);
}

/// Sorts the transitions by target, and passes on those that share theirs, in their former order.
template <class Use>
void for_each_repeat(std::vector<Transition>& row, const Use& use) {
  std::ranges::stable_sort(row, {}, &Transition::target);
  for (std::size_t k = 0; k < row.size(); ++k) {
    if ((k > 0 && row[k - 1].target == row[k].target) ||
        (k + 1 < row.size() && row[k + 1].target == row[k].target)) {
      use(row[k]);
    }
  }
}

/// With some to spare, for the rows of one rank may be longer than those of another.
std::uint64_t share_of(std::uint64_t entries, const SolveOptions& limits) {
  const std::uint64_t even = entries / limits.communicator().size();
  return even + std::min(even / 4, entries - even);
}

/// The place of the first state whose rates add up to infinity, or else the number of own states.
std::size_t first_overflow(const Chain& chain) {
  const auto search = [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      if (!std::isfinite(chain.generator.exit_rate(state) + chain.self_loop(state))) return state;
    }
    return chain.own_states();
  };
  return reduce_blocks(chain.own_states(), light_block, chain.own_states(), search,
                       std::ranges::min);
}

/// Returns this rank's part of so many states. Throws LimitError if the back end cannot number
/// them.
KeptStates kept_among(std::size_t states, const SolveOptions& limits) {
  if (!limits.is_distributed()) return {};
  check_states_for_back_end(static_cast<double>(states), limits);
  const RowLayout rows(states, limits.communicator());
  return {rows.first, rows.own};
}

}  // namespace

std::size_t read_state_count(Fields& header) {
  const std::uint64_t states = header.count("the number of states");
  if (states == 0 || states > max_states) {
    throw Damage(fmt::format("the header declares {} states, but a chain must have from 1 to {}",
                             states, max_states));
  }
  return states;
}

void check_count(std::uint64_t found, std::uint64_t promised, std::string_view what) {
  if (found == promised) return;
  throw Damage(fmt::format("the header declares {} {}, but the file has {}{}", promised, what,
                           found, found < promised ? "; it may be cut short" : ""));
}

RowBuilder::RowBuilder(const TextFile& file, std::size_t states, std::uint64_t entries)
    : file_(&file),
      kept_(kept_among(states, file.limits())),
      promised_states_(kept_.count_below(states)),
      promised_entries_(share_of(entries, file.limits())) {}

void RowBuilder::add(std::span<const Entry> entries) {
  entries_read_ += entries.size();
  make_room(targets_, entries.size(), promised_entries_);
  make_room(rates_, entries.size(), promised_entries_);
  if (!in_order_) reserve_large(sources_, targets_.capacity());
  for (const Entry& entry : entries) {
    if (!kept_.holds(entry.row)) continue;
    if (entry.value == 0) {
      if (!keeps_zeros_) continue;
      has_zeros_ = true;
    }
    const auto row = static_cast<StateIndex>(entry.row - kept_.first);
    if (entry.row == entry.column) {
      make_room(diagonal_, 1, promised_states_);
      diagonal_.push_back({row, entry.value});
      continue;
    }
    if (std::size_t{row} + 1 != row_starts_.size()) note_row(row);
    targets_.push_back(entry.column);
    rates_.push_back(entry.value);
  }
  file_->check_memory(bytes());
}

double RowBuilder::bytes() const {
  return static_cast<double>(std::span(row_starts_).size_bytes() +
                             std::span(sources_).size_bytes() + std::span(targets_).size_bytes() +
                             std::span(rates_).size_bytes() + std::span(diagonal_).size_bytes());
}

void RowBuilder::note_row(StateIndex row) {
  const std::size_t rows = std::size_t{row} + 1;
  if (in_order_ && (rows < row_starts_.size() || rows > plausible_states(entries_read_))) {
    list_sources();
  }
  if (!in_order_) return sources_.push_back(row);
  make_room(row_starts_, rows + 1 - row_starts_.size(), promised_states_ + 1);
  while (row_starts_.size() < rows) row_starts_.push_back(targets_.size());
}

void RowBuilder::list_sources() {
  in_order_ = false;
  reserve_large(sources_, targets_.capacity());
  row_starts_.push_back(targets_.size());
  for (StateIndex row = 0; row + 1 < row_starts_.size(); ++row) {
    sources_.resize(row_starts_[row + 1], row);
  }
  release(row_starts_);
}

/// Sorts each row in place, and lists its repeats. Returns whether there were any: adding them up
/// leaves zeros behind.
bool RowBuilder::tidy_rows(std::size_t states, std::vector<ParallelTransition>& parallel) {
  const std::size_t rows = row_starts_.size() - 1;
  std::vector<std::vector<ParallelTransition>> of_blocks(rows / light_block + 1);
  const auto tidy_block = [&](std::size_t begin, std::size_t end) {
    std::vector<Transition> row;
    std::vector<Transition> as_read;
    for (std::size_t own = begin; own < end; ++own) {
      const std::size_t first = row_starts_[own];
      const auto targets = std::span(targets_).subspan(first, row_starts_[own + 1] - first);
      if (std::ranges::adjacent_find(targets, std::greater_equal{}) == targets.end()) continue;
      row.clear();
      for (std::size_t k = 0; k < targets.size(); ++k)
        row.push_back({targets[k], rates_[first + k]});
      as_read = row;
      const auto state = static_cast<StateIndex>(kept_.first + own);
      tidy_row(state, states, row);
      if (row.size() < targets.size()) {
        for_each_repeat(as_read, [&](const Transition& repeat) {
          of_blocks[begin / light_block].push_back({state, repeat.target, repeat.rate});
        });
      }
      row.resize(targets.size(), {0, 0});
      for (std::size_t k = 0; k < targets.size(); ++k) {
        targets[k] = row[k].target;
        rates_[first + k] = row[k].rate;
      }
    }
  };
  try {
    for_each_block(rows, light_block, tidy_block);
  } catch (const InputError& overflow) {
    file_->fail(overflow.what());
  }
  const std::size_t before = parallel.size();
  for (std::vector<ParallelTransition>& block : of_blocks) {
    parallel.insert(parallel.end(), block.begin(), block.end());
    release(block);
    file_->check_memory(bytes() + static_cast<double>(std::span(parallel).size_bytes()));
  }
  return parallel.size() > before;
}

void RowBuilder::remove_zeros() {
  std::size_t kept = 0;
  std::size_t next = 0;
  for (std::size_t& row_end : row_starts_) {
    for (; next < row_end; ++next) {
      if (rates_[next] == 0) continue;
      targets_[kept] = targets_[next];
      rates_[kept++] = rates_[next];
    }
    row_end = kept;
  }
  targets_.resize(kept);
  rates_.resize(kept);
}

std::vector<double> RowBuilder::summed_diagonal(std::size_t states,
                                                std::vector<ParallelTransition>& parallel) {
  if (diagonal_.empty()) return {};
  std::vector<double> sums;
  reserve_large(sums, states);
  sums.resize(states);
  const auto is_repeat = [&](const Transition& entry) {
    return std::exchange(sums[entry.target], entry.rate) != 0;
  };
  if (has_zeros_ || std::ranges::any_of(diagonal_, is_repeat)) {
    for_each_repeat(diagonal_, [&](const Transition& loop) {
      const auto state = static_cast<StateIndex>(kept_.first + loop.target);
      parallel.push_back({state, state, loop.rate});
    });
    std::ranges::fill(sums, 0);
    long double sum = 0;  // so that repeats cost about one rounding
    for (const Transition& entry : diagonal_) {
      sum = (sums[entry.target] == 0 ? 0 : sum) + entry.rate;
      sums[entry.target] = static_cast<double>(sum);
    }
  }
  release(diagonal_);
  return sums;
}

void RowBuilder::hand_over(std::size_t states, Chain& chain) {
  chain.generator = {std::move(row_starts_), std::move(targets_), std::move(rates_),
                     RowLayout(states, file_->limits().communicator())};
}

void RowBuilder::finish(std::size_t states, Chain& chain) && {
  if (states > plausible_states(entries_read_)) {
    file_->fail(
        fmt::format("it would have {} states, nearly all of which none of its {} entries "
                    "mentions; a count or a state's number must be wrong",
                    states, entries_read_));
  }
  const std::size_t rows = kept_.count_below(states);
  const std::size_t new_values = rows - row_starts_.size() + (diagonal_.empty() ? 0 : rows);
  file_->check_memory(bytes() + static_cast<double>(new_values * sizeof(double)));
  std::vector<ParallelTransition>& parallel = chain.parallel_transitions;
  chain.self_loops = summed_diagonal(rows, parallel);
  const auto loops = std::ssize(parallel);
  if (!in_order_) {
    file_->check_memory(bytes() + static_cast<double>((rows + rates_.size()) * sizeof(double)));
    row_starts_ = sort_by_row(rows, std::move(sources_), targets_, rates_);
  }
  row_starts_.resize(rows + 1, targets_.size());
  chain.has_parallel_transitions = tidy_rows(states, parallel);
  std::ranges::inplace_merge(parallel, parallel.begin() + loops, {},
                             [](const ParallelTransition& t) { return std::pair(t.from, t.to); });
  if (chain.has_parallel_transitions || has_zeros_) remove_zeros();
  hand_over(states, chain);
  if (const std::size_t own = first_overflow(chain); own < rows) {
    file_->fail(fmt::format("the rates of state {} add up to more than a double can hold",
                            kept_.first + own));
  }
}

}  // namespace sojourn::io
