// Putting users' text on a terminal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sojourn {

/// Spells out control characters, which could otherwise move the cursor or reorder a line.
std::string printable(std::string_view text);

using Cells = std::vector<std::string>;

/// Lays out lines of cells in columns, made printable.
std::string align_columns(std::vector<Cells> lines);

}  // namespace sojourn
