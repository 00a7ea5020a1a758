// Sizes and times as people type them. Each function throws InputError with the rule that was
// broken.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sojourn {

struct Unit {
  std::string name;
  double size;
};

void refuse_decimal_comma(std::string_view text);

/// A positive number followed by one of the units. `expected` describes that for the message.
double parse_quantity(std::string_view text, const std::vector<Unit>& units,
                      std::string_view expected);

/// Reads a size such as 512M or 1.5GiB, in powers of 1024.
double parse_bytes(std::string_view text);

/// Reads a time such as 90, 500ms or 2h.
double parse_seconds(std::string_view text);

}  // namespace sojourn
