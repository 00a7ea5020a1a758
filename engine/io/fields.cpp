#include "engine/io/fields.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "engine/io/byte_source.hpp"

namespace sojourn::io {
namespace {

bool has_decimal_comma(std::string_view word) {
  const std::size_t comma = word.find(',');
  return comma != std::string_view::npos && comma == word.rfind(',') && comma + 1 < word.size() &&
         is_digit(word[comma + 1]);
}

/// Whether the text is a zero, rather than a number so small that it was rounded to one.
bool spells_zero(std::string_view decimal) {
  return decimal.find_first_of("123456789") >= decimal.find_first_of("eE");
}

[[noreturn]] void refuse_range(Fields fields) {
  throw Damage(fmt::format("{} is not a finite number within the range of double precision",
                           shown(fields.word())));
}

}  // namespace

bool is_whole_number(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

bool is_ascii(std::string_view text) {
  unsigned char bits = 0;
  for (const unsigned char c : text) bits |= c;
  return bits < 0x80;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string shown(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string result = "'";
  for (const unsigned char c : text.substr(0, longest)) {
    result +=
        c >= ' ' && c <= '~' ? std::string(1, static_cast<char>(c)) : fmt::format("\\x{:02x}", c);
  }
  return result + (text.size() > longest ? "...'" : "'");
}

std::size_t Fields::words_left() const {
  std::size_t words = 0;
  for (Fields copy = *this; !copy.word().empty();) ++words;
  return words;
}

std::string_view Fields::word() {
  const std::string_view taken(rest_.begin(), std::ranges::find_if(rest_, is_blank));
  advance(taken.size());
  return taken;
}

std::string_view Fields::until(char c) {
  const std::size_t end = rest_.find(c);
  if (end == std::string_view::npos) throw Damage(fmt::format("a closing {} is missing", c));
  const std::string_view taken = rest_.substr(0, end);
  advance(end + 1);
  return taken;
}

std::string_view Fields::name() { return take('"') ? until('"') : word(); }

std::uint64_t Fields::unusual_count(std::string_view what) {
  std::uint64_t value = 0;
  const auto [end, fault] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
  if (fault == std::errc::result_out_of_range) {
    throw Damage(fmt::format("{} is too large for {}", shown(word()), what));
  }
  if (fault != std::errc{} || !field_ends_at(end - rest_.data())) refuse(what);
  advance(end - rest_.data());
  return value;
}

void Fields::refuse_state(std::uint64_t index, std::size_t states, unsigned first) {
  throw Damage(fmt::format("there is no state {}: the states are counted from {} to {}", index,
                           first, states - 1 + first));
}

// With fast_float inlined, its tests for other formats fall away.
[[gnu::flatten]] double Fields::number(std::string_view what) {
  double value = 0;
  const char* end = fast_float::from_chars(rest_.data(), rest_.data() + rest_.size(), value).ptr;
  const auto length = static_cast<std::size_t>(end - rest_.data());
  if (!std::isnormal(value) || !field_ends_at(length)) return unusual_number(what);
  advance(length);
  return value;
}

[[gnu::noinline]] double Fields::unusual_number(std::string_view what) {
  std::size_t place = next_is('+') ? 1 : 0;
  double value = decimal(place, what);
  if (place < rest_.size() && rest_[place] == '/') {
    const double numerator = value;
    value /= decimal(++place, what);
    if (!std::isnormal(value) && (numerator != 0 || std::isnan(value))) refuse_range(*this);
  }
  if (!field_ends_at(place)) refuse(what);
  advance(place);
  return value;
}

double Fields::rate() {
  const double value = number("a rate");
  if (value < 0) throw Damage(fmt::format("the rate {} is negative", value));
  return value;
}

double Fields::decimal(std::size_t& place, std::string_view what) const {
  const char* begin = rest_.data() + place;
  double value = 0;
  const auto [end, fault] = fast_float::from_chars(begin, rest_.data() + rest_.size(), value);
  if (fault == std::errc::invalid_argument) refuse(what);
  if (!std::isnormal(value) && (value != 0 || !spells_zero({begin, end}))) refuse_range(*this);
  place = end - rest_.data();
  return value;
}

void Fields::refuse(std::string_view what) const {
  if (empty()) throw Damage(fmt::format("the line ends where {} should follow", what));
  const std::string_view found = Fields(*this).word();
  if (has_decimal_comma(found)) {
    throw Damage(
        fmt::format("expected {}, but {} has a decimal comma; write a point in a decimal, "
                    "and blanks between numbers",
                    what, shown(found)));
  }
  throw Damage(fmt::format("expected {}, but found {}", what, shown(found)));
}

}  // namespace sojourn::io
