#include "engine/io/csv_matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "engine/io/matrix_meaning.hpp"
#include "engine/io/model_type.hpp"
#include "engine/io/name_forms.hpp"
#include "engine/io/row_builder.hpp"
#include "engine/io/sheet_rates.hpp"

namespace sojourn::io {
namespace {

class MatrixReader {
 public:
  MatrixReader(const TextFile& file, const CsvGrid& grid, const MatrixLayout& layout)
      : file_(file), grid_(grid), layout_(layout), rates_(grid.separator()) {}

  MatrixReading read() && {
    name_states();
    for (std::size_t k = 0; k < layout_.rows.size(); ++k) {
      try {
        read_row(k);
      } catch (const Damage& damage) {
        file_.fail_at(line_of(k), damage.what());
      }
    }
    rates_.settle(file_, entries_);
    for (std::size_t k = 0; k < entries_.size(); ++k) entries_[k].value /= divisors_[k];
    scale_per_cent();
    refuse_totals();
    if (layout_.rows.size() < layout_.states) add_absorbing_states();

    RowBuilder rows(file_, layout_.states, entries_.size());
    rows.add(entries_);
    std::move(rows).finish(layout_.states, chain_);
    const bool is_transposed = interpret_matrix(
        {.name = file_.name(), .check_memory = [&](double bytes) { file_.check_memory(bytes); }},
        chain_);
    return {std::move(chain_), is_transposed};
  }

 private:
  std::size_t line_of(std::size_t k) const { return grid_.line(layout_.rows[k]); }

  void notify(std::string_view text) {
    chain_.notices.push_back(fmt::format("{}: {}", file_.name(), text));
  }

  void name_states() {
    std::vector<std::string>& names = chain_.state_names;
    names = layout_.top.empty() ? layout_.side : layout_.top;
    while (names.size() < layout_.states) names.push_back(std::to_string(names.size()));
    states_of_rows_.resize(layout_.rows.size());
    std::iota(states_of_rows_.begin(), states_of_rows_.end(), StateIndex{0});
    if (!layout_.top.empty() && !layout_.side.empty()) {
      match_rows_to_columns();
    } else if (std::ranges::all_of(names, is_like_a_number)) {
      notify(fmt::format("read as {}; its first state is '{}'", layout_.description(), names[0]));
    }
    std::set<std::string> seen;
    for (const std::string& name : names) {
      if (name.empty()) file_.fail("a state of the matrix has no name; name all of them or none");
      if (seen.insert(canonical_name(name)).second) continue;
      file_.fail(fmt::format("two states of the matrix are named '{}'; rename one", name));
    }
  }

  void match_rows_to_columns() {
    const std::vector<std::string>& top = layout_.top;
    const std::vector<std::string>& side = layout_.side;
    std::vector<std::string> folded(top.size());
    std::ranges::transform(top, folded.begin(), folded_name);
    // A header is often typed in other letter case than the rows.
    const auto column_of = [&](const std::string& name) {
      const std::optional<std::size_t> column = find_name(top, name);
      const bool is_clear = std::ranges::count(folded, folded_name(name)) == 1;
      return column || !is_clear ? column : find_name(folded, folded_name(name));
    };
    const auto resembles_a_column = [&](const std::string& name) {
      return find_name(folded, folded_name(name)).has_value();
    };
    if (layout_.may_match_by_place && side.size() == top.size() &&
        std::ranges::none_of(side, resembles_a_column)) {
      if (!std::ranges::all_of(side, is_like_a_number)) chain_.state_names = side;
      return notify("the rows and the columns have other names, so they were matched in order");
    }
    std::vector<bool> has_row(top.size());
    for (std::size_t k = 0; k < side.size(); ++k) {
      const std::optional<std::size_t> state = column_of(side[k]);
      if (!state) {
        file_.fail_at(line_of(k), fmt::format("the row '{}' has no column of that name; a matrix "
                                              "needs the same names on both sides",
                                              side[k]));
      }
      if (has_row[*state]) {
        file_.fail_at(line_of(k), fmt::format("the state '{}' has a row already", side[k]));
      }
      has_row[*state] = true;
      if (!find_name(top, side[k])) chain_.state_names[*state] = side[k];
      states_of_rows_[k] = static_cast<StateIndex>(*state);
    }
  }

  void read_row(std::size_t k) {
    const CsvCells cells = grid_.row(layout_.rows[k]);
    const std::size_t end = layout_.first_column + layout_.states;
    if (cells.size() < end || filled_width(cells) > end) {
      throw Damage(fmt::format("the row has {} cells, but the matrix needs {}", cells.size(), end));
    }
    const StateIndex from = states_of_rows_[k];
    for (StateIndex to = 0; to < layout_.states; ++to) {
      const std::string& text = cells[layout_.first_column + to];
      if (text == "0" || is_blank_entry(text)) continue;
      const SignedCell cell(text);
      const double size = rates_.read(cell.digits);
      if (cell.is_negative && size > 0 && to != from) {
        throw Damage(fmt::format("the entry {} is negative, but not on the diagonal", shown(text)));
      }
      entries_.push_back({from, to, size, line_of(k)});
      divisors_.push_back((cell.is_negative ? -1.0 : 1.0) * (cell.is_per_cent ? 100 : 1));
    }
    // The entries double as they grow, and are copied into the rows at the end.
    file_.check_memory(grid_.bytes() + static_cast<double>(3 * sizeof(Entry) * entries_.size()));
  }

  template <class Weight>
  bool all_rows_add_up_to(double wanted, const Weight& weight_of) const {
    std::vector<double> sums(layout_.states);
    std::vector<double> sizes(layout_.states);
    for (const Entry& entry : entries_) {
      sums[entry.row] += weight_of(entry) * entry.value;
      sizes[entry.row] += std::abs(entry.value);
    }
    return std::ranges::all_of(states_of_rows_, [&](StateIndex state) {
      return std::abs(sums[state] - wanted) <= sum_tolerance * sizes[state];
    });
  }

  bool all_rows_add_up_to(double wanted) const {
    return all_rows_add_up_to(wanted, [](const Entry&) { return 1; });
  }

  /// Without a diagonal the entries could be rates, which have the same stationary distribution.
  void scale_per_cent() {
    const auto stays = [](const Entry& entry) {
      return entry.row == entry.column && entry.value > 0;
    };
    if (std::ranges::none_of(entries_, stays) || !all_rows_add_up_to(100)) return;
    for (Entry& entry : entries_) entry.value /= 100;
    notify("the rows add up to 100, so the entries were read as per cent");
  }

  /// A state's column can equal the sum of the others by chance. So if the last column has a row,
  /// only its name shows that it holds totals.
  void refuse_totals() const {
    const std::size_t last = layout_.states - 1;
    const std::string& name = chain_.state_names.back();
    const bool has_row = std::ranges::count(states_of_rows_, last) > 0;
    constexpr std::array titles{"all", "grand total", "sum", "total", "totals"};
    if (has_row ? std::ranges::count(titles, folded_name(name)) == 0 : all_rows_add_up_to(1))
      return;
    const auto less_the_last = [&](const Entry& entry) {
      if (entry.row == last) return 0;
      return entry.column == last ? -1 : 1;
    };
    if (!all_rows_add_up_to(0, less_the_last)) return;
    file_.fail(fmt::format("the column '{}' looks like the totals of the rows; remove it{}", name,
                           has_row ? " and its row, or rename it if it is a state"
                                   : ", or give it a row of zeros if it is a state"));
  }

  /// A cross table has no rows for the states that were never left.
  void add_absorbing_states() {
    std::vector<bool> has_row(layout_.states);
    for (const StateIndex state : states_of_rows_) has_row[state] = true;
    const bool is_stochastic = all_rows_add_up_to(1);
    std::vector<std::string_view> absorbing;
    for (StateIndex state = 0; state < layout_.states; ++state) {
      if (has_row[state]) continue;
      absorbing.push_back(layout_.top[state]);
      if (is_stochastic) entries_.push_back({state, state, 1});
    }
    notify(fmt::format(
        "the state '{}' has no row{}; such states are taken as absorbing", absorbing.front(),
        absorbing.size() == 1 ? "" : fmt::format(", nor have {} more", absorbing.size() - 1)));
  }

  const TextFile& file_;
  const CsvGrid& grid_;
  const MatrixLayout& layout_;
  SheetRates rates_;
  Chain chain_;
  std::vector<StateIndex> states_of_rows_;
  std::vector<Entry> entries_;
  /// Signs and per cent apply only once the decimal marks are settled.
  std::vector<double> divisors_;
};

}  // namespace

MatrixReading read_csv_matrix(const TextFile& file, const CsvGrid& grid,
                              const MatrixLayout& layout) {
  return MatrixReader(file, grid, layout).read();
}

}  // namespace sojourn::io
