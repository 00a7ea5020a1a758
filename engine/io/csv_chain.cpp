#include "engine/io/csv_chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "engine/io/csv_columns.hpp"
#include "engine/io/model_type.hpp"
#include "engine/io/row_builder.hpp"
#include "engine/io/sheet_rates.hpp"

namespace sojourn::io {
namespace {

bool is_whole_number(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

class TransitionTable {
 public:
  TransitionTable(const TextFile& file, CsvColumns columns)
      : file_(&file), columns_(std::move(columns)), rates_(columns_.separator) {}

  /// Throws Damage.
  void add(const CsvCells& cells, std::size_t line) {
    check_width(cells);
    entries_.push_back({number_of(cell_of(cells, columns_.from, "from")),
                        number_of(cell_of(cells, columns_.to, "to")),
                        rates_.read(cell_of(cells, columns_.rate, "rate")), line});
    // The entries double as they grow, and are copied into the rows at the end.
    file_->check_memory(static_cast<double>(name_bytes_ + 3 * sizeof(Entry) * entries_.size()));
    if (may_be_split(cells) && !first_split_) first_split_ = line;
    // A column of numbers beside the rates is no sign of it, unless it stands beside a zero.
    splits_are_likely_ |=
        may_be_split(cells) ? cells[columns_.rate] == "0" : !has_digits_next(cells);
  }

  void finish(StoredChain& chain) && {
    if (entries_.empty()) throw Damage("the file ends where the transitions should follow");
    rates_.settle(*file_, entries_);
    if (std::ranges::all_of(names_, is_whole_number)) order_by_size();
    RowBuilder rows(*file_, names_.size(), entries_.size());
    rows.add(entries_);
    std::move(rows).finish(names_.size(), chain);
    chain.state_names = std::move(names_);
    if (!first_split_ || !splits_are_likely_) return;
    chain.notices.push_back(
        fmt::format("{}:{}: the digits after the rate were taken for the next cell; a decimal "
                    "comma needs quotes",
                    file_->name(), *first_split_));
  }

 private:
  static const std::string& cell_of(const CsvCells& cells, std::size_t column, const char* title) {
    if (column < cells.size() && !cells[column].empty()) return cells[column];
    throw Damage(fmt::format(
        "the cell '{}' is empty; each row below the header needs from, to and rate", title));
  }

  bool has_digits_next(const CsvCells& cells) const {
    const std::size_t next = columns_.rate + 1;
    return next < cells.size() && !cells[next].empty() && is_digit(cells[next].front());
  }

  /// Whether the rate and the next cell could be the halves of a number with a decimal comma.
  bool may_be_split(const CsvCells& cells) const {
    return columns_.separator == ',' && has_digits_next(cells) &&
           is_whole_number(cells[columns_.rate]);
  }

  void check_width(const CsvCells& cells) const {
    const CsvCells& header = columns_.header;
    const std::size_t width = header.empty() ? 3 : header.size();
    const std::size_t next = columns_.rate + 1;
    if (may_be_split(cells) && (cells.size() > width || header[next].empty())) {
      throw Damage(fmt::format(
          "{} looks like a rate with a decimal comma or a thousands separator, but commas part the "
          "cells here; write a plain number with a point",
          shown(cells[next - 1] + ',' + cells[next])));
    }
    for (std::size_t column = width; column < cells.size(); ++column) {
      if (cells[column].empty()) continue;
      throw Damage(
          fmt::format("{} lies beyond the table's {} columns; a name with {} in it needs quotes",
                      shown(cells[column]), width, shown({&columns_.separator, 1})));
    }
  }

  StateIndex number_of(const std::string& name) {
    const auto [found, is_new] = numbers_.try_emplace(name, static_cast<StateIndex>(names_.size()));
    if (is_new) {
      check_state_count(names_.size() + 1);
      names_.push_back(name);
      name_bytes_ += 2 * (name.size() + 3 * sizeof(std::string));
    }
    return found->second;
  }

  void order_by_size() {
    std::ranges::sort(names_, {},
                      [](std::string_view name) { return std::pair(name.size(), name); });
    std::vector<StateIndex> place(names_.size());
    for (StateIndex state = 0; state < names_.size(); ++state) {
      place[numbers_.at(names_[state])] = state;
    }
    for (Entry& entry : entries_) {
      entry.row = place[entry.row];
      entry.column = place[entry.column];
    }
  }

  const TextFile* file_;
  CsvColumns columns_;
  SheetRates rates_;
  std::vector<Entry> entries_;
  std::vector<std::string> names_;
  std::unordered_map<std::string, StateIndex> numbers_;
  std::size_t name_bytes_ = 0;
  std::optional<std::size_t> first_split_;
  bool splits_are_likely_ = false;
};

bool is_comment(const CsvCells& cells) {
  return cells.front().starts_with('#') &&
         std::all_of(cells.begin() + 1, cells.end(), [](const auto& cell) { return cell.empty(); });
}

/// A mistyped name makes a new state, and the file cannot tell that from one that was meant.
void note_likely_slips(const TextFile& file, StoredChain& chain) {
  const std::vector<std::string>& names = chain.state_names;
  const auto note = [&](const std::string& text) {
    chain.notices.push_back(fmt::format("{}: {}", file.name(), text));
  };
  std::vector<bool> is_entered(names.size());
  std::vector<std::size_t> never_left;
  for (std::size_t state = 0; state < names.size(); ++state) {
    for (const StateIndex target : chain.generator.targets(state)) is_entered[target] = true;
    if (chain.generator.targets(state).empty()) never_left.push_back(state);
  }
  if (!never_left.empty()) {
    note(fmt::format(
        "no row leaves the state '{}'{}; check its spelling unless it is meant to absorb",
        names[never_left.front()],
        never_left.size() == 1 ? "" : fmt::format(", nor {} more", never_left.size() - 1)));
  }
  if (const auto found = std::ranges::find(is_entered, false); found != is_entered.end()) {
    note(fmt::format("no row enters the state '{}'; check its spelling unless it is a start",
                     names[found - is_entered.begin()]));
  }
  std::unordered_map<std::string, std::string_view> spellings;
  for (const std::string& name : names) {
    const auto [first, is_new] = spellings.try_emplace(lower_case(name), name);
    if (is_new) continue;
    note(fmt::format("'{}' and '{}' are taken as two states", first->second, name));
    break;
  }
  if (chain.has_parallel_transitions) note("rows with the same from and to were added up");
}

}  // namespace

void read_csv_chain(TextFile& file, StoredChain& chain) {
  CsvRows rows(file);
  const CsvColumns columns = read_columns(file, rows);
  if (columns.header.empty()) {
    chain.notices.push_back(fmt::format(
        "{}: there is no header, so the columns were taken as from, to and rate", file.name()));
  }
  TransitionTable table(file, columns);
  while (const std::optional<CsvCells> cells = rows.next_row(columns.separator)) {
    try {
      if (!is_comment(*cells)) table.add(*cells, rows.line());
    } catch (const Damage& damage) {
      file.fail_at(rows.line(), damage.what());
    }
  }
  std::move(table).finish(chain);
  chain.may_be_discrete_time = all_rows_add_up_to_one(chain);
  note_likely_slips(file, chain);
  if (chain.states() > most_labelled_states) return;
  for (StateIndex state = 0; state < chain.states(); ++state) {
    chain.labels.push_back({chain.state_names[state], {state}});
  }
}

}  // namespace sojourn::io
