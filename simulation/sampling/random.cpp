#include "simulation/sampling/random.hpp"

#include <algorithm>
#include <cstring>
#include <numbers>

#include "engine/core/vector_width.hpp"
#include "simulation/sampling/vectors.hpp"

namespace sojourn::simulation {
namespace {

/// This is one step of SplitMix64, a bijection in which every bit affects every other.
std::uint64_t mixed(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31U);
}

/// -log(u) for a uniform u in (0, 1] made of the upper 52 bits, right to 3e-9 of itself, which no
/// run could notice.
template <class Words, class Reals>
void to_exponential(const Words& bits, Reals& result) {
  // The bit patterns of three doubles.
  constexpr std::uint64_t one = 0x3ff0000000000000;
  constexpr std::uint64_t root_of_half = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t two_to_52 = 0x4330000000000000;
  constexpr std::uint64_t fraction = (std::uint64_t{1} << 52U) - 1;

  const Reals u = 2 - reinterpret_cast<Reals>((bits >> 12U) | one);
  // u = m / 2^k, with m between the roots of 1/2 and 2.
  const Words shifted = reinterpret_cast<Words>(u) + (one - root_of_half);
  const Reals k = (0x1p52 + 1023) - reinterpret_cast<Reals>((shifted >> 52U) | two_to_52);
  const auto m = reinterpret_cast<Reals>((shifted & fraction) + root_of_half);
  // log m = 2 (s + s³/3 + s⁵/5 + ...), and s² < 0.03.
  const Reals s = (m - 1) / (m + 1);
  const Reals s2 = s * s;
  const Reals s4 = s2 * s2;
  // The series is summed in Estrin's order, whose steps do not wait for each other as Horner's do.
  const Reals series = (2 + s2 * (2.0 / 3)) + s4 * ((2.0 / 5 + s2 * (2.0 / 7)) + s4 * (2.0 / 9));
  result = k * std::numbers::ln2 - s * series;
}

}  // namespace

StreamKey StreamKey::child(std::uint64_t number) const {
  return StreamKey(mixed(mixed(bits_) + number));
}

Random::Random(StreamKey key) {
  std::uint64_t words = 0;
  for (std::uint64_t& word : state_) word = key.child(words++).bits();
  for (auto& states : bulk_states_) {
    for (std::uint64_t& word : states) word = key.child(words++).bits();
  }
}

void Random::restock(std::size_t count) {
  // What was left is dropped unseen, which biases nothing.
  left_ = generators * std::max<std::size_t>(64, count);
  stock_.resize(std::max(stock_.size(), left_));
  run_vectorised([this]<std::size_t Width>() {
    using Words = typename Vectors<Width>::Words;
    double* const stock = stock_.data();
    const std::size_t size = left_;
    for (std::size_t first = 0; first < generators; first += Width) {
      std::array<Words, 4> state{};
      for (std::size_t i = 0; i < 4; ++i) {
        std::memcpy(&state[i], &bulk_states_[i][first], sizeof(Words));
      }
      for (std::size_t place = first; place < size; place += generators) {
        Words bits;
        typename Vectors<Width>::Reals values;
        xoshiro(state[0], state[1], state[2], state[3], bits);
        to_exponential(bits, values);
        std::memcpy(stock + place, &values, sizeof values);
      }
      for (std::size_t i = 0; i < 4; ++i) {
        std::memcpy(&bulk_states_[i][first], &state[i], sizeof(Words));
      }
    }
  });
}

}  // namespace sojourn::simulation
