#include "study/output/json_line.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "study/output/formats.hpp"

namespace sojourn {

JsonLine& JsonLine::raw(std::string_view key, std::string_view json) {
  if (std::exchange(is_open_, true)) {
    text_ += ",\"";
  } else {
    text_ = "{\"";
  }
  text_.append(key).append("\":").append(json);
  return *this;
}

JsonLine& JsonLine::text(std::string_view key, std::string_view value) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (!std::ranges::all_of(value, is_plain)) return raw(key, text_as_json(value));
  raw(key, "\"").text_.append(value).push_back('"');
  return *this;
}

JsonLine& JsonLine::text_or_null(std::string_view key, std::string_view value) {
  return value.empty() ? raw(key, "null") : text(key, value);
}

JsonLine& JsonLine::number(std::string_view key, std::optional<double> value) {
  if (!value) return raw(key, "null");
  append_json_number(raw(key, "").text_, *value);
  return *this;
}

JsonLine& JsonLine::flag(std::string_view key, std::optional<bool> value) {
  if (!value) return raw(key, "null");
  return raw(key, *value ? "true" : "false");
}

std::string_view JsonLine::finish() {
  is_open_ = false;
  return text_ += '}';
}

void append_json_number(std::string& json, double number) {
  if (!std::isfinite(number)) {
    json += "null";
    return;
  }
  std::array<char, 32> room{};
  const std::string_view digits(room.data(),
                                fmt::format_to(room.data(), FMT_COMPILE("{}"), number));
  json += digits;
  if (std::ranges::none_of(digits, [](char c) { return c == '.' || c == 'e'; })) json += ".0";
}

}  // namespace sojourn
