// The visitor of fields that formats and the reader of saved results derive from.
#pragma once

#include <functional>
#include <span>
#include <variant>

#include "study/core/fields.hpp"

namespace sojourn {

/// A text that is JSON already, such as a point.
struct JsonText {
  std::string_view json;
};

using FieldValue =
    std::variant<std::string_view, std::optional<double>, std::size_t, std::optional<bool>,
                 JsonText, std::span<const std::string>, std::span<const double>>;

class FieldSink {
 public:
  enum class Shape {
    null,  ///< An object that is absent.
    object,
    list,   ///< A short list of objects, on one line.
    table,  ///< A list of objects with a line for each.
  };

  virtual ~FieldSink() = default;

  /// Takes a field that has a plain value.
  virtual void put(FieldKey key, const FieldValue& value) = 0;
  /// Takes a field whose content `visit` gives. The items of a list are objects without a name.
  virtual void nest(FieldKey key, Shape shape, const std::function<void()>& visit) = 0;

  template <class Value>
  void operator()(FieldKey key, const Value& value) {
    if constexpr (std::is_enum_v<Value>) {
      put(key, name_of(value));
    } else if constexpr (std::is_same_v<Value, Attained>) {
      nest(key, Shape::object, [&] { fields(*this, value); });
    } else if constexpr (std::is_same_v<Value, std::optional<Attained>>) {
      nest(key, value ? Shape::object : Shape::null, [&] { inlined(value); });
    } else if constexpr (requires { name_of(*value); }) {
      put(key, value ? name_of(*value) : std::string_view());
    } else if constexpr (std::is_same_v<Value, double> || std::is_same_v<Value, bool>) {
      put(key, FieldValue(std::in_place_type<std::optional<Value>>, value));
    } else if constexpr (std::is_convertible_v<Value, std::string_view>) {
      put(key, std::string_view(value));
    } else {
      put(key, value);
    }
  }
  void derived(FieldKey key, const auto& value) { (*this)(key, value); }
  void hidden(const auto&... /*members*/) {}
  void inlined(const auto& holder) {
    if_present(holder, [&](const auto& record) { fields(*this, record); });
  }

  /// Calls `visit` with the content of an optional or a pointer, unless that is empty.
  void if_present(const auto& holder, const auto& visit) {
    if (wants_specimens) return visit(std::remove_cvref_t<decltype(*holder)>{});
    if (holder) visit(*holder);
  }

  /// Calls `visit` with each item of a list.
  template <class Item>
  void each(const std::vector<Item>& items, const auto& visit) {
    if (wants_specimens) return visit(Item{});
    for (const Item& item : items) visit(item);
  }

  /// A reader sets this. It is then shown one blank specimen of every list's items and of every
  /// optional part, and so learns all the fields that there can be.
  bool wants_specimens = false;
};

}  // namespace sojourn
