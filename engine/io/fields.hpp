#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "engine/core/partition.hpp"
#include "engine/io/leading_digits.hpp"

namespace sojourn::io {

constexpr bool is_blank(char c) { return c == ' ' || c == '\t'; }

bool is_whole_number(std::string_view text);
/// It has no early exit, so that it takes many bytes a step: every chain file passes through it.
bool is_ascii(std::string_view text);

std::string lower_case(std::string_view text);

/// A piece of a file as a message may show it: quoted, short and printable.
std::string shown(std::string_view text);

/// Takes the words and numbers of one line from left to right. What is not as expected throws
/// Damage; `what` names the field for its message, as in "a rate".
class Fields {
 public:
  explicit Fields(std::string_view line) : rest_(line) { advance(0); }

  bool empty() const { return rest_.empty(); }
  bool next_is(char c) const { return rest_.starts_with(c); }
  /// What has not been taken, without blanks at its ends.
  std::string_view rest() const {
    std::string_view text = rest_;
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return text;
  }
  std::size_t words_left() const;

  /// Takes `c` if it comes next.
  bool take(char c) {
    if (!next_is(c)) return false;
    advance(1);
    return true;
  }
  void expect(char c) {
    if (!take(c)) refuse(std::string{'\'', c, '\''});
  }
  void expect_end() const {
    if (!empty()) refuse("the end of the line");
  }

  /// Up to the next blank; empty at the end of the line.
  std::string_view word();
  /// Up to the next `c`, which is taken too.
  std::string_view until(char c);
  /// A word, or any text in double quotes.
  std::string_view name();

  std::uint64_t count(std::string_view what) {
    const auto [value, length] = leading_digits(rest_);
    if (length == 0 || !field_ends_at(length)) return unusual_count(what);
    advance(length);
    return value;
  }
  /// One of `states` states that the file counts from `first`; the result is counted from 0.
  StateIndex state(std::size_t states, unsigned first = 0) {
    const std::uint64_t index = count("a state's number");
    if (index < first || index - first >= states) refuse_state(index, states, first);
    return static_cast<StateIndex>(index - first);
  }
  /// A decimal or a fraction, which a double must hold to full precision.
  double number(std::string_view what);
  /// A number that is not negative.
  double rate();

 private:
  void advance(std::size_t characters) {
    while (characters < rest_.size() && is_blank(rest_[characters])) ++characters;
    rest_.remove_prefix(characters);
  }
  bool field_ends_at(std::size_t place) const {
    return place == rest_.size() || is_blank(rest_[place]) || rest_[place] == ':' ||
           rest_[place] == '=';
  }
  std::uint64_t unusual_count(std::string_view what);
  double unusual_number(std::string_view what);
  double decimal(std::size_t& place, std::string_view what) const;
  [[noreturn]] static void refuse_state(std::uint64_t index, std::size_t states, unsigned first);
  [[noreturn]] void refuse(std::string_view what) const;

  std::string_view rest_;
};

}  // namespace sojourn::io
