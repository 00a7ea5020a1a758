#include "engine/io/csv_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <unordered_map>
#include <utility>

#include "engine/io/model_type.hpp"
#include "engine/io/name_forms.hpp"
#include "engine/io/row_builder.hpp"
#include "engine/io/sheet_rates.hpp"
#include "engine/io/state_names.hpp"

namespace sojourn::io {
namespace {

class TransitionTable {
 public:
  TransitionTable(const TextFile& file, const CsvGrid& grid, CsvColumns columns)
      : file_(&file), columns_(std::move(columns)), rates_(grid.separator()), held_(grid.bytes()) {
    file.check_memory(held_ + static_cast<double>(2 * sizeof(Entry) * grid.size()));
    entries_.reserve(grid.size());
  }

  /// Throws Damage.
  void add(const CsvCells& cells, std::size_t line) {
    check_width(cells);
    entries_.push_back({names_.number_of(cell_of(cells, columns_.from, "from")),
                        names_.number_of(cell_of(cells, columns_.to, "to")),
                        rates_.read(cell_of(cells, columns_.rate, "rate")), line});
    // The entries are copied into the rows at the end.
    file_->check_memory(held_ + names_.bytes() +
                        static_cast<double>(2 * sizeof(Entry) * entries_.capacity()));
    note_split(cells, line);
  }

  void finish(Chain& chain) && {
    if (entries_.empty()) throw Damage("the file ends where the transitions should follow");
    rates_.settle(*file_, entries_);
    std::move(names_).settle(*file_, entries_, chain);
    const std::size_t states = chain.state_names.size();
    RowBuilder rows(*file_, states, entries_.size());
    rows.add(entries_);
    std::move(rows).finish(states, chain);
    if (!first_split_ || (has_numbers_next_ && !splits_are_likely_)) return;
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

  /// Only digits beside a rate that has its own decimals show that the next column holds numbers.
  void note_split(const CsvCells& cells, std::size_t line) {
    if (may_be_split(cells)) {
      if (!first_split_) first_split_ = line;
      splits_are_likely_ |= cells[columns_.rate] == "0";
    } else {
      (has_digits_next(cells) ? has_numbers_next_ : splits_are_likely_) = true;
    }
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

  const TextFile* file_;
  CsvColumns columns_;
  SheetRates rates_;
  double held_;
  std::vector<Entry> entries_;
  StateNames names_;
  std::optional<std::size_t> first_split_;
  bool has_numbers_next_ = false;
  bool splits_are_likely_ = false;
};

/// Tells a row that is commented out from one whose first cell merely begins like a comment, as
/// that of a state named "#1" does.
class CommentRows {
 public:
  CommentRows(const CsvGrid& grid, const CsvColumns& columns)
      : columns_(&columns), starts_with_state_(columns.from == 0 || columns.to == 0) {
    std::size_t marked = 0;
    for (std::size_t i = 0; i < grid.size(); ++i) {
      marked += after_comment_mark(grid.first_cell(i)) ? 1 : 0;
    }
    for (std::size_t i = 0; marked > 0 && i < grid.size(); ++i) {
      const CsvCells cells = grid.row(i);
      if (!columns.is_like_a_transition(cells)) continue;
      const bool is_marked = after_comment_mark(cells.front()).has_value();
      all_are_marked_ &= is_marked;
      for (const std::size_t column : {columns.from, columns.to}) {
        if (column == 0 && is_marked) continue;
        states_.insert(canonical_name(cells[column]));
        has_marked_states_ |= after_comment_mark(cells[column]).has_value();
      }
    }
  }

  bool is_comment(const CsvCells& cells) const {
    const std::optional<std::string_view> rest = after_comment_mark(cells.front());
    if (!rest) return false;
    if (starts_with_state_ && is_state(cells.front())) return false;
    if (!columns_->is_like_a_transition(cells)) return true;
    if (!starts_with_state_) return !all_are_marked_;
    return is_state(*rest) || !(has_marked_states_ || all_are_marked_);
  }

 private:
  bool is_state(std::string_view name) const { return states_.contains(canonical_name(name)); }

  const CsvColumns* columns_;
  bool starts_with_state_;
  /// The names in the cells that cannot hold a comment's mark.
  std::set<std::string> states_;
  bool has_marked_states_ = false;
  bool all_are_marked_ = true;
};

/// These begin like comments, but a row that has one has lost a value.
void refuse_formula_errors(const CsvCells& cells) {
  constexpr std::array errors{"#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"};
  if (std::ranges::find(errors, cells.front()) == errors.end()) return;
  throw Damage(fmt::format("{} is a spreadsheet's error; mend the formula or remove the row",
                           shown(cells.front())));
}

/// A mistyped name makes a new state, and the file cannot tell that from one that was meant.
void note_likely_slips(const TextFile& file, Chain& chain) {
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
    const auto [first, is_new] = spellings.try_emplace(folded_name(name), name);
    if (is_new) continue;
    note(fmt::format("'{}' and '{}' are taken as two states", first->second, name));
    break;
  }
  if (chain.has_parallel_transitions) note("rows with the same from and to were added up");
}

}  // namespace

void read_csv_list(const TextFile& file, const CsvGrid& grid, const CsvColumns& columns,
                   Chain& chain) {
  const CommentRows comments(grid, columns);
  TransitionTable table(file, grid, columns);
  std::vector<std::size_t> left_out;
  for (std::size_t i = 0; i < grid.size(); ++i) {
    const CsvCells cells = grid.row(i);
    try {
      if (!comments.is_comment(cells)) {
        table.add(cells, grid.line(i));
        continue;
      }
      refuse_formula_errors(cells);
      if (columns.is_like_a_transition(cells)) left_out.push_back(grid.line(i));
    } catch (const Damage& damage) {
      file.fail_at(grid.line(i), damage.what());
    }
  }
  std::move(table).finish(chain);
  if (!left_out.empty()) {
    chain.notices.push_back(
        fmt::format("{}:{}: this transition is commented out{}", file.name(), left_out.front(),
                    left_out.size() == 1 ? "" : fmt::format(", and {} more", left_out.size() - 1)));
  }
  chain.may_be_discrete_time = all_rows_add_up_to_one(chain);
  note_likely_slips(file, chain);
}

}  // namespace sojourn::io
