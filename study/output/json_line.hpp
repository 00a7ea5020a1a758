#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sojourn {

/// Builds a JSON object on one line, for the lists that are too long for a tree of each item.
class JsonLine {
 public:
  /// `json` is taken as it is.
  JsonLine& raw(std::string_view key, std::string_view json);
  JsonLine& text(std::string_view key, std::string_view value);
  /// These give null for what is empty, or not finite.
  JsonLine& text_or_null(std::string_view key, std::string_view value);
  JsonLine& number(std::string_view key, std::optional<double> value);
  JsonLine& flag(std::string_view key, std::optional<bool> value);

  /// Valid until the next object is begun, by adding to this one.
  std::string_view finish();

 private:
  std::string text_;
  bool is_open_ = false;
};

/// With a point or an exponent, so that readers take it for a real number.
void append_json_number(std::string& json, double number);

}  // namespace sojourn
