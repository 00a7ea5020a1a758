#include "study/input/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/core/errors.hpp"

namespace sojourn {
namespace {

bool same_letter(char a, char b) {
  const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
  return lower(a) == lower(b);
}

/// Levenshtein's distance.
std::size_t edits_between(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (same_letter(letter, b[j - 1]) ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

std::optional<std::string_view> nearest(std::string_view typed, const Words& known) {
  std::optional<std::string_view> best;
  std::size_t fewest_edits = std::min<std::size_t>(typed.size() / 2, 4) + 1;
  for (const std::string_view word : known) {
    const std::size_t edits = edits_between(typed.substr(0, 100), word);
    if (edits >= fewest_edits) continue;
    fewest_edits = edits;
    best = word;
  }
  return best;
}

}  // namespace

bool same_keyword(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, same_letter);
}

std::string unknown_word(std::string_view noun, std::string_view typed, const Words& known) {
  std::string fault = fmt::format("there is no {} '{}'", noun, typed);
  if (known.empty()) return fault;
  if (const auto word = nearest(typed, known)) {
    return fmt::format("{}; did you mean '{}'?", fault, *word);
  }
  const auto shown = known.begin() + std::min<std::ptrdiff_t>(std::ssize(known), 12);
  return fmt::format("{}; choose from {}{}", fault, fmt::join(known.begin(), shown, ", "),
                     shown == known.end() ? "" : ", ...");
}

std::size_t choose(std::string_view noun, std::string_view typed, const Words& known) {
  const auto found =
      std::ranges::find_if(known, [&](std::string_view word) { return same_keyword(word, typed); });
  if (found == known.end()) throw InputError(unknown_word(noun, typed, known));
  return found - known.begin();
}

}  // namespace sojourn
