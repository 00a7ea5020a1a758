#include "sojourn/state_space.hpp"

#include <fmt/core.h>

#include "api/src/boundary.hpp"

namespace sojourn::v1::detail {

struct RowCollector::Rows {
  Context limits;
  double bytes_for_a_state = 0;
  std::size_t states_found = 1;
  std::vector<Transition> row;
  std::vector<std::size_t> starts{0};
  std::vector<StateIndex> targets;
  std::vector<double> rates;

  void check_limits() const {
    limits.check_time();
    check_state_count(states_found);
    const auto states = static_cast<double>(states_found);
    // A list that grows is there twice for a moment.
    const double bytes =
        bytes_for_a_state * states +
        2 * SparseGenerator::bytes_needed(states, static_cast<double>(rates.size() + row.size()));
    if (bytes <= limits.memory_left()) return;
    throw LimitError(fmt::format("{} states were found, and there are more; do they end? {}",
                                 states_found,
                                 limits.lack_of_memory("The state space", bytes).what()));
  }
};

RowCollector::RowCollector(const Options& options, std::size_t bytes_for_a_state)
    : rows_(std::make_unique<Rows>()) {
  translating_errors([&] { rows_->limits = solve_options_from(options); });
  rows_->bytes_for_a_state = static_cast<double>(bytes_for_a_state);
}

RowCollector::~RowCollector() = default;

void RowCollector::add(std::size_t target, double rate) {
  rows_->states_found = std::max(rows_->states_found, target + 1);
  rows_->row.push_back({static_cast<StateIndex>(target), rate});
  constexpr std::size_t long_row = 65536;
  if (rows_->row.size() % long_row == 0) translating_errors([&] { rows_->check_limits(); });
}

void RowCollector::end_row() {
  translating_errors([&rows = *rows_] {
    rows.check_limits();
    tidy_row(static_cast<StateIndex>(rows.starts.size() - 1), rows.states_found, rows.row);
    for (const auto& [target, rate] : rows.row) {
      rows.targets.push_back(target);
      rows.rates.push_back(rate);
    }
    rows.starts.push_back(rows.rates.size());
    rows.row.clear();
  });
}

Chain RowCollector::finish() {
  return translating_errors([&rows = *rows_] {
    return ChainData::wrap(
        {.generator = {std::move(rows.starts), std::move(rows.targets), std::move(rows.rates)},
         .has_own_start = true});
  });
}

}  // namespace sojourn::v1::detail
