// Matching the words that people type against the words that were expected.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sojourn {

using Words = std::vector<std::string_view>;

/// Keys and keywords are the same in any letter case. The names that users give are not.
bool same_keyword(std::string_view a, std::string_view b);

/// Says that there is no such `noun`, and names the nearest of `known`, or else the first few.
std::string unknown_word(std::string_view noun, std::string_view typed, const Words& known);

/// The position of a keyword among `known`. Throws InputError if it is not there.
std::size_t choose(std::string_view noun, std::string_view typed, const Words& known);

template <class Range>
Words names_of(const Range& things) {
  Words names;
  names.reserve(things.size());
  for (const auto& thing : things) names.emplace_back(thing.name);
  return names;
}

template <class Map>
Words keys_of(const Map& map) {
  Words keys;
  keys.reserve(map.size());
  for (const auto& entry : map) keys.emplace_back(entry.first);
  return keys;
}

}  // namespace sojourn
