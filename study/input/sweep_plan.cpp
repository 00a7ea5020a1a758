#include "study/input/sweep_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/core/errors.hpp"
#include "study/input/assignment.hpp"
#include "study/input/spelling.hpp"

namespace sojourn {
namespace {

[[noreturn]] void refuse_axis(const Axis& axis, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", axis.origin, cause));
}

/// A slip in one value would otherwise show only when its point is reached.
void check_values(const Axis& axis) {
  if (axis.values.empty()) refuse_axis(axis, "the list of values is empty");
  for (const Node& value : axis.values) {
    if (value.kind == Node::Kind::truth_value || value.kind == Node::Kind::date) {
      refuse_axis(axis, "no key takes true, false or a date");
    }
    if (!std::isfinite(value.number)) refuse_axis(axis, "every value must be finite");
    if (value.kind == axis.values.front().kind) continue;
    const std::string& text = value.text.empty() ? axis.values.front().text : value.text;
    refuse_axis(axis, fmt::format("the values must all be of one type{}",
                                  text.empty() ? "" : fmt::format(", but '{}' is a text", text)));
  }
}

Axis axis_from_text(std::string_view key, std::string_view text, const std::string& origin) {
  Axis axis{std::string(key), origin};
  const bool is_range = text.find(':') != std::string_view::npos &&
                        text.find_first_of("\"'[{") == std::string_view::npos;
  if (is_range) {
    axis.range = parse_range(text, origin);
  } else {
    axis.values = parse_values(text, origin);
    check_values(axis);
  }
  return axis;
}

void add_axis(std::vector<Axis>& axes, Axis axis) {
  for (const Axis& earlier : axes) {
    if (earlier.key == axis.key) {
      refuse_axis(axis, fmt::format("this key is already swept by {}", earlier.origin));
    }
  }
  axes.push_back(std::move(axis));
}

/// TOML makes nested tables of a dotted key that is not in quotes.
void read_axes(const Node& entry, const std::string& key, std::vector<Axis>& axes) {
  const std::string origin = fmt::format("{}: sweep.{}", entry.origin, key);
  if (entry.kind == Node::Kind::text)
    return add_axis(axes, axis_from_text(key, entry.text, origin));
  if (entry.kind == Node::Kind::table && !entry.children.empty()) {
    for (const Node& child : entry.children) read_axes(child, key + "." + child.key, axes);
    return;
  }
  Axis axis{key, origin, entry.children};
  if (entry.kind != Node::Kind::list && entry.kind != Node::Kind::table) axis.values = {entry};
  check_values(axis);
  add_axis(axes, std::move(axis));
}

}  // namespace

void SweepPlan::release(std::string_view key) {
  const auto released = std::erase_if(axes, [&](const Axis& axis) { return axis.key == key; });
  if (released > 0 && axes.empty()) sample.reset();
}

void SweepPlan::add_options(const std::vector<std::string>& options) {
  std::vector<Axis> given;
  for (const std::string& option : options) {
    const KeyAndText parts = split_option("--sweep", option, "KEY=A,B,C or KEY=LOW:HIGH:COUNT");
    add_axis(given, axis_from_text(parts.key, parts.text, parts.origin));
  }
  for (Axis& axis : given) {
    const auto same = std::ranges::find(axes, axis.key, &Axis::key);
    (same == axes.end() ? axes.emplace_back() : *same) = std::move(axis);
  }
}

SweepPlan read_sweep_table(const Node& table) {
  if (table.kind != Node::Kind::table) {
    throw InputError(
        fmt::format("{}: sweep: must be one table; start it with [sweep]", table.origin));
  }
  SweepPlan plan;
  for (const Node& entry : table.children) {
    if (!same_keyword(entry.key, "sample")) {
      read_axes(entry, entry.key, plan.axes);
      continue;
    }
    const std::string origin = entry.origin + ": sweep.sample";
    if (plan.sample || entry.kind != Node::Kind::number) {
      throw InputError(origin + ": must be one number");
    }
    plan.sample = point_count(entry.number, origin);
  }
  return plan;
}

}  // namespace sojourn
