#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>
#include <span>

#include "engine/io/csv_matrix.hpp"
#include "engine/io/name_forms.hpp"
#include "engine/io/sheet_rates.hpp"

namespace sojourn::io {
namespace {

using Names = std::span<const std::string>;

bool is_entry(std::string_view cell) { return is_blank_entry(cell) || is_like_a_number(cell); }

std::size_t first_filled(const CsvCells& cells) {
  return std::ranges::find_if_not(cells, &std::string::empty) - cells.begin();
}

/// Whether the names count up from 0 or from 1.
bool is_index(Names names) {
  const std::size_t first = !names.empty() && numeric_name(names.front()) == "1" ? 1 : 0;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (numeric_name(names[k]) != std::to_string(first + k)) return false;
  }
  return true;
}

/// Numbers can be names if they all differ, and are not a row of probabilities.
bool may_be_names(Names cells) {
  const auto is_fraction = [](const std::string& cell) {
    return numeric_name(cell).value_or("").starts_with("0.");
  };
  const auto is_probability = [&](const std::string& cell) {
    return is_fraction(cell) || numeric_name(cell) == "0" || numeric_name(cell) == "1";
  };
  return std::ranges::none_of(cells, is_blank_entry) &&
         std::set(cells.begin(), cells.end()).size() == cells.size() &&
         !(std::ranges::all_of(cells, is_probability) && std::ranges::any_of(cells, is_fraction));
}

/// The rows that are no comments. A marked row stays if it names the columns, as one with "#" in
/// its corner does, or if it belongs to a column whose name has the mark too.
std::vector<std::size_t> rows_without_comments(const CsvGrid& grid) {
  std::vector<std::size_t> rows;
  CsvCells header;
  for (std::size_t i = 0; i < grid.size(); ++i) {
    const std::string_view first = grid.first_cell(i);
    const std::optional<std::string_view> rest = after_comment_mark(first);
    if (header.empty()) {
      CsvCells cells = grid.row(i);
      const bool names_next_row = rest && !is_like_a_number(*rest) && i + 1 < grid.size() &&
                                  find_name(Names(cells).subspan(1), grid.first_cell(i + 1));
      if (rest && !names_next_row) continue;
      if (filled_width(cells) > 1) header = std::move(cells);
    } else if (rest && !find_name(header, first)) {
      continue;
    }
    rows.push_back(i);
  }
  return rows;
}

/// The block of numbers in a table, with whatever stands in its first column and above it.
class Block {
 public:
  explicit Block(const CsvGrid& grid) : grid_(&grid), rows_(rows_without_comments(grid)) {
    // A few damaged entries must not make a row pass for the header.
    const auto has_entries = [&](std::size_t row) {
      const CsvCells cells = grid.row(row);
      const Names rest = Names(cells).subspan(first_filled(cells) + 1);
      const auto words = std::ssize(rest) - std::ranges::count_if(rest, is_entry);
      if (words > 0) return std::ranges::count_if(rest, is_like_a_number) > words;
      return cells.size() > 1 && std::ranges::any_of(cells, is_like_a_number);
    };
    auto first = std::ranges::find_if(rows_, has_entries);
    // R writes no corner, so a row of numbers that is one cell short holds the names.
    if (rows_.end() - first > 1 && grid.row(first[0]).size() + 1 == grid.row(first[1]).size()) {
      ++first;
    }
    if (first != rows_.begin()) above_ = grid.row(first[-1]);
    rows_.erase(rows_.begin(), first);
    measure();
  }

  std::vector<MatrixLayout> layouts() const {
    if (rows_.empty() || width_ < 2) return {};
    return has_header() ? below_header() : within_block();
  }

 private:
  void measure() {
    std::size_t right = 0;
    for (const std::size_t row : rows_) {
      const CsvCells cells = grid_->row(row);
      left_ = std::min(left_, first_filled(cells));
      right = std::max(right, filled_width(cells));
    }
    if (rows_.empty()) return;
    width_ = right - left_;
    above_ = part_of(above_, left_, std::max(filled_width(above_), left_) - left_);
    for (const std::size_t row : rows_) {
      const CsvCells cells = part_of(grid_->row(row), left_, width_);
      has_blank_diagonal_ &= side_.size() >= width_ || is_blank_entry(cells[side_.size()]);
      side_.push_back(cells.front());
    }
  }

  static CsvCells part_of(CsvCells cells, std::size_t first, std::size_t count) {
    cells.resize(first + count);
    cells.erase(cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(first));
    return cells;
  }

  /// Any other row above the numbers is a title.
  bool has_header() const {
    return above_.size() > 1 && (above_.size() + 1 >= width_ || find_name(above_, side_.front()));
  }

  std::vector<MatrixLayout> below_header() const {
    const bool has_corner = above_.size() >= width_;
    if (has_corner && rows_.size() == above_.size() && !above_.front().empty() &&
        std::ranges::any_of(side_, is_entry)) {
      return {{rows_, left_, above_.size(), above_}};
    }
    const CsvCells top(above_.begin() + (has_corner ? 1 : 0), above_.end());
    if (rows_.size() > top.size() && !find_name(top, side_.front())) return {};
    return {{rows_, left_ + 1, top.size(), top, side_, !has_corner || above_.front().empty()}};
  }

  /// The first row, too, consists of numbers, which may be entries or names.
  std::vector<MatrixLayout> within_block() const {
    const CsvCells first = part_of(grid_->row(rows_.front()), left_, width_);
    const std::vector<std::size_t> below(rows_.begin() + 1, rows_.end());
    const CsvCells top(first.begin() + 1, first.end());
    const CsvCells side(side_.begin() + 1, side_.end());
    const bool has_text_beside = std::ranges::none_of(side, is_entry);
    const bool has_both = has_names_on_both_sides(top, side, has_text_beside);
    std::vector<MatrixLayout> found;
    if (has_both) found.push_back({below, left_ + 1, top.size(), top, side, has_text_beside});
    // One word among the numbers is a damaged entry, for which the matrix is then refused.
    if (rows_.size() == width_ && std::ranges::count_if(side_, is_entry) + 1 >= std::ssize(side_) &&
        (!has_both || is_like_a_number(first.front()) || has_blank_diagonal_)) {
      found.push_back({rows_, left_, width_});
    }
    if (rows_.size() == width_ + 1 && may_be_names(first)) {
      found.push_back({below, left_, width_, first});
    }
    if (rows_.size() + 1 == width_ && width_ > 2 && !has_both && may_be_names(side_)) {
      found.push_back({rows_, left_ + 1, rows_.size(), {}, side_});
    }
    return found;
  }

  bool has_names_on_both_sides(Names top, Names side, bool has_text_beside) const {
    if (top.size() < 2 || side.empty() || side.size() > top.size()) return false;
    const bool is_square = side.size() == top.size();
    const bool sides_agree = std::ranges::all_of(
        side, [&](const std::string& name) { return !name.empty() && find_name(top, name); });
    const std::string& corner = side_.front();
    if (is_like_a_number(corner)) return sides_agree && is_square && is_index(top);
    return (sides_agree && std::ranges::none_of(top, is_blank_entry)) ||
           (is_square && has_text_beside) ||
           (corner.empty() && is_index(top) && !has_blank_diagonal_);
  }

  const CsvGrid* grid_;
  std::vector<std::size_t> rows_;
  std::size_t left_ = std::numeric_limits<std::size_t>::max();
  std::size_t width_ = 0;
  CsvCells above_;
  CsvCells side_;
  bool has_blank_diagonal_ = true;
};

}  // namespace

std::string MatrixLayout::description() const {
  const char* names = top.empty() ? "without names" : "with names on top";
  if (!side.empty()) names = top.empty() ? "with names on the left" : "with names on both sides";
  return fmt::format("a {0} x {0} matrix {1}", states, names);
}

std::vector<MatrixLayout> matrix_layouts(const CsvGrid& grid) { return Block(grid).layouts(); }

}  // namespace sojourn::io
