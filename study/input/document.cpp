#include "study/input/document.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "engine/core/errors.hpp"
#include "study/input/spelling.hpp"
#include "study/input/toml_extent.hpp"
#include "study/input/typing_slips.hpp"

namespace sojourn {
namespace {

using OriginOf = std::function<std::string(const toml::source_region& place)>;

bool hides_decimal_commas(const toml::array& list) {
  CommaSpacing spacing;
  for (std::size_t i = 1; i < list.size(); ++i) {
    const toml::source_position end = list[i - 1].source().end;
    const toml::source_position next = list[i].source().begin;
    const bool tight = next.line == end.line && next.column == end.column + 1;
    spacing.add_comma(tight, list[i - 1].is_integer() && list[i].is_integer());
  }
  return spacing.hides_decimal_commas();
}

Node convert(const toml::node& source, std::string_view key, const OriginOf& origin_of);

std::vector<Node> convert_entries(const toml::table& table, const OriginOf& origin_of) {
  std::vector<std::pair<const toml::key*, const toml::node*>> entries;
  for (const auto& [key, value] : table) entries.emplace_back(&key, &value);
  std::ranges::sort(entries, [](const auto& a, const auto& b) {
    return a.first->source().begin < b.first->source().begin;
  });
  std::vector<Node> nodes;
  nodes.reserve(entries.size());
  for (const auto& [key, value] : entries) nodes.push_back(convert(*value, key->str(), origin_of));
  return nodes;
}

Node convert(const toml::node& source, std::string_view key, const OriginOf& origin_of) {
  Node node{.key = std::string(key), .origin = origin_of(source.source())};
  if (const toml::table* table = source.as_table()) {
    node.children = convert_entries(*table, origin_of);
  } else if (const toml::array* list = source.as_array()) {
    if (hides_decimal_commas(*list)) {
      throw InputError(fmt::format("{}: {}: {}", node.origin, key.empty() ? "list" : key,
                                   decimal_comma_in_list));
    }
    node.kind = Node::Kind::list;
    node.children.reserve(list->size());
    for (const toml::node& item : *list) node.children.push_back(convert(item, "", origin_of));
  } else if (source.is_number()) {
    node.kind = Node::Kind::number;
    node.number = source.is_integer() ? static_cast<double>(source.as_integer()->get())
                                      : source.as_floating_point()->get();
  } else if (const auto* text = source.as_string()) {
    node.kind = Node::Kind::text;
    node.text = text->get();
  } else {
    node.kind = source.is_boolean() ? Node::Kind::truth_value : Node::Kind::date;
  }
  return node;
}

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1 && text.find('\n') != std::string_view::npos; --number) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

[[noreturn]] void refuse_nesting(std::string_view origin) {
  throw InputError(fmt::format(
      "{}: this is nested too deeply; brackets and dotted keys may have at most {} levels", origin,
      deepest_nesting));
}

}  // namespace

const Node* Node::find(std::string_view wanted) const {
  const auto found = std::ranges::find_if(
      children, [&](const Node& child) { return same_keyword(child.key, wanted); });
  return kind == Kind::table && found != children.end() ? &*found : nullptr;
}

std::string_view Node::name() const {
  const Node* entry = find("name");
  return entry == nullptr ? std::string_view() : entry->text;
}

std::size_t heap_bytes(const std::string& text) {
  constexpr std::size_t allocators_own = 16;
  return text.capacity() > std::string().capacity() ? text.capacity() + allocators_own : 0;
}

double bytes_of(const Node& document) {
  auto bytes = static_cast<double>(sizeof document + heap_bytes(document.key) +
                                   heap_bytes(document.origin) + heap_bytes(document.text));
  for (const Node& child : document.children) bytes += bytes_of(child);
  return bytes;
}

Node parse_document(std::string_view text, const std::string& file) {
  const auto origin_of = [&](const toml::source_region& place) {
    return fmt::format("{}:{}", file, place.begin.line);
  };
  if (const std::size_t line = extent_of(text).too_deep_at; line > 0) {
    refuse_nesting(fmt::format("{}:{}", file, line));
  }
  try {
    return convert(toml::parse(text), "", origin_of);
  } catch (const toml::parse_error& error) {
    const std::string_view line = line_of(text, error.source().begin.line);
    throw InputError(fmt::format("{}: {}", origin_of(error.source()),
                                 explain_bad_line(line, error.description())));
  }
}

Node parse_value(std::string_view text, const std::string& origin) {
  if (extent_of(text).too_deep_at > 0) refuse_nesting(origin);
  // The shell strips quotes, so names arrive bare.
  Node bare{.kind = Node::Kind::text, .origin = origin, .text = std::string(text)};
  try {
    const toml::table table = toml::parse(fmt::format("value = {}", text));
    if (table.size() != 1) return bare;
    return convert(*table.get("value"), "", [&](const toml::source_region&) { return origin; });
  } catch (const toml::parse_error&) {
    return bare;
  }
}

}  // namespace sojourn
