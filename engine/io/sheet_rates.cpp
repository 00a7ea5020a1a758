#include "engine/io/sheet_rates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace sojourn::io {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// Whether `mark` parts the digits into thousands, as in 12,345,678.
bool is_in_thousands(std::string_view digits, char mark) {
  if (digits.size() < 5 || digits.size() % 4 == 0 || digits.front() == '0') return false;
  for (std::size_t at = 0; at < digits.size(); ++at) {
    if ((digits.size() - at) % 4 == 0 ? digits[at] != mark : !is_digit(digits[at])) return false;
  }
  return true;
}

/// Blanks and apostrophes can part only thousands, so all their kinds become one.
std::string with_plain_blanks(std::string_view cell) {
  std::string text(cell.substr(cell.starts_with('+') ? 1 : 0));
  for (const std::string_view blank : {"\u00A0", "\u202F", "\u2009", "\u2019", "'"}) {
    for (std::size_t at = text.find(blank); at != nowhere; at = text.find(blank, at)) {
      text.erase(at, blank.size() - 1)[at] = ' ';
    }
  }
  return text;
}

[[noreturn]] void refuse_rate(std::string_view cell) {
  throw Damage(fmt::format("expected a rate, but found {}", shown(cell)));
}

}  // namespace

SignedCell::SignedCell(std::string_view cell) : digits(cell) {
  for (const std::string_view minus : {"-", "\u2212"}) {
    if (is_negative || !digits.starts_with(minus)) continue;
    digits.remove_prefix(minus.size());
    is_negative = true;
  }
  for (const std::string_view sign : {" %", "\u00A0%", "\u202F%", "%"}) {
    if (is_per_cent || !digits.ends_with(sign)) continue;
    digits.remove_suffix(sign.size());
    is_per_cent = true;
  }
}

bool is_like_a_number(std::string_view cell) {
  const std::string text = with_plain_blanks(SignedCell(cell).digits);
  return text.find_first_of("0123456789") == (text.find_first_of(".,") == 0 ? 1U : 0U) &&
         text.find_first_not_of("0123456789.,eE+-/ ") == nowhere &&
         std::ranges::count(text, '-') < 2 && std::ranges::count(text, '/') < 2;
}

std::string SheetRates::with_plain_point(std::string_view cell) {
  std::string text = with_plain_blanks(cell);
  const std::size_t last = text.find_last_of(".,");
  const bool has_decimals = last != nowhere && text.find(text[last]) == last;
  if (has_decimals && is_in_thousands(text, text[last])) {
    Mark& unclear = mark(text[last]);
    if (unclear.doubtful.empty()) unclear.first_doubtful = cell;
    unclear.doubtful.push_back(entries_);
  } else if (has_decimals) {
    mark(text[last]).is_decimal = true;
  }
  std::string whole = text.substr(0, has_decimals ? last : nowhere);
  if (const std::size_t first = whole.find_first_of("., "); first != nowhere) {
    const char between = whole[first];
    if (!is_in_thousands(whole, between)) refuse_rate(cell);
    if (between != ' ') mark(between).parts_thousands = true;
    std::erase(whole, between);
  }
  return has_decimals ? whole + '.' + text.substr(last + 1) : whole;
}

double SheetRates::read(std::string_view cell) {
  constexpr std::size_t longest = 1000;
  if (cell.size() > longest) refuse_rate(cell);
  const bool is_fraction = cell.find('/') != nowhere;
  if (is_fraction && cell.find_first_of(separator_ == ',' ? "," : ".,") != nowhere) {
    throw Damage(
        fmt::format("the fraction {} is ambiguous; write it of whole numbers, without "
                    "marks between thousands",
                    shown(cell)));
  }
  const std::string text = is_fraction ? std::string(cell) : with_plain_point(cell);
  Fields fields(text);
  const double rate = fields.rate();
  if (!fields.empty()) refuse_rate(cell);
  ++entries_;
  return rate;
}

void SheetRates::settle(const TextFile& file, std::span<Entry> entries) const {
  const auto settle_mark = [&](const Mark& own, const Mark& other, bool is_usually_decimal) {
    if (own.doubtful.empty()) return;
    const bool seems_decimal = own.is_decimal || other.parts_thousands;
    const bool may_part_thousands = own.parts_thousands || other.is_decimal;
    // Both marks in doubt cannot both be what they usually are.
    const bool is_usual = is_usually_decimal && other.doubtful.empty();
    if ((seems_decimal || is_usual) && !may_part_thousands) return;
    if (own.parts_thousands && !seems_decimal) {
      for (const std::size_t k : own.doubtful)
        entries[k].value = std::round(1000 * entries[k].value);
      return;
    }
    const Entry& first = entries[own.doubtful.front()];
    file.fail_at(first.line,
                 fmt::format("the rate {} is ambiguous: it may have a thousands separator or "
                             "decimals, and the other rates do not settle it; write {:.0f} or {}0",
                             shown(own.first_doubtful), 1000 * first.value, own.first_doubtful));
  };
  settle_mark(comma_, point_, false);
  settle_mark(point_, comma_, separator_ == ',');
}

}  // namespace sojourn::io
