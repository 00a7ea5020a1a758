#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "engine/core/characters.hpp"
#include "study/output/document.hpp"
#include "study/output/formats.hpp"

namespace sojourn {
namespace {

using Json = nlohmann::ordered_json;

std::string dump(const Json& json) {
  // The library escapes only the controls of ASCII.
  return with_controls_escaped(json.dump(-1, ' ', false, Json::error_handler_t::replace));
}

Json json_of(const Node& value) {
  if (value.kind == Node::Kind::number) {
    const bool is_integer =
        value.number == std::floor(value.number) && std::abs(value.number) < 1e15;
    return is_integer ? Json(static_cast<std::int64_t>(value.number)) : Json(value.number);
  }
  if (value.kind != Node::Kind::list && value.kind != Node::Kind::table) return value.text;
  Json json = value.kind == Node::Kind::list ? Json::array() : Json::object();
  for (const Node& item : value.children) {
    (json.is_array() ? json.emplace_back() : json[item.key]) = json_of(item);
  }
  return json;
}

/// Streams the fields, for a tree of a long list would take many times its memory. The members of
/// the document and the items of a table get a line each, which suits line-based tools.
class JsonWriter : public FieldSink {
 public:
  explicit JsonWriter(TextStream& out) : out_(out) {}

  void put(FieldKey key, const FieldValue& value) override {
    begin(key);
    const auto write_value = [&](const auto& own) {
      if constexpr (requires { own.empty(); }) {
        if (own.empty() && key.need == Need::nullable) return write(JsonText{"null"});
      }
      write(own);
    };
    std::visit(write_value, value);
  }

  void nest(FieldKey key, Shape shape, const std::function<void()>& visit) override {
    begin(key);
    if (shape == Shape::null) return write(JsonText{"null"});
    const Level outer = std::exchange(level_, {.indent = shape == Shape::table ? "\n    " : ""});
    out_ << (shape == Shape::object ? "{" : "[");
    visit();
    if (shape == Shape::table && !level_.is_empty) out_ << "\n  ";
    out_ << (shape == Shape::object ? "}" : "]");
    level_ = outer;
  }

 private:
  struct Level {
    std::string_view indent;
    bool is_empty = true;
  };

  void begin(FieldKey key) {
    out_ << (std::exchange(level_.is_empty, false) ? "" : ",") << level_.indent;
    if (!key.name.empty()) out_ << "\"" << key.name << (level_.indent.empty() ? "\":" : "\": ");
  }

  void write(JsonText text) { out_ << text.json; }
  void write(std::size_t count) { out_ << std::to_string(count); }
  void write(bool flag) { out_ << (flag ? "true" : "false"); }

  void write(std::string_view text) {
    if (!is_printable_ascii(text)) return write(JsonText{dump(text)});
    out_ << double_quoted(text);
  }

  /// A number gets a point or an exponent, so that readers take it for a real number.
  void write(double number) {
    if (!std::isfinite(number)) return write(JsonText{"null"});
    std::array<char, 32> room{};
    const std::string_view digits(room.data(),
                                  fmt::format_to(room.data(), FMT_COMPILE("{}"), number));
    out_ << digits << (digits.find_first_of(".e") == std::string_view::npos ? ".0" : "");
  }

  template <class Value>
  void write(const std::optional<Value>& value) {
    value ? write(*value) : write(JsonText{"null"});
  }

  template <class Item>
  void write(std::span<const Item> items) {
    out_ << "[";
    for (const Item& item : items) {
      out_ << (&item == items.data() ? "" : ",");
      write(item);
    }
    out_ << "]";
  }

  TextStream& out_;
  Level level_{.indent = "\n  "};
};

}  // namespace

std::string point_as_json(const Point& point) {
  // Every row of a large model asks for this.
  if (point.empty()) return "{}";
  Json json = Json::object();
  for (const Setting& setting : point) json[setting.key] = json_of(setting.value);
  return dump(json);
}

std::string value_as_json(const Node& value) { return dump(json_of(value)); }

void write_json_with(const Details& details, const Study& study, TextStream& out) {
  JsonWriter writer(out << "{");
  document_fields(writer, study, details);
  out << "\n}\n";
}

void write_json(const Study& study, TextStream& out) { write_json_with(study.details, study, out); }

}  // namespace sojourn
