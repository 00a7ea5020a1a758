#include "study/input/field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>

#include "study/input/typing_slips.hpp"

namespace sojourn {
namespace {

std::string_view name_of(Node::Kind kind) {
  constexpr std::array names{"a number",         "a text in quotes", "true or false",
                             "a date or a time", "a list",           "a table"};
  return names.at(static_cast<std::size_t>(kind));
}

}  // namespace

double Field::number() const {
  if (node_->kind == Node::Kind::text && has_decimal_comma(node_->text)) {
    fail(fmt::format("'{}' looks like a number with a decimal comma; write a point", node_->text));
  }
  expect(Node::Kind::number);
  if (!std::isfinite(node_->number)) fail(fmt::format("must be finite, but is {}", node_->number));
  return node_->number + 0.0;  // turns -0 into 0
}

std::uint32_t Field::count() const {
  const double value = number();
  if (value != std::floor(value)) fail(fmt::format("must be a whole number, but is {}", value));
  if (value < 0) fail(fmt::format("must not be negative, but is {}", value));
  if (value > std::numeric_limits<std::uint32_t>::max())
    fail(fmt::format("{} is too large", value));
  return static_cast<std::uint32_t>(value);
}

const std::string& Field::text() const {
  expect(Node::Kind::text);
  return node_->text;
}

std::size_t Field::keyword(std::string_view noun, const Words& choices) const {
  const std::string& typed = text();
  try {
    return choose(noun, typed, choices);
  } catch (const InputError& error) {
    fail(error.what());
  }
}

std::vector<Field> Field::items() const {
  expect(Node::Kind::list);
  std::vector<Field> fields;
  fields.reserve(node_->children.size());
  for (const Node& item : node_->children) {
    const std::string position = std::to_string(fields.size());
    fields.push_back(entry(item, item.name().empty() ? position : item.name()));
  }
  return fields;
}

void Field::allow_keys(const Words& keys) const {
  expect(Node::Kind::table);
  for (const Node& child : node_->children) {
    const auto is_child = [&](std::string_view key) { return same_keyword(key, child.key); };
    if (std::ranges::none_of(keys, is_child)) {
      entry(child, child.key).fail(unknown_word("key", child.key, keys));
    }
    if (const Node* first = node_->find(child.key); first != &child) {
      entry(child, child.key).fail(fmt::format("was already given at {}", first->origin));
    }
  }
}

Field Field::operator[](std::string_view key) const {
  std::optional<Field> found = find(key);
  if (!found) fail(fmt::format("the key '{}' is missing", key));
  return *std::move(found);
}

std::optional<Field> Field::find(std::string_view key) const {
  expect(Node::Kind::table);
  const Node* child = node_->find(key);
  if (child == nullptr) return std::nullopt;
  return entry(*child, key);
}

std::optional<double> Field::number_if_given(std::string_view key) const {
  const std::optional<Field> field = find(key);
  return field ? std::optional(field->number()) : std::nullopt;
}

std::vector<Field> Field::parts(std::string_view key, Words other_keys) const {
  const std::optional<Field> list = find(key);
  if (!list) return {};
  if (list->node_->kind != Node::Kind::list) {
    list->fail(fmt::format("must be a list of tables; start each with [[{}]]", key));
  }
  constexpr std::size_t most_parts = 100'000;
  if (const std::size_t count = list->node_->children.size(); count > most_parts) {
    list->fail(
        fmt::format("there may be at most {} of these, but there are {}", most_parts, count));
  }
  other_keys.insert(other_keys.begin(), "name");
  std::vector<Field> tables = list->items();
  std::map<std::string_view, std::string_view> origin_of;
  for (const Field& table : tables) {
    table.allow_keys(other_keys);
    const Field name = table["name"];
    if (name.text().empty()) name.fail("must not be empty");
    const auto [first, is_new] = origin_of.emplace(name.text(), name.node_->origin);
    if (!is_new) {
      name.fail(fmt::format("the name '{}' was already used at {}", name.text(), first->second));
    }
  }
  return tables;
}

Field Field::nearest_to(const ParameterPath& path) const {
  Field field = *this;
  for (const std::string& step : path) {
    if (field.node_->kind == Node::Kind::list) {
      field = field.items().at(std::stoul(step));
    } else if (const Node* child = field.node_->find(step)) {
      field = field.entry(*child, step);
    } else {
      return field.entry(*field.node_, step);
    }
  }
  return field;
}

std::string Field::locate(std::string_view cause) const {
  return fmt::format("{}: {}{}{}", node_->origin, path_, path_.empty() ? "" : ": ", cause);
}

void Field::fail(std::string_view cause) const { throw InputError(locate(cause)); }

Field Field::entry(const Node& child, std::string_view label) const {
  return {child, fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", label)};
}

void Field::expect(Node::Kind kind) const {
  if (node_->kind == kind) return;
  const std::string found = node_->kind == Node::Kind::text
                                ? fmt::format("the text '{}'", node_->text)
                                : std::string(name_of(node_->kind));
  fail(fmt::format("must be {}, but is {}", name_of(kind), found));
}

}  // namespace sojourn
