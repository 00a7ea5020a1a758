#include "engine/io/csv_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <utility>

namespace sojourn::io {
namespace {

constexpr std::size_t most_title_lines = 100;

using Positions = std::vector<std::size_t>;

/// The cells that are the first of these words, or else all that begin with any, as `Rate (1/h)`
/// does.
Positions columns_called(const CsvCells& cells, std::initializer_list<std::string_view> words) {
  Positions plain;
  Positions similar;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const std::string title = lower_case(cells[column]);
    const std::string first_word = title.substr(0, title.find_first_of(" \n_-([/:"));
    if (title == *words.begin()) plain.push_back(column);
    if (std::ranges::count(words, first_word) > 0) similar.push_back(column);
  }
  return plain.empty() ? similar : plain;
}

std::optional<CsvColumns> as_header(const TextFile& file, std::size_t line, CsvCells cells,
                                    char separator) {
  const Positions from = columns_called(cells, {"from", "source", "src", "origin"});
  const Positions to = columns_called(cells, {"to", "target", "destination", "dest", "dst"});
  const Positions rate = columns_called(cells, {"rate", "rates", "intensity"});
  if (from.empty() || to.empty() || rate.empty()) return std::nullopt;
  for (const Positions& found : {from, to, rate}) {
    if (found.size() == 1) continue;
    file.fail_at(line, fmt::format("the columns {} and {} may mean the same; rename one",
                                   shown(cells[found[0]]), shown(cells[found[1]])));
  }
  return CsvColumns{separator, from.front(), to.front(), rate.front(), std::move(cells)};
}

bool is_like_a_rate(std::string_view cell) {
  return !cell.empty() && cell.find_first_not_of("0123456789.,eE+-/") == std::string_view::npos &&
         std::ranges::any_of(cell, is_digit) && std::ranges::count(cell, '-') < 2 &&
         std::ranges::count(cell, '/') < 2 && std::ranges::count(cell, '.') < 2;
}

struct TitleLines {
  std::size_t first;
  std::size_t count;
};

/// Sorting a sheet can move its header down among the rows, which must not pass for a title.
void refuse_transitions_above(const TextFile& file, CsvRows& rows, TitleLines title,
                              const CsvColumns& columns) {
  for (std::size_t index = 0; index < title.count; ++index) {
    const CsvCells cells =
        split_cells(*rows.look_ahead(index), columns.separator).value_or(CsvCells());
    if (cells.size() <= std::max({columns.from, columns.to, columns.rate})) continue;
    if (cells[columns.from].empty() || cells[columns.to].empty()) continue;
    if (!is_like_a_rate(cells[columns.rate])) continue;
    file.fail_at(title.first + index,
                 "this looks like a transition, but stands above the header; move or remove it");
  }
}

/// Those that may part the cells: one, if the first line says `sep=`.
std::string take_separators(CsvRows& rows) {
  const std::string* first = rows.look_ahead(0);
  if (first == nullptr) throw Damage("the file is empty");
  const std::string line =
      lower_case(std::string_view(*first).substr(first->starts_with('"') ? 1 : 0));
  if (!line.starts_with("sep=") || line.size() < 5) return "\t;,|";
  rows.skip_lines(1);
  return line.substr(4, 1);
}

std::optional<CsvColumns> without_header(CsvRows& rows, std::string_view separators) {
  for (std::size_t index = 0; index < most_title_lines; ++index) {
    const std::string* line = rows.look_ahead(index);
    if (line == nullptr) break;
    if (Fields(*line).empty()) continue;
    for (const char separator : separators) {
      const CsvCells cells = split_cells(*line, separator).value_or(CsvCells());
      if (cells.size() == 3 && is_like_a_rate(cells[2])) {
        return CsvColumns{separator};
      }
    }
    break;
  }
  return std::nullopt;
}

}  // namespace

CsvColumns read_columns(const TextFile& file, CsvRows& rows) {
  const std::string separators = take_separators(rows);
  const std::size_t first_line = separators.size() == 1 ? 2 : 1;
  for (std::size_t index = 0; index < most_title_lines; ++index) {
    const std::string* line = rows.look_ahead(index);
    if (line == nullptr) break;
    for (const char separator : separators) {
      const CsvCells cells = split_cells(*line, separator).value_or(CsvCells());
      const std::optional<CsvColumns> header =
          as_header(file, first_line + index, cells, separator);
      if (!header) continue;
      refuse_transitions_above(file, rows, {first_line, index}, *header);
      rows.skip_lines(index + 1);
      return *header;
    }
  }
  if (const std::optional<CsvColumns> plain = without_header(rows, separators)) return *plain;
  file.fail_at(first_line,
               fmt::format("expected a header with the columns from, to and rate in the first {} "
                           "lines, with commas, semicolons or tabs between them",
                           most_title_lines));
}

}  // namespace sojourn::io
