#include "engine/io/name_forms.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <memory>
#include <new>

#include "engine/io/fields.hpp"

namespace sojourn::io {
namespace {

utf8proc_int32_t with_plain_space(utf8proc_int32_t character, void* /*unused*/) {
  return utf8proc_category(character) == UTF8PROC_CATEGORY_ZS ? ' ' : character;
}

std::string normalized(std::string_view name, unsigned further_options) {
  // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange): the options are flags
  const auto options = static_cast<utf8proc_option_t>(further_options | UTF8PROC_STABLE |
                                                      UTF8PROC_COMPOSE | UTF8PROC_IGNORE);
  utf8proc_uint8_t* result = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map_custom(reinterpret_cast<const utf8proc_uint8_t*>(name.data()), std::ssize(name),
                          &result, options, with_plain_space, nullptr);
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(result, std::free);
  if (length == UTF8PROC_ERROR_NOMEM) throw std::bad_alloc();
  // A name from the command line may be no UTF-8, and then equals only itself.
  if (length < 0) return std::string(name);
  return {result, result + length};
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::ranges::find_if_not(text, is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

bool take_any(std::string_view& text, std::string_view characters) {
  if (text.empty() || characters.find(text.front()) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

/// Returns whether the sign was a minus.
bool take_sign(std::string_view& text) {
  const bool is_negative = text.starts_with('-');
  take_any(text, "+-");
  return is_negative;
}

/// Returns 0 if no exponent follows, and nothing if it is one that no program would write.
std::optional<int> take_exponent(std::string_view& text) {
  if (!take_any(text, "eE")) return 0;
  const bool is_negative = take_sign(text);
  const std::string_view digits = take_digits(text);
  constexpr int largest = 99;
  int exponent = 0;
  const auto fault = std::from_chars(digits.data(), digits.data() + digits.size(), exponent).ec;
  if (fault != std::errc{} || exponent > largest) return std::nullopt;
  return is_negative ? -exponent : exponent;
}

}  // namespace

std::string canonical_name(std::string_view name) {
  return is_ascii(name) ? std::string(name) : normalized(name, 0);
}

std::string folded_name(std::string_view name) {
  return is_ascii(name) ? lower_case(name) : normalized(name, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD);
}

std::optional<std::string> numeric_name(std::string_view name) {
  const bool is_negative = take_sign(name);
  std::string digits(take_digits(name));
  auto point = std::ssize(digits);
  if (take_any(name, ".,")) digits += take_digits(name);
  const std::optional<int> exponent = take_exponent(name);
  if (digits.empty() || !exponent || !name.empty()) return std::nullopt;

  const std::size_t leading_zeros = digits.find_first_not_of('0');
  if (leading_zeros == std::string::npos) return "0";
  digits = digits.substr(leading_zeros, digits.find_last_not_of('0') + 1 - leading_zeros);
  point += *exponent - static_cast<std::ptrdiff_t>(leading_zeros);
  if (point >= std::ssize(digits)) {
    digits.resize(point, '0');
  } else if (point > 0) {
    digits.insert(digits.begin() + point, '.');
  } else {
    digits = "0." + std::string(-point, '0') + digits;
  }
  return is_negative ? '-' + digits : digits;
}

std::optional<std::size_t> find_name(std::span<const std::string> names, std::string_view name) {
  const auto found = std::ranges::find(names, canonical_name(name), canonical_name);
  if (found != names.end()) return found - names.begin();
  const std::optional<std::string> value = numeric_name(name);
  if (!value || std::ranges::count(names, value, numeric_name) != 1) return std::nullopt;
  return std::ranges::find(names, value, numeric_name) - names.begin();
}

}  // namespace sojourn::io
