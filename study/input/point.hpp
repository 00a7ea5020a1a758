// Values for some of a model's keys.
#pragma once

#include <string>
#include <vector>

#include "study/input/document.hpp"

namespace sojourn {

struct Setting {
  /// The key is as it was typed. "a & b" gives both keys the value, and "1/a" gives the key its
  /// inverse.
  std::string key;
  Node value;
};

using Point = std::vector<Setting>;

struct JoinedKey {
  std::string_view key;
  bool is_inverted;
};

/// Splits the key of a Setting into the keys that it joins.
std::vector<JoinedKey> split_joined(std::string_view keys);

Node number_node(double number, const std::string& origin);

/// Throws InputError if the way to a key does not exist.
Node with_point(Node document, const Point& point);

/// Returns a text such as "load_scale=0.5 discipline=gated".
std::string describe(const Point& point);

/// Returns "at " and that description, for a message. It is empty for a point without settings.
std::string place_of(const Point& point);

}  // namespace sojourn
