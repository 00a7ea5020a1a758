#pragma once

#include <string>
#include <string_view>

namespace sojourn {

struct Encoding {
  /// The byte-order mark by which it is known.
  std::string_view mark;
  const char* name;

  bool is_utf8() const { return std::string_view(name) == "UTF-8"; }
};

/// The encoding of a text that begins with these bytes: UTF-8, unless a mark says otherwise.
Encoding encoding_of(std::string_view bytes);

/// Converts as much as is valid and complete, and leaves the rest in `bytes`.
std::string take_as_utf8(std::string& bytes, const char* encoding);

}  // namespace sojourn
