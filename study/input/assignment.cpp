#include "study/input/assignment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/core/errors.hpp"
#include "study/input/spelling.hpp"

namespace sojourn {
namespace {

[[noreturn]] void refuse(const Node& value, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", value.origin, cause));
}

std::string_view first_step(std::string_view key) { return key.substr(0, key.find('.')); }

/// `child` is what the first `length` characters of the key lead to.
void assign_below(Node& child, std::string_view key, std::size_t length, const Node& value) {
  if (length < key.size()) return assign(child, key.substr(length + 1), value);
  std::string own_key = std::move(child.key);
  child = value;
  child.key = std::move(own_key);
}

void assign_in_table(Node& table, std::string_view key, const Node& value) {
  const std::string_view step = first_step(key);
  Words keys;
  for (Node& child : table.children) {
    if (same_keyword(child.key, step)) return assign_below(child, key, step.size(), value);
    keys.emplace_back(child.key);
  }
  if (step != key) refuse(value, unknown_word("key", step, keys));
  table.children.push_back(value);
  table.children.back().key = step;
}

/// Names may hold dots themselves, so the longest that fits is the one meant.
Node* part_named_by(Node& list, std::string_view key) {
  Node* best = nullptr;
  for (Node& item : list.children) {
    const std::string_view name = item.name();
    const bool fits = !name.empty() && key.starts_with(name) &&
                      (key.size() == name.size() || key[name.size()] == '.');
    if (fits && (best == nullptr || name.size() > best->name().size())) best = &item;
  }
  return best;
}

void assign_in_list(Node& list, std::string_view key, const Node& value) {
  if (Node* part = part_named_by(list, key)) {
    return assign_below(*part, key, part->name().size(), value);
  }
  const std::string_view step = first_step(key);
  bool found = false;
  std::vector<std::string> labels;
  for (Node& item : list.children) {
    const std::string position = std::to_string(labels.size());
    labels.emplace_back(item.name().empty() ? position : item.name());
    if (step != "*" && step != position) continue;
    assign_below(item, key, step.size(), value);
    found = true;
  }
  if (!found) refuse(value, unknown_word("item", step, {labels.begin(), labels.end()}));
}

}  // namespace

void assign(Node& document, std::string_view key, const Node& value) {
  if (document.kind == Node::Kind::table) return assign_in_table(document, key, value);
  if (document.kind == Node::Kind::list) return assign_in_list(document, key, value);
  refuse(value, fmt::format("what comes before '{}' is a single value, with no keys", key));
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t")));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

KeyAndText split_option(std::string_view option, std::string_view text, std::string_view form) {
  const std::string origin = fmt::format("{} {}", option, text);
  // The first, for an inline table holds more.
  const std::size_t equals = text.find('=');
  const std::string_view key = trimmed(text.substr(0, equals));
  if (equals == std::string_view::npos || key.empty()) {
    throw InputError(fmt::format("{}: expected {}", origin, form));
  }
  return {key, trimmed(text.substr(equals + 1)), origin};
}

void apply_setting(Node& document, std::string_view setting) {
  const KeyAndText parts = split_option("--set", setting, "KEY=VALUE");
  assign(document, parts.key, parse_value(parts.text, parts.origin));
}

}  // namespace sojourn
