#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/io/csv_list.hpp"
#include "engine/io/csv_matrix.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/name_forms.hpp"

namespace sojourn::io {
namespace {

/// A label costs a solve as much memory as the distribution does, so only so many states get one
/// each.
constexpr std::size_t most_labelled_states = 200;

constexpr std::string_view how_to_choose =
    "write the header from,to,rate above a list of transitions, or the states' names above and "
    "beside a matrix";

/// A matrix of three columns has no more rows than this, with its names and a row of totals.
constexpr std::size_t most_rows_of_a_narrow_matrix = 5;

/// What the first two columns of a few rows look like if they are taken as from and to.
class ListEvidence {
 public:
  explicit ListEvidence(const std::vector<CsvCells>& rows) {
    const auto name_in = [](const std::string& cell) { return numeric_name(cell).value_or(cell); };
    std::set<std::pair<std::string, std::string>> pairs;
    for (const CsvCells& cells : rows) {
      const std::string from = name_in(cells[0]);
      const std::string to = name_in(cells[1]);
      const std::string rate = name_in(cells[2]);
      has_idle_rows_ |= from == to || rate.starts_with('-') || !pairs.emplace(from, to).second;
      has_negative_rates_ |= rate.starts_with('-');
      transitions_ += from != to && rate != "0" ? 1 : 0;
      const std::size_t joined = component_of(from);
      const std::size_t other = component_of(to);
      for (auto& [name, component] : components_) {
        if (component == other && rate != "0") component = joined;
      }
      for (const std::string& cell : {from, to, rate}) {
        are_probabilities_ &=
            cell == "0" || cell == "1" || cell.starts_with("0.") || !numeric_name(cell);
      }
      has_fractions_ |= from.starts_with("0.") || to.starts_with("0.");
    }
  }

  /// Whether each row adds a transition, and they all hang together.
  bool is_strong() const {
    const auto is_with_first = [&](const auto& state) {
      return state.second == components_.begin()->second;
    };
    return !has_idle_rows_ && !names_probabilities() &&
           std::ranges::all_of(components_, is_with_first);
  }

  /// Whether the states are numbered from 0 or from 1, without a gap.
  bool counts_states() const {
    const std::size_t first = components_.contains("0") ? 0 : 1;
    for (std::size_t k = 0; k < components_.size(); ++k) {
      if (!components_.contains(std::to_string(first + k))) return false;
    }
    return true;
  }

  /// Whether a program might have written it as a list, even with a self-loop or a rate of 0.
  bool is_plausible() const {
    return is_strong() || (counts_states() && transitions_ > 1 && !has_negative_rates_);
  }

  bool names_probabilities() const { return are_probabilities_ && has_fractions_; }

 private:
  std::size_t component_of(const std::string& name) {
    return components_.try_emplace(name, components_.size()).first->second;
  }

  std::map<std::string, std::size_t> components_;
  std::size_t transitions_ = 0;
  bool has_idle_rows_ = false;
  bool has_negative_rates_ = false;
  bool has_fractions_ = false;
  bool are_probabilities_ = true;
};

/// The first rows of a table that begins like a list without a header, and else none.
std::vector<CsvCells> start_of_list(const CsvGrid& grid, const CsvColumns& columns) {
  std::vector<CsvCells> rows;
  std::vector<CsvCells> marked;
  for (std::size_t i = 0; i < grid.size() && rows.size() <= most_rows_of_a_narrow_matrix; ++i) {
    CsvCells cells = grid.row(i);
    const bool is_marked = after_comment_mark(cells.front()).has_value();
    if (filled_width(cells) == 3 && columns.is_like_a_transition(cells)) {
      if (marked.size() <= most_rows_of_a_narrow_matrix || !is_marked) {
        (is_marked ? marked : rows).push_back(std::move(cells));
      }
    } else if (rows.empty() && !is_marked) {
      return {};
    }
  }
  return rows.empty() ? marked : rows;
}

/// The layouts in which the table is a chain, and what is wrong with the first other one.
struct MatrixReadings {
  MatrixReadings(const TextFile& file, const CsvGrid& grid, bool is_like_a_list) {
    for (const MatrixLayout& layout : matrix_layouts(grid)) {
      try {
        MatrixReading reading = read_csv_matrix(file, grid, layout);
        // The columns of a list such as 0,1,0.3 and 1,0,0.7 add up to 1 by chance.
        if (reading.is_transposed && is_like_a_list) continue;
        chain = std::move(reading.chain);
        valid.push_back(layout.description());
      } catch (const InputError& error) {
        if (!fault.empty()) continue;
        fault = fmt::format("{} (the table was taken for {}; a list needs the header from,to,rate)",
                            error.what(), layout.description());
      }
    }
  }

  std::vector<std::string> valid;
  Chain chain;
  std::string fault;
};

[[noreturn]] void refuse_shape(const TextFile& file, const CsvGrid& grid) {
  if (grid.size() == 0) file.fail("the table has no rows");
  file.fail_at(grid.line(0),
               fmt::format("expected a header with the columns from, to and rate, or a square "
                           "matrix, with commas, semicolons or tabs between the cells; but the "
                           "table has {} rows, and the last has {} cells",
                           grid.size(), filled_width(grid.row(grid.size() - 1))));
}

void read_without_header(const TextFile& file, const CsvGrid& grid, const CsvColumns& columns,
                         Chain& chain) {
  const std::vector<CsvCells> start = start_of_list(grid, columns);
  bool is_list = !start.empty();
  if (start.size() <= most_rows_of_a_narrow_matrix) {
    const ListEvidence list(start);
    // R's names above a 3 x 3 matrix begin like a list, but the rows below them are wider.
    const bool is_like_a_list = start.size() > 1 && list.is_plausible();
    MatrixReadings matrix(file, grid, is_like_a_list);
    if (!matrix.valid.empty()) {
      if (is_like_a_list) matrix.valid.emplace_back("a list of from, to and rate");
      if (matrix.valid.size() > 1) {
        file.fail(fmt::format("the table may be {}; {}", fmt::join(matrix.valid, ", or "),
                              how_to_choose));
      }
      chain = std::move(matrix.chain);
      return;
    }
    is_list = is_list && !list.names_probabilities() &&
              (matrix.fault.empty() || list.is_strong() || list.counts_states());
    if (!is_list && !matrix.fault.empty()) throw InputError(matrix.fault);
  }
  if (!is_list) refuse_shape(file, grid);
  chain.notices.push_back(fmt::format(
      "{}: there is no header, so the columns were taken as from, to and rate", file.name()));
  read_csv_list(file, grid, columns, chain);
}

}  // namespace

void read_csv_chain(TextFile& file, Chain& chain) {
  CsvRows rows(file);
  const CsvColumns columns = read_columns(file, rows);
  const CsvGrid grid(file, rows, columns.separator);
  (columns.header.empty() ? read_without_header : read_csv_list)(file, grid, columns, chain);
  if (chain.states() > most_labelled_states) return;
  for (StateIndex state = 0; state < chain.states(); ++state) {
    chain.labels.push_back({chain.state_names[state], {state}});
  }
}

}  // namespace sojourn::io
