#include "study/point.hpp"

#include <fmt/format.h>

#include <cmath>

#include "study/input/assignment.hpp"
#include "study/input/field.hpp"
#include "study/model.hpp"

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

void assign_joined(Node& document, std::string_view keys, const Node& value) {
  constexpr std::string_view joint = " & ";
  constexpr std::string_view inverse = "1/";
  const std::size_t end = keys.find(joint);
  std::string_view key = trimmed(keys.substr(0, end));
  Node own = value;
  if (key.starts_with(inverse) && value.kind == Node::Kind::number) {
    key.remove_prefix(inverse.size());
    own.number = 1 / value.number;
  }
  assign(document, key, own);
  if (end != std::string_view::npos)
    assign_joined(document, keys.substr(end + joint.size()), value);
}

}  // namespace

Node number_node(double number, const std::string& origin) {
  return {.kind = Node::Kind::number, .origin = origin, .number = number};
}

Node with_point(Node document, const Point& point) {
  for (const Setting& setting : point) assign_joined(document, setting.key, setting.value);
  return document;
}

std::string describe(const Point& point) {
  std::vector<std::string> settings;
  settings.reserve(point.size());
  for (const Setting& setting : point)
    settings.push_back(setting.key + "=" + text_of(setting.value));
  return fmt::format("{}", fmt::join(settings, " "));
}

bool is_whole_key(const Node& document, const std::string& key, const Node& typical) {
  // Only the model's reader knows, so it is offered a fraction, and no time to solve anything.
  const std::string origin = typical.origin + " ";
  const double fraction = std::floor(std::fmod(typical.number, 1e9)) + 0.5;
  const Node trial = with_point(document, {{key, number_node(fraction, origin)}});
  try {
    load_model(trial, {{.deadline = Clock::now()}});
  } catch (const FractionError& error) {
    return error.origin() == origin;
  } catch (const std::runtime_error&) {
    // Any other fault shows again when the model is loaded in earnest.
    return false;
  }
  return false;
}

}  // namespace sojourn
