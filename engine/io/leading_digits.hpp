#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace sojourn::io {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

struct Digits {
  std::uint64_t value = 0;
  std::size_t length = 0;
};

/// The digits with which a text begins, but no more than 19, which cannot overflow. The first eight
/// are taken at once: std::from_chars would spend a quarter of the time that a file takes.
inline Digits leading_digits(std::string_view text) {
  constexpr std::size_t most = 19;
  Digits digits;
  if (std::uint64_t bytes = 0;
      std::endian::native == std::endian::little && text.size() >= sizeof bytes) {
    constexpr std::uint64_t in_each_byte = 0x0101010101010101;
    std::memcpy(&bytes, text.data(), sizeof bytes);
    bytes ^= '0' * in_each_byte;
    // The top bit marks a byte above 9. A carry can spoil only the bytes after such a one.
    const std::uint64_t others = (bytes | (bytes + 0x76 * in_each_byte)) & (0x80 * in_each_byte);
    digits.length = static_cast<std::size_t>(std::countr_zero(others)) / 8;
    if (digits.length == 0) return digits;
    // Neighbours join to numbers of two digits, then of four, then of eight.
    bytes <<= 64 - 8 * digits.length;
    bytes = (bytes * 10 + (bytes >> 8U)) & 0x00FF00FF00FF00FF;
    bytes = (bytes * 100 + (bytes >> 16U)) & 0x0000FFFF0000FFFF;
    digits.value = (bytes * 10000 + (bytes >> 32U)) & 0xFFFFFFFF;
    if (digits.length < sizeof bytes) return digits;
  }
  for (; digits.length < text.size() && digits.length < most && is_digit(text[digits.length]);
       ++digits.length) {
    digits.value = 10 * digits.value + static_cast<std::uint64_t>(text[digits.length] - '0');
  }
  return digits;
}

}  // namespace sojourn::io
