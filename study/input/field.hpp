#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "models/parameter_error.hpp"
#include "study/input/document.hpp"
#include "study/input/spelling.hpp"

namespace sojourn {

/// A place in a document, from which a model reads its parameters. Whatever is not as asked throws
/// InputError with the file, the line, the key and the cause. The document must outlive it.
class Field {
 public:
  explicit Field(const Node& document) : node_(&document) {}

  /// A finite number.
  double number() const;
  /// A number that is whole and not negative, written as 3 or as 3.0.
  std::uint32_t count() const;
  const std::string& text() const;
  /// The position of this text among `choices`, in any letter case.
  std::size_t keyword(std::string_view noun, const Words& choices) const;
  std::vector<Field> items() const;

  /// Refuses any other key, so that a mistyped one is never passed over. Call it first.
  void allow_keys(const Words& keys) const;
  Field operator[](std::string_view key) const;
  std::optional<Field> find(std::string_view key) const;
  std::optional<double> number_if_given(std::string_view key) const;
  /// The tables listed under `key`, if any, each with its own `name` and only these other keys.
  std::vector<Field> parts(std::string_view key, Words other_keys) const;

  /// Returns the field as far along `path` as the document goes.
  Field nearest_to(const ParameterPath& path) const;
  /// The cause with the file, the line and the key in front.
  std::string locate(std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  Field(const Node& node, std::string path) : node_(&node), path_(std::move(path)) {}

  Field entry(const Node& child, std::string_view label) const;
  void expect(Node::Kind kind) const;

  const Node* node_;
  /// The key as `--set` takes it, such as link.l1.capacity.
  std::string path_;
};

}  // namespace sojourn
