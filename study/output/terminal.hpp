// Putting users' text on a terminal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "study/core/ordered_map.hpp"

namespace sojourn {

/// Spells out control characters, which could otherwise move the cursor or reorder a line.
std::string printable(std::string_view text);

using Cells = std::vector<std::string>;

/// Lays out lines of cells in columns, made printable.
std::string align_columns(std::vector<Cells> lines);

/// A table whose lines and columns have names, and stand in the order in which they first came.
class Grid {
 public:
  explicit Grid(std::string_view title) { columns_.at("", std::string(title)); }

  /// The reference is valid until another cell is asked for.
  std::string& cell(const std::string& line, const std::string& column);
  std::string text() &&;

 private:
  OrderedMap<std::string, std::string> columns_;
  OrderedMap<std::string, Cells> lines_;
};

}  // namespace sojourn
