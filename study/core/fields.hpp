// The one list of the fields of a row, a solve and a route. JSON, CSV, the reader of saved results
// and the packing between ranks all visit it, so a new field is added here alone.
//
// A visitor `field` takes four calls:
//
//   field(key, member)         The member is printed and packed.
//   field.derived(key, value)  The value is printed but not packed, for it follows from members.
//   field.hidden(members...)   The members are packed but not printed.
//   field.inlined(pointer)     The fields of the pointee, if there is one, stand among these.
#pragma once

#include <concepts>

#include "study/core/names.hpp"

namespace sojourn {

/// The rule for a field's presence in saved results, which earlier versions may have written.
enum class Need {
  given,     ///< The field must be there.
  optional,  ///< The field may be left out.
  nullable,  ///< The field may also be null, which is how an empty text or list is printed.
};

struct FieldKey {
  FieldKey(const char* key, Need rule = Need::nullable) : name(key), need(rule) {}

  std::string_view name;
  Need need;
};

/// One function serves a constant record, which is read, and a mutable one, which is unpacked.
template <class Value, class Record>
concept Is = std::same_as<std::remove_const_t<Value>, Record>;

/// Returns a member of an optional or of a pointee, or nothing if that is empty.
template <class Holder, class Record, class Member>
std::optional<Member> member_of(const Holder& holder, Member Record::*member) {
  return holder ? std::optional((*holder).*member) : std::nullopt;
}

// The structured bindings keep a new member from compiling until it is listed.

void fields(auto& field, Is<Attained> auto& attained) {
  auto& [measure, of, value, limit, miss] = attained;
  field({"measure", Need::given}, measure);
  field({"of", Need::given}, of);
  field("value", value);
  field({"limit", Need::given}, limit);
  field.hidden(miss);
}

void fields(auto& field, Is<Sized> auto& sized) {
  auto& [is_least, binding, verdict, by_baseline] = sized;
  field.hidden(is_least);
  field.derived("side", is_least ? "least" : "greatest");
  field("binding", binding);
  field("verdict", verdict);
  field.derived("target_miss", member_of(by_baseline, &Attained::miss));
  field("by_baseline", by_baseline);
}

void fields(auto& field, Is<Change> auto& change) {
  auto& [kind, old_value, difference, bound, relative] = change;
  field("old_value", old_value);
  field("change", difference);
  field("change_bound", bound);
  field("relative_change", relative);
  field("change_kind", kind);
}

/// A printed row repeats the method and the time of its run.
void fields(auto& field, Is<Row> auto& row, std::string_view method = {}, double seconds = 0) {
  field({"measure", Need::given}, row.measure);
  field({"of", Need::given}, row.of);
  field.derived({"method", Need::given}, method);
  field("value", row.value);
  field.hidden(row.bound);
  field.derived("error_bound", member_of(row.bound, &ErrorBound::size));
  field.derived("bound_kind", member_of(row.bound, &ErrorBound::kind));
  field("relative_error", row.relative_error);
  field("ratio", row.ratio);
  field("baseline", row.baseline);
  field("resolved", row.resolved);
  field.derived("seconds", seconds);
  field("note", row.note);
  field("missed_limit", row.missed_limit);
  field.inlined(row.sized);
  field.inlined(row.change);
}

void fields(auto& field, Is<PartSolve> auto& solve) {
  auto& [outcome, method, choice, message, states, iterations, seconds] = solve.summary;
  field({"of", Need::given}, solve.of);
  field({"outcome", Need::given}, outcome);
  field("solver", method);
  field("choice", choice);
  field.hidden(message);
  field.derived("message", solve.summary.solved() ? std::string_view() : message);
  field("states", states);
  field("iterations", iterations);
  field("seconds", seconds);
}

/// A printed route also has the line of TOML that fixes it.
void fields(auto& field, Is<FlowRoute> auto& route, std::string_view toml = {}) {
  auto& [flow, hops, fault] = route;
  field({"flow", Need::given}, flow);
  field("route", hops);
  field.derived("toml", toml);
  field("note", fault);
}

}  // namespace sojourn
