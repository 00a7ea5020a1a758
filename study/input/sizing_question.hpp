#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sojourn {

struct Requirement {
  /// The text is as it was typed.
  std::string text;
  std::string measure;
  /// A part's name, or * for every part.
  std::string of;
  /// This is set if the measure must be at most the limit, and not at least.
  bool is_upper = true;
  double limit = 0;
};

struct SizingQuestion {
  std::string key;
  /// The option that gave the key and its range.
  std::string origin;
  double low = 0;
  double high = 0;
  bool is_integer = false;
  std::vector<Requirement> requirements;

  /// Narrows the range to whole numbers. Throws InputError unless it holds two.
  void restrict_to_integers();
};

/// Reads KEY=LOW:HIGH, and each MEASURE:OF<=X or MEASURE:OF>=X. Throws InputError.
SizingQuestion parse_sizing(std::string_view vary, const std::vector<std::string>& requirements);

}  // namespace sojourn
