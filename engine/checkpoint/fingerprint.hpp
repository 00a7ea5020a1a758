// Its values are stored in checkpoints, so the arithmetic belongs to their format.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>

#include "engine/core/parallel.hpp"

namespace sojourn {

/// The fingerprint of numbered rows is the sum of their hashes, so it does not matter which rank or
/// thread adds which. It tells accidents apart, and is no defence against a forger.
struct Fingerprint {
  std::uint64_t value = 0;

  /// Hashes one row, which may consist of whole numbers, doubles, and ranges of either.
  template <class... Parts>
  static Fingerprint of_row(std::uint64_t number, const Parts&... parts) {
    Fingerprint row;
    row.absorb(number);
    (row.absorb(parts), ...);
    return row;
  }

  /// Adds up `of_row(i)` for every i below `count`, in parallel.
  template <class OfRow>
  static Fingerprint of_rows(std::size_t count, const OfRow& of_row) {
    return reduce_blocks(count, light_block, Fingerprint(), [&](auto begin, auto end) {
      Fingerprint block;
      for (std::size_t i = begin; i < end; ++i) block += of_row(i);
      return block;
    });
  }

  Fingerprint operator+(Fingerprint other) const { return {value + other.value}; }
  Fingerprint& operator+=(Fingerprint other) { return *this = *this + other; }
  bool operator==(const Fingerprint&) const = default;

 private:
  /// This is a step of SplitMix64. It is one to one, so a single changed word always shows.
  void absorb(std::integral auto word) {
    value = (value ^ static_cast<std::uint64_t>(word)) + 0x9E3779B97F4A7C15U;
    value = (value ^ (value >> 30U)) * 0xBF58476D1CE4E5B9U;
    value = (value ^ (value >> 27U)) * 0x94D049BB133111EBU;
    value ^= value >> 31U;
  }
  void absorb(char letter) { absorb(static_cast<unsigned char>(letter)); }
  void absorb(double number) { absorb(std::bit_cast<std::uint64_t>(number)); }
  void absorb(const std::ranges::sized_range auto& items) {
    absorb(std::ranges::size(items));
    for (const auto& item : items) absorb(item);
  }
};

}  // namespace sojourn
