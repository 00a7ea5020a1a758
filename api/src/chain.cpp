#include "sojourn/chain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "api/src/boundary.hpp"
#include "engine/io/matrix_meaning.hpp"
#include "engine/io/read_chain.hpp"

namespace sojourn::v1 {
namespace {

void check_size(std::size_t states, std::size_t entries, const Context& limits) {
  if (states == 0) throw InputError("the matrix has no rows");
  check_state_count(states);
  limits.check_memory("the matrix", SparseGenerator::bytes_needed(2 * static_cast<double>(states),
                                                                  static_cast<double>(entries)));
}

/// `entries_of(row, use)` calls `use(column, value)`.
template <class EntriesOf>
sojourn::Chain interpret(std::size_t states, const EntriesOf& entries_of, const Context& limits) {
  sojourn::Chain chain{.self_loops = std::vector<double>(states)};
  chain.generator = SparseGenerator::assemble(states, [&](StateIndex row, auto& out) {
    constexpr StateIndex rows_between_checks = 4096;
    if (row % rows_between_checks == 0) limits.check_time();
    double diagonal = 0;
    entries_of(row, [&](auto column, double value) {
      if (static_cast<std::size_t>(column) >= states) {
        throw InputError(
            fmt::format("row {} has an entry in column {}, but the columns are 0 to {}", row,
                        column, states - 1));
      }
      if (static_cast<StateIndex>(column) == row) {
        diagonal += value;
      } else {
        out.push_back({static_cast<StateIndex>(column), value});
      }
    });
    if (!std::isfinite(diagonal)) {
      throw InputError(fmt::format("the diagonal of row {} is not finite", row));
    }
    chain.self_loops[row] = diagonal;
  });
  if (std::ranges::all_of(chain.self_loops, [](double rate) { return rate == 0; })) {
    chain.self_loops = std::vector<double>();
  }
  io::interpret_matrix(
      {.name = "the matrix",
       .is_in_memory = true,
       .check_memory = [&](double bytes) { limits.check_memory("the matrix", bytes); }},
      chain);
  return chain;
}

template <class Index>
Chain chain_from_csr(std::span<const Index> starts, std::span<const Index> columns,
                     std::span<const double> values, const Options& options) {
  if (starts.empty() || starts.front() != 0 || !std::ranges::is_sorted(starts) ||
      static_cast<std::size_t>(starts.back()) != columns.size() ||
      columns.size() != values.size()) {
    throw InputError("the row starts must rise from 0 to the number of columns and of values");
  }
  const auto entries_of = [&](std::size_t row, const auto& use) {
    for (Index k = starts[row]; k < starts[row + 1]; ++k) use(columns[k], values[k]);
  };
  return detail::ChainData::wrap(detail::within_limits(options, [&](const SolveOptions& limits) {
    check_size(starts.size() - 1, values.size(), limits);
    return interpret(starts.size() - 1, entries_of, limits);
  }));
}

}  // namespace

Chain Chain::from_csr(std::span<const std::int32_t> row_starts,
                      std::span<const std::int32_t> columns, std::span<const double> values,
                      const Options& options) {
  return chain_from_csr(row_starts, columns, values, options);
}

Chain Chain::from_csr(std::span<const std::int64_t> row_starts,
                      std::span<const std::int64_t> columns, std::span<const double> values,
                      const Options& options) {
  return chain_from_csr(row_starts, columns, values, options);
}

Chain Chain::from_entries(std::size_t states, std::span<const Entry> entries,
                          const Options& options) {
  return detail::ChainData::wrap(detail::within_limits(options, [&](const SolveOptions& limits) {
    check_size(states, 2 * entries.size(), limits);
    // Shifted by one place, so that filling the rows moves each start to where it belongs.
    std::vector<std::size_t> starts(states + 2);
    for (const Entry& entry : entries) {
      if (entry.row >= states) {
        throw InputError(fmt::format("there is an entry in row {}, but the rows are 0 to {}",
                                     entry.row, states - 1));
      }
      ++starts[entry.row + 2];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<const Entry*> by_row(entries.size());
    for (const Entry& entry : entries) by_row[starts[entry.row + 1]++] = &entry;
    const auto entries_of = [&](std::size_t row, const auto& use) {
      for (std::size_t k = starts[row]; k < starts[row + 1]; ++k) {
        use(by_row[k]->column, by_row[k]->value);
      }
    };
    return interpret(states, entries_of, limits);
  }));
}

Chain Chain::read(const std::filesystem::path& file,
                  const std::vector<std::filesystem::path>& reward_files, const Options& options) {
  return detail::ChainData::wrap(detail::within_limits(options, [&](const SolveOptions& limits) {
    sojourn::Chain chain = read_chain(file, limits);
    for (const std::filesystem::path& rewards : reward_files) read_rewards(rewards, chain, limits);
    return chain;
  }));
}

std::size_t Chain::states() const { return data_->stored.states(); }

std::vector<std::string> Chain::state_names() const { return data_->stored.state_names; }

std::size_t Chain::transitions() const { return data_->stored.generator.transitions(); }

}  // namespace sojourn::v1
