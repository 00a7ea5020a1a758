#include "study/report/saved_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <ranges>
#include <set>

#include "engine/core/context.hpp"
#include "engine/core/errors.hpp"
#include "study/input/toml_extent.hpp"
#include "study/output/document.hpp"

namespace sojourn::report {
namespace {

using Json = nlohmann::json;

constexpr std::string_view remedy = "a report is made from what --format json prints";

/// Copying and printing JSON recurse, so nesting is refused before it could fill the stack.
void check_depth(std::string_view text) {
  constexpr int deepest = 200;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"') at = end_of_quoted(text, at);
    if (c == '[' || c == '{') ++depth;
    if (c == ']' || c == '}') --depth;
    if (depth > deepest) throw InputError(fmt::format("this is nested too deeply; {}", remedy));
  }
}

void check_time_in(const Json& list) { Context::current(list.size()).check_time(); }

Json parsed(std::string_view text, const std::string& origin, const Context& limits) {
  try {
    check_depth(text);
    const auto timed = text | std::views::transform([&](const char& c) {
                         constexpr std::ptrdiff_t bytes_between_checks = 65536;
                         if ((&c - text.data() + 1) % bytes_between_checks == 0)
                           limits.check_time();
                         return c;
                       });
    return Json::parse(timed.begin(), timed.end());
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

/// Walks through saved results beside the fields that this version prints, and checks the type of
/// each. Fields that it does not know are skipped.
class TypeChecker : public FieldSink {
 public:
  explicit TypeChecker(const Json& document) : holder_(&document) { wants_specimens = true; }

  void put(FieldKey key, const FieldValue& specimen) override {
    const auto check = [this](const auto& own) { expect_like(own); };
    enter(key, [&] { std::visit(check, specimen); });
  }

  void nest(FieldKey key, Shape shape, const std::function<void()>& visit) override {
    enter(key, [&] {
      if (shape == Shape::list || shape == Shape::table) return each_item(visit);
      expect_like(JsonText{});
      visit();
    });
  }

 private:
  /// Calls `check` with a member as the holder. An item, which has no name, is the holder already.
  void enter(FieldKey key, const std::function<void()>& check) {
    if (key.name.empty()) return check();
    const auto found = holder_->find(std::string(key.name));
    const std::string step = fmt::format("{}{}", place_.empty() ? "" : ".", key.name);
    if (found == holder_->end()) {
      if (key.need == Need::given) refuse(place_ + step, "is missing");
    } else if (!found->is_null() || key.need != Need::nullable) {
      descend(*found, step, check);
    }
  }

  void each_item(const std::function<void()>& check) {
    const Json& list = *holder_;
    expect(list.is_array(), "a list");
    for (std::size_t k = 0; k < list.size(); ++k) {
      check_time_in(list);
      descend(list[k], fmt::format("[{}]", k), check);
    }
  }

  void descend(const Json& value, const std::string& step, const std::function<void()>& check) {
    const Json* outer = std::exchange(holder_, &value);
    place_ += step;
    check();
    place_.resize(place_.size() - step.size());
    holder_ = outer;
  }

  void expect(bool holds, std::string_view type) const {
    if (!holds) refuse(place_, fmt::format("must be {}", type));
  }
  void expect_like(std::string_view /*text*/) { expect(holder_->is_string(), "text"); }
  void expect_like(std::optional<double> /*number*/) { expect(holder_->is_number(), "a number"); }
  void expect_like(std::size_t /*count*/) { expect(holder_->is_number(), "a number"); }
  void expect_like(std::optional<bool> /*flag*/) { expect(holder_->is_boolean(), "true or false"); }
  void expect_like(JsonText /*point*/) { expect(holder_->is_object(), "an object"); }
  template <class Item>
  void expect_like(std::span<const Item> /*list*/) {
    each_item([this] { expect_like(Item{}); });
  }

  const Json* holder_;
  std::string place_;
};

bool has(const Json& object, const char* name) {
  const auto found = object.find(name);
  return found != object.end() && !found->is_null();
}

/// The library sorts an object's keys, so the name does not depend on their order in the file.
std::string name_of_point(const Json& holder) {
  return holder.value("point", Json::object()).dump();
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

void check_results(std::string_view text, const std::string& origin, const Context& limits) {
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
    TypeChecker checker(document);
    document_fields(checker, {}, {});
    check_rows(document);
    if (has(document, "distributions")) check_tails(document["distributions"]);
    if (has(document, "network")) check_routes(document["network"]);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: the results are damaged: {}", origin, error.what()));
  }
}

}  // namespace sojourn::report
