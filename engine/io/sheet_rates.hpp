// Rates as spreadsheets show them: with a decimal point or comma, and with marks between thousands.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/io/text_file.hpp"

namespace sojourn::io {

/// A cell without the signs that an entry of a matrix may have around its digits.
struct SignedCell {
  explicit SignedCell(std::string_view cell);

  std::string_view digits;
  bool is_negative = false;
  bool is_per_cent = false;
};

/// Whether the cell is meant as a number, though it may be one that cannot be read.
bool is_like_a_number(std::string_view cell);

/// Reads one column, or all of a matrix. A number such as 1,500 can mean two things, so the others
/// must decide.
class SheetRates {
 public:
  /// `separator` is the one between the cells.
  explicit SheetRates(char separator) : separator_(separator) {}

  /// The rate of the next entry, which `settle` may still change. Throws Damage.
  double read(std::string_view cell);
  /// Takes all the entries that were read. Throws InputError if a rate remains ambiguous.
  void settle(const TextFile& file, std::span<Entry> entries) const;

 private:
  /// What the column shows of the point, or of the comma.
  struct Mark {
    bool is_decimal = false;
    bool parts_thousands = false;
    /// The entries in which it could be either.
    std::vector<std::size_t> doubtful;
    std::string first_doubtful;
  };

  Mark& mark(char c) { return c == '.' ? point_ : comma_; }
  std::string with_plain_point(std::string_view cell);

  char separator_;
  std::size_t entries_ = 0;
  Mark point_;
  Mark comma_;
};

}  // namespace sojourn::io
