// Random streams that give the same digits with every standard library.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace sojourn::simulation {

/// Names a stream. Keys that were derived along different ways give unrelated streams.
class StreamKey {
 public:
  explicit StreamKey(std::uint64_t seed) : bits_(seed) {}

  StreamKey child(std::uint64_t number) const;
  std::uint64_t bits() const { return bits_; }

 private:
  std::uint64_t bits_;
};

/// One step of xoshiro256++ (Blackman and Vigna, "Scrambled Linear Pseudorandom Number
/// Generators"), on one word or on a vector of them. The period is 2^256 - 1, so streams that start
/// at unrelated points do not overlap.
template <class Word>
void xoshiro(Word& a, Word& b, Word& c, Word& d, Word& result) {
  const Word sum = a + d;
  result = ((sum << 23U) | (sum >> 41U)) + a;
  const Word shifted = b << 17U;
  c ^= a;
  d ^= b;
  b ^= c;
  a ^= d;
  c ^= shifted;
  d = (d << 45U) | (d >> 19U);
}

class Random {
 public:
  explicit Random(StreamKey key);

  /// Returns a uniform number in [0, 1).
  double uniform() {
    std::uint64_t bits = 0;
    xoshiro(state_[0], state_[1], state_[2], state_[3], bits);
    return static_cast<double>(static_cast<std::int64_t>(bits >> 11U)) * 0x1p-53;
  }

  /// Returns an exponential number with mean 1.
  double exponential() { return exponentials(1).front(); }

  /// The numbers are valid until the next exponential is drawn.
  std::span<const double> exponentials(std::size_t count) {
    if (left_ < count) [[unlikely]] {
      restock(count);
    }
    left_ -= count;
    return {&stock_[left_], count};
  }

 private:
  /// Exponentials are made in bulk by this many generators side by side, whatever the processor's
  /// vectors hold. Unlike a ziggurat, that takes no branch.
  static constexpr std::size_t generators = 8;

  void restock(std::size_t count);

  std::array<std::uint64_t, 4> state_{};
  std::array<std::array<std::uint64_t, generators>, 4> bulk_states_{};
  std::vector<double> stock_;
  std::size_t left_ = 0;
};

}  // namespace sojourn::simulation
