#include "engine/io/row_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "engine/errors.hpp"
#include "engine/parallel.hpp"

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
void release(std::vector<Value>& values) {
  std::vector<Value>().swap(values);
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

void RowBuilder::add(std::span<const Entry> entries) {
  entries_read_ += entries.size();
  make_room(entries.size());
  for (const Entry& entry : entries) {
    if (entry.value == 0) continue;
    if (entry.row == entry.column) {
      diagonal_.push_back({entry.row, entry.value});
      continue;
    }
    note_row(entry.row);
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

void RowBuilder::make_room(std::size_t more) {
  if (targets_.size() + more <= targets_.capacity()) return;
  const std::size_t capacity = next_capacity(targets_.size() + more, promised_);
  targets_.reserve(capacity);
  rates_.reserve(capacity);
  if (!in_order_) sources_.reserve(capacity);
}

void RowBuilder::note_row(StateIndex row) {
  const std::size_t rows = std::size_t{row} + 1;
  if (rows == row_starts_.size()) return;
  if (in_order_ && (rows < row_starts_.size() || rows > plausible_states(entries_read_))) {
    list_sources();
  }
  if (!in_order_) return sources_.push_back(row);
  while (row_starts_.size() < rows) row_starts_.push_back(targets_.size());
}

void RowBuilder::list_sources() {
  in_order_ = false;
  sources_.reserve(targets_.capacity());
  row_starts_.push_back(targets_.size());
  for (StateIndex row = 0; row + 1 < row_starts_.size(); ++row) {
    sources_.resize(row_starts_[row + 1], row);
  }
  release(row_starts_);
}

void RowBuilder::sort_by_source(std::size_t states) {
  file_->check_memory(bytes() + static_cast<double>((states + rates_.size()) * sizeof(double)));
  row_starts_.assign(states + 1, 0);
  for (const StateIndex source : sources_) ++row_starts_[source];
  std::exclusive_scan(row_starts_.begin(), row_starts_.end(), row_starts_.begin(), std::size_t{0});
  // One array at a time, which keeps the peak at twice the result.
  const auto sort = [&]<class Value>(std::vector<Value>& values) {
    std::vector<Value> sorted(values.size());
    for (std::size_t k = 0; k < values.size(); ++k) sorted[row_starts_[sources_[k]]++] = values[k];
    values = std::move(sorted);
    std::shift_right(row_starts_.begin(), row_starts_.end(), 1);
    row_starts_.front() = 0;
  };
  sort(targets_);
  sort(rates_);
  release(sources_);
}

/// Sorts each row in place. Returns whether any repeats were added up, which leaves zeros behind.
bool RowBuilder::tidy_rows() {
  const std::size_t states = row_starts_.size() - 1;
  const auto tidy_block = [&](std::size_t begin, std::size_t end) {
    bool merged = false;
    std::vector<Transition> row;
    for (std::size_t state = begin; state < end; ++state) {
      const std::size_t first = row_starts_[state];
      const auto targets = std::span(targets_).subspan(first, row_starts_[state + 1] - first);
      if (std::ranges::adjacent_find(targets, std::greater_equal{}) == targets.end()) continue;
      row.clear();
      for (std::size_t k = 0; k < targets.size(); ++k)
        row.push_back({targets[k], rates_[first + k]});
      tidy_row(static_cast<StateIndex>(state), states, row);
      merged = merged || row.size() < targets.size();
      row.resize(targets.size(), {0, 0});
      for (std::size_t k = 0; k < targets.size(); ++k) {
        targets[k] = row[k].target;
        rates_[first + k] = row[k].rate;
      }
    }
    return merged;
  };
  try {
    return reduce_blocks(states, light_block, false, tidy_block, std::logical_or{});
  } catch (const InputError& overflow) {
    file_->fail(overflow.what());
  }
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

std::vector<double> RowBuilder::summed_diagonal(std::size_t states) {
  if (diagonal_.empty()) return {};
  if (!std::ranges::is_sorted(diagonal_, {}, &Transition::target)) {
    std::ranges::stable_sort(diagonal_, {}, &Transition::target);
  }
  std::vector<double> sums(states);
  long double sum = 0;  // so that repeats cost about one rounding
  for (const Transition& entry : diagonal_) {
    sum = (sums[entry.target] == 0 ? 0 : sum) + entry.rate;
    sums[entry.target] = static_cast<double>(sum);
  }
  release(diagonal_);
  return sums;
}

void RowBuilder::finish(std::size_t states, StoredChain& chain) && {
  if (states > plausible_states(entries_read_)) {
    file_->fail(
        fmt::format("it would have {} states, nearly all of which none of its {} entries "
                    "mentions; a count or a state's number must be wrong",
                    states, entries_read_));
  }
  const std::size_t new_values = states - row_starts_.size() + (diagonal_.empty() ? 0 : states);
  file_->check_memory(bytes() + static_cast<double>(new_values * sizeof(double)));
  chain.self_loops = summed_diagonal(states);
  if (!in_order_) sort_by_source(states);
  row_starts_.resize(states + 1, targets_.size());
  chain.has_parallel_transitions = tidy_rows();
  if (chain.has_parallel_transitions) remove_zeros();
  chain.generator = SparseGenerator(std::move(row_starts_), std::move(targets_), std::move(rates_));
  for (std::size_t state = 0; state < states; ++state) {
    if (std::isfinite(chain.generator.exit_rate(state) + chain.self_loop(state))) continue;
    file_->fail(fmt::format("the rates of state {} add up to more than a double can hold", state));
  }
}

}  // namespace sojourn::io
