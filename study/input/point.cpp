#include "study/input/point.hpp"

#include <fmt/format.h>

#include "engine/core/errors.hpp"
#include "study/input/assignment.hpp"

namespace sojourn {
namespace {

std::string text_of(const Node& value) {
  if (value.kind == Node::Kind::number) return fmt::format("{}", value.number);
  if (value.kind == Node::Kind::text) return value.text;
  std::vector<std::string> items;
  items.reserve(value.children.size());
  for (const Node& item : value.children) {
    items.push_back((item.key.empty() ? "" : item.key + "=") + text_of(item));
  }
  return value.kind == Node::Kind::list ? fmt::format("[{}]", fmt::join(items, ","))
                                        : fmt::format("{{{}}}", fmt::join(items, ","));
}

}  // namespace

Node number_node(double number, const std::string& origin) {
  return {.kind = Node::Kind::number, .origin = origin, .number = number};
}

std::vector<JoinedKey> split_joined(std::string_view keys) {
  constexpr std::string_view joint = " & ";
  constexpr std::string_view inverse = "1/";
  std::vector<JoinedKey> parts;
  while (true) {
    const std::size_t end = keys.find(joint);
    const std::string_view key = trimmed(keys.substr(0, end));
    const bool is_inverted = key.starts_with(inverse);
    parts.push_back({key.substr(is_inverted ? inverse.size() : 0), is_inverted});
    if (end == std::string_view::npos) return parts;
    keys.remove_prefix(end + joint.size());
  }
}

Node with_point(Node document, const Point& point) {
  for (const Setting& setting : point) {
    for (const auto& [key, is_inverted] : split_joined(setting.key)) {
      Node value = setting.value;
      if (is_inverted && value.kind != Node::Kind::number) {
        throw InputError(fmt::format("{}: only a number has an inverse", value.origin));
      }
      if (is_inverted) value.number = 1 / value.number;
      assign(document, key, value);
    }
  }
  return document;
}

std::string describe(const Point& point) {
  std::vector<std::string> settings;
  settings.reserve(point.size());
  for (const Setting& setting : point)
    settings.push_back(setting.key + "=" + text_of(setting.value));
  return fmt::format("{}", fmt::join(settings, " "));
}

std::string place_of(const Point& point) { return point.empty() ? "" : "at " + describe(point); }

}  // namespace sojourn
