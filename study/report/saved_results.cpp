#include "study/report/saved_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <istream>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "engine/core/context.hpp"
#include "engine/core/errors.hpp"
#include "study/report/saved_fields.hpp"

namespace sojourn::report {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::string_view remedy = "a report is made from what --format json prints";

/// Copying and printing JSON recurse, so nesting is refused before it could fill the stack.
void check_depth(std::string_view text) {
  constexpr int deepest = 200;
  int depth = 0;
  bool is_quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"') is_quoted = !is_quoted;
    if (is_quoted) {
      if (c == '\\') ++at;
      continue;
    }
    if (c == '[' || c == '{') ++depth;
    if (c == ']' || c == '}') --depth;
    if (depth > deepest) throw InputError(fmt::format("this is nested too deeply; {}", remedy));
  }
}

/// Gives out a text in pieces, and throws LimitError between them.
class TimedText : public std::streambuf {
 public:
  TimedText(std::string_view text, const SolveOptions& limits) : rest_(text), limits_(&limits) {}

 protected:
  int_type underflow() override {
    constexpr std::size_t most = 65536;
    if (rest_.empty()) return traits_type::eof();
    if (!piece_.empty()) limits_->check_time();
    piece_ = rest_.substr(0, most);
    rest_.remove_prefix(piece_.size());
    setg(piece_.data(), piece_.data(), piece_.data() + piece_.size());
    return traits_type::to_int_type(piece_.front());
  }

 private:
  std::string_view rest_;
  const SolveOptions* limits_;
  std::string piece_;
};

void check_time_in(const Json& list) { Context::current(list.size()).check_time(); }

Json parsed(std::string_view text, const std::string& origin, const SolveOptions& limits) {
  try {
    check_depth(text);
    TimedText pieces(text, limits);
    std::istream stream(&pieces);
    return Json::parse(stream);
  } catch (const Json::parse_error& error) {
    const std::string_view read = text.substr(0, error.byte - 1);
    const bool is_cut = error.byte > text.size();
    const bool is_blank = text.find_first_not_of(" \t\n") == std::string_view::npos;
    const std::string_view ending = is_blank ? "the file is empty" : "the JSON is cut short";
    throw InputError(fmt::format("{}:{}: {}; {}", origin, std::ranges::count(read, '\n') + 1,
                                 is_cut ? ending : "this is not JSON", remedy));
  } catch (const Json::out_of_range&) {
    throw InputError(fmt::format("{}: a number is too large; {}", origin, remedy));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", origin, error.what()));
  }
}

[[noreturn]] void refuse(const std::string& place, std::string_view fault) {
  throw InputError(fmt::format("{}: {}", place, fault));
}

void check_members(const Json& object, std::span<const SavedField> members,
                   const std::string& prefix);

void check_item(const Json& item, const SavedField& field, const std::string& place) {
  switch (field.kind) {
    case Kind::text:
      if (!item.is_string()) refuse(place, "must be text");
      break;
    case Kind::number:
      if (!item.is_number()) refuse(place, "must be a number");
      break;
    case Kind::flag:
      if (!item.is_boolean()) refuse(place, "must be true or false");
      break;
    case Kind::object:
      if (!item.is_object()) refuse(place, "must be an object");
      check_members(item, {field.members, field.member_count}, place + ".");
      break;
  }
}

void check_field(const Json& value, const SavedField& field, const std::string& place) {
  if (value.is_null() && field.need == Need::nullable) return;
  if (!field.is_list) return check_item(value, field, place);
  if (!value.is_array()) refuse(place, "must be a list");
  for (std::size_t k = 0; k < value.size(); ++k) {
    if (field.kind == Kind::object) check_time_in(value);
    check_item(value[k], field, fmt::format("{}[{}]", place, k));
  }
}

void check_members(const Json& object, std::span<const SavedField> members,
                   const std::string& prefix) {
  for (const SavedField& field : members) {
    const std::string name(field.name);
    if (const auto found = object.find(name); found != object.end()) {
      check_field(*found, field, prefix + name);
    } else if (field.need == Need::given) {
      refuse(prefix + name, "is missing");
    }
  }
}

bool has(const Json& object, const char* name) {
  const auto found = object.find(name);
  return found != object.end() && !found->is_null();
}

/// The same for any order of the keys.
std::string name_of_point(const Json& holder) {
  std::map<std::string, std::string> settings;
  if (has(holder, "point")) {
    for (const auto& [key, value] : holder["point"].items()) settings[key] = value.dump();
  }
  std::string name;
  for (const auto& [key, value] : settings) name.append(key).append("=").append(value).append(" ");
  return name;
}

std::string name_of_row(const Json& row, const Json& method) {
  return name_of_point(row) + row["measure"].dump() + row["of"].dump() + method.dump();
}

void check_rows(const Json& document) {
  const Json& rows = document["results"];
  std::set<std::string> points;
  if (has(document, "sweep")) {
    for (const Json& entry : document["sweep"]["points"]) points.insert(name_of_point(entry));
  }
  std::set<std::string> nonzero;
  for (const Json& row : rows) {
    check_time_in(rows);
    if (has(row, "value") && row["value"] != 0) nonzero.insert(name_of_row(row, row["method"]));
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    check_time_in(rows);
    const Json& row = rows[k];
    const std::string place = fmt::format("results[{}]", k);
    if (!row.contains("value")) refuse(place + ".value", "is missing");
    if (has(document, "sweep") && !points.contains(name_of_point(row))) {
      refuse(place, "its point is not among those of the sweep");
    }
    if (!has(row, "relative_error")) continue;
    if (!has(row, "value")) refuse(place, "has an error but no value");
    if (!has(row, "baseline") || !nonzero.contains(name_of_row(row, row["baseline"]))) {
      refuse(place, "the row of the baseline that scored it is missing");
    }
  }
}

void check_tails(const Json& tails) {
  for (std::size_t k = 0; k < tails.size(); ++k) {
    const Json& tail = tails[k];
    const Json& probabilities = tail["probability"];
    const std::string place = fmt::format("distributions[{}]", k);
    if (tail["at"].size() != probabilities.size() ||
        tail["error_bound"].size() != probabilities.size()) {
      refuse(place, "its three lists must be equally long");
    }
    for (const Json& probability : probabilities) {
      if (probability <= 0) refuse(place, "its probabilities must be positive");
    }
  }
}

void check_routes(const Json& network) {
  std::set<std::string> names;
  for (const Json& link : network["links"]) names.insert(link["name"].dump());
  for (const Json& flow : network["flows"]) {
    for (const Json& hop : flow["route"]) {
      if (names.contains(hop.dump())) continue;
      refuse("network.flows", fmt::format("there is no link {}", hop.dump()));
    }
  }
}

}  // namespace

void check_results(std::string_view text, const std::string& origin, const SolveOptions& limits) {
  const Context::Scope scope(limits);
  const Json document = parsed(text, origin, limits);
  if (!document.is_object() || !has(document, "schema") || !document["schema"].is_number()) {
    throw InputError(fmt::format("{}: these are not results of sojourn; {}", origin, remedy));
  }
  if (document["schema"] != 1) {
    throw InputError(fmt::format("{}: the results have schema {}, but this version reads only 1",
                                 origin, document["schema"].dump()));
  }
  try {
    check_members(document, fields::document, "");
    check_rows(document);
    if (has(document, "distributions")) check_tails(document["distributions"]);
    if (has(document, "network")) check_routes(document["network"]);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: the results are damaged: {}", origin, error.what()));
  }
}

}  // namespace sojourn::report
