#include "study/input/quantities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "engine/core/errors.hpp"
#include "study/input/spelling.hpp"
#include "study/input/typing_slips.hpp"

namespace sojourn {

void refuse_decimal_comma(std::string_view text) {
  if (has_decimal_comma(text)) throw InputError("this looks like a decimal comma; write a point");
}

double parse_quantity(std::string_view text, const std::vector<Unit>& units,
                      std::string_view expected) {
  refuse_decimal_comma(text);
  double number = 0;
  text.remove_prefix(std::from_chars(text.data(), text.data() + text.size(), number).ptr -
                     text.data());
  if (text.starts_with(' ')) text.remove_prefix(1);
  const auto unit =
      std::ranges::find_if(units, [&](const Unit& u) { return same_keyword(u.name, text); });
  if (unit == units.end() || !std::isfinite(number) || number <= 0) {
    throw InputError(fmt::format("expected {}", expected));
  }
  return number * unit->size;
}

double parse_bytes(std::string_view text) {
  std::vector<Unit> units{{"", 1}, {"B", 1}};
  double size = 1;
  for (const std::string prefix : {"K", "M", "G", "T"}) {
    size *= 1024;
    units.insert(units.end(), {{prefix, size}, {prefix + "B", size}, {prefix + "iB", size}});
  }
  return parse_quantity(text, units, "a positive size, such as 512M or 4G");
}

double parse_seconds(std::string_view text) {
  return parse_quantity(text,
                        {{"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}},
                        "a positive time, such as 60s, 5m or 2h");
}

}  // namespace sojourn
