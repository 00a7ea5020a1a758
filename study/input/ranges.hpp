// The values that a key is to take, as people type them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "study/input/document.hpp"

namespace sojourn {

/// More would only exhaust the memory, for the results of all points are kept.
inline constexpr std::size_t most_points = 100'000;

/// A range is written LOW:HIGH[:COUNT][:log].
struct Range {
  double low = 0;
  double high = 0;
  std::optional<std::size_t> count;
  bool is_logarithmic = false;
};

/// A finite number, or nothing.
std::optional<double> parse_number(std::string_view text);

/// These throw InputError, beginning with `origin`.
Range parse_range(std::string_view text, const std::string& origin);
std::size_t point_count(double number, const std::string& origin);

/// The TOML values between the commas that are not within brackets or quotes.
std::vector<Node> parse_values(std::string_view text, const std::string& origin);

}  // namespace sojourn
