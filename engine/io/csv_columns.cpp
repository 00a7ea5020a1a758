#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <utility>

#include "engine/io/csv_list.hpp"
#include "engine/io/sheet_rates.hpp"

namespace sojourn::io {
namespace {

constexpr std::size_t most_title_lines = 100;

using Positions = std::vector<std::size_t>;

/// Returns the cells that are the first of these words, or else all that begin with any of them, as
/// `Rate (1/h)` does.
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
    if (!columns.is_like_a_transition(cells) || after_comment_mark(cells.front())) continue;
    file.fail_at(title.first + index,
                 "this looks like a transition, but stands above the header; move or remove it");
  }
}

/// Returns the characters that may part the cells. There is only one if the first line says `sep=`.
std::string take_separators(CsvRows& rows) {
  const std::string* first = rows.look_ahead(0);
  if (first == nullptr) throw Damage("the file is empty");
  const std::string line =
      lower_case(std::string_view(*first).substr(first->starts_with('"') ? 1 : 0));
  if (!line.starts_with("sep=") || line.size() < 5) return "\t;,|";
  rows.skip_lines(1);
  return line.substr(4, 1);
}

/// Without a header, the separator is the one that leaves a number at the end of the most lines.
/// Comments are free text, so they count only if no other line has a number.
char likeliest_separator(CsvRows& rows, std::string_view separators) {
  const auto lines_with_numbers = [&](char separator) {
    std::size_t rows_with = 0;
    std::size_t comments_with = 0;
    for (std::size_t index = 0; index < most_title_lines; ++index) {
      const std::string* line = rows.look_ahead(index);
      if (line == nullptr) break;
      const CsvCells cells = split_cells(*line, separator).value_or(CsvCells());
      const std::size_t width = filled_width(cells);
      if (cells.size() < 2 || width == 0 || !is_like_a_number(cells[width - 1])) continue;
      ++(after_comment_mark(cells.front()) ? comments_with : rows_with);
    }
    return std::pair(rows_with, rows_with == 0 ? comments_with : 0);
  };
  return std::ranges::max(separators, {}, lines_with_numbers);
}

/// NumPy writes its header as a comment, which counts if `in_comments` is set.
std::optional<CsvColumns> take_header(const TextFile& file, CsvRows& rows,
                                      std::string_view separators, bool in_comments) {
  const std::size_t first_line = separators.size() == 1 ? 2 : 1;
  for (std::size_t index = 0; index < most_title_lines; ++index) {
    const std::string* line = rows.look_ahead(index);
    if (line == nullptr) break;
    const std::string_view text = in_comments ? after_comment_mark(*line).value_or("") : *line;
    for (const char separator : separators) {
      const CsvCells cells = split_cells(text, separator).value_or(CsvCells());
      std::optional<CsvColumns> header = as_header(file, first_line + index, cells, separator);
      if (!header) continue;
      refuse_transitions_above(file, rows, {first_line, index}, *header);
      rows.skip_lines(index + 1);
      return header;
    }
  }
  return std::nullopt;
}

}  // namespace

bool CsvColumns::is_like_a_transition(const CsvCells& cells) const {
  if (cells.size() <= std::max({from, to, rate})) return false;
  return !cells[from].empty() && !cells[to].empty() &&
         is_like_a_number(after_comment_mark(cells[rate]).value_or(cells[rate]));
}

CsvColumns read_columns(const TextFile& file, CsvRows& rows) {
  const std::string separators = take_separators(rows);
  for (const bool in_comments : {false, true}) {
    if (auto header = take_header(file, rows, separators, in_comments)) return std::move(*header);
  }
  return {likeliest_separator(rows, separators)};
}

}  // namespace sojourn::io
