// Values for some of a model's keys.
#pragma once

#include <string>
#include <vector>

#include "study/input/document.hpp"

namespace sojourn {

struct Setting {
  /// As it was typed. "a & b" gives both keys the value, and "1/a" gives the key its inverse.
  std::string key;
  Node value;
};

using Point = std::vector<Setting>;

Node number_node(double number, const std::string& origin);

/// Throws InputError if the way to a key does not exist.
Node with_point(Node document, const Point& point);

/// Such as "load_scale=0.5 discipline=gated".
std::string describe(const Point& point);

/// Whether the model takes only whole numbers at this key. `typical` is a value that it might have.
bool is_whole_key(const Node& document, const std::string& key, const Node& typical);

}  // namespace sojourn
