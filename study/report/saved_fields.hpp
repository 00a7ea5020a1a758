// The fields of saved results that the page reads. It passes over any others.
#pragma once

#include <array>
#include <span>
#include <string_view>

namespace sojourn::report {

enum class Kind { text, number, flag, object };

enum class Need {
  given,     ///< it must be there
  optional,  ///< it may be left out
  nullable,  ///< it may also be null
};

struct SavedField {
  std::string_view name;
  Kind kind;
  Need need = Need::given;
  /// Whether it is a list of that kind.
  bool is_list = false;
  /// Of an object.
  const SavedField* members = nullptr;
  std::size_t member_count = 0;
};

constexpr SavedField object_of(std::string_view name, std::span<const SavedField> members,
                               Need need) {
  return {name, Kind::object, need, false, members.data(), members.size()};
}

constexpr SavedField list_of(std::string_view name, std::span<const SavedField> members,
                             Need need) {
  return {name, Kind::object, need, true, members.data(), members.size()};
}

namespace fields {

using enum Kind;
using enum Need;

inline constexpr SavedField point{"point", object, optional};

inline constexpr auto attained = std::to_array<SavedField>(
    {{"measure", text}, {"of", text}, {"value", number, nullable}, {"limit", number}});

inline constexpr auto row = std::to_array<SavedField>({
    point,
    {"measure", text},
    {"of", text},
    {"method", text},
    {"value", number, nullable},
    {"error_bound", number, nullable},
    {"bound_kind", text, nullable},
    {"relative_error", number, nullable},
    {"baseline", text, nullable},
    {"seconds", number, nullable},
    {"note", text, nullable},
    {"missed_limit", flag, nullable},
    {"side", text, nullable},
    {"verdict", text, nullable},
    {"target_miss", number, nullable},
    object_of("binding", attained, nullable),
    object_of("by_baseline", attained, nullable),
    {"old_value", number, nullable},
    {"change", number, nullable},
    {"change_bound", number, nullable},
    {"relative_change", number, nullable},
    {"change_kind", text, nullable},
});

inline constexpr auto solve = std::to_array<SavedField>({
    {"method", text},
    {"of", text},
    {"outcome", text},
    {"solver", text, nullable},
    {"choice", text, nullable},
    {"message", text, nullable},
    {"states", number, nullable},
    {"iterations", number, nullable},
    {"seconds", number, nullable},
});

inline constexpr auto route = std::to_array<SavedField>(
    {point, {"flow", text}, {"route", text, nullable, true}, {"note", text, nullable}});

inline constexpr auto run = std::to_array<SavedField>({
    {"version", text, nullable},
    {"command", text, given, true},
    {"model_file", text, nullable},
    {"model_text", text, nullable},
});

inline constexpr auto swept_point =
    std::to_array<SavedField>({{"point", object}, {"status", text}, {"note", text, nullable}});

inline constexpr auto sweep =
    std::to_array<SavedField>({{"sampled", flag}, list_of("points", swept_point, given)});

inline constexpr auto summary = std::to_array<SavedField>({
    {"method", text},
    {"measure", text},
    {"mean_error", number, nullable},
    {"p95_error", number, nullable},
    {"tendency", text, nullable},
    {"speedup", number, nullable},
});

inline constexpr auto requirement = std::to_array<SavedField>(
    {{"measure", text}, {"of", text}, {"relation", text}, {"limit", number}});

inline constexpr auto sizing = std::to_array<SavedField>({
    {"key", text},
    {"low", number},
    {"high", number},
    list_of("requirements", requirement, given),
});

inline constexpr auto against =
    std::to_array<SavedField>({{"model_file", text}, {"model_text", text}});

inline constexpr auto distribution = std::to_array<SavedField>({
    point,
    {"measure", text},
    {"of", text},
    {"variable", text},
    {"bound_kind", text, nullable},
    {"note", text, nullable},
    {"missed_limit", flag, nullable},
    {"at", number, given, true},
    {"probability", number, given, true},
    {"error_bound", number, given, true},
});

inline constexpr auto link = std::to_array<SavedField>({
    {"name", text},
    {"from", text, nullable},
    {"to", text, nullable},
    {"switch", text, nullable},
    {"load", number, nullable},
    {"delay", number, nullable},
    {"method", text, nullable},
});

inline constexpr auto flow =
    std::to_array<SavedField>({{"name", text}, {"route", text, given, true}});

inline constexpr auto network = std::to_array<SavedField>(
    {point, list_of("links", link, given), list_of("flows", flow, given)});

inline constexpr auto document = std::to_array<SavedField>({
    {"model", text},
    {"tolerance", number, nullable},
    {"warnings", text, optional, true},
    list_of("results", row, given),
    list_of("solves", solve, optional),
    list_of("routes", route, optional),
    object_of("run", run, optional),
    object_of("sweep", sweep, optional),
    list_of("summary", summary, optional),
    object_of("sizing", sizing, optional),
    object_of("against", against, optional),
    list_of("distributions", distribution, optional),
    object_of("network", network, optional),
});

}  // namespace fields
}  // namespace sojourn::report
