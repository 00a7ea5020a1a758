// A model file as a plain tree, which can be copied and changed, and whose every value knows where
// it came from.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sojourn {

struct Node {
  enum class Kind { number, text, truth_value, date, list, table };

  Kind kind = Kind::table;
  /// The key is as it was typed. An item of a list has none.
  std::string key;
  /// The origin is a place such as "model.toml:12", or the option that set the value.
  std::string origin;
  double number = 0;
  std::string text;
  /// A list or a table has its children in the file's order.
  std::vector<Node> children;

  /// A table's entry, in any letter case, or null.
  const Node* find(std::string_view wanted) const;
  /// The text under the key `name`, if there is one.
  std::string_view name() const;
};

/// These return the memory that a text takes on the heap, and that a whole document takes.
std::size_t heap_bytes(const std::string& text);
double bytes_of(const Node& document);

/// Parses decoded TOML. Throws InputError, naming `file` and the line.
Node parse_document(std::string_view text, const std::string& file);

/// Parses one TOML value, such as 0.5 or ["a", "b"]. What is not one is taken as text.
Node parse_value(std::string_view text, const std::string& origin);

}  // namespace sojourn
