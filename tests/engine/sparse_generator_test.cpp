#include "engine/chain/sparse_generator.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/errors.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

SparseGenerator with_first_row(const std::vector<Transition>& row) {
  return SparseGenerator::assemble(3, [&](StateIndex state, std::vector<Transition>& out) {
    if (state == 0) out = row;
  });
}

TEST_CASE("assembly sorts rows, adds repeats, and drops self-loops and zeros") {
  const SparseGenerator generator = with_first_row({{2, 1}, {0, 7}, {1, 0}, {2, 0.5}, {1, 3}});
  CHECK(generator.transitions() == 2);
  CHECK(std::ranges::equal(generator.targets(0), std::vector<StateIndex>{1, 2}));
  CHECK(std::ranges::equal(generator.rates(0), std::vector{3.0, 1.5}));
  CHECK(generator.exit_rate(0) == 4.5);
  CHECK(generator.targets(1).empty());
}

TEST_CASE("many parallel transitions add up to within one rounding") {
  CHECK_THAT(with_first_row(std::vector<Transition>(100000, {1, 0.1})).exit_rate(0),
             WithinRel(10000.0, 3e-16));
}

TEST_CASE("assembly refuses bad transitions and too many states") {
  CHECK_THROWS_WITH(with_first_row({{3, 1}}), says("only 3 states"));
  CHECK_THROWS_WITH(with_first_row({{1, -1}}), says("negative"));
  CHECK_THROWS_WITH(with_first_row({{1, std::nan("")}}), says("not finite"));
  CHECK_THROWS_WITH(with_first_row({{1, 1e308}, {1, 1e308}}), says("not finite"));
  CHECK_THROWS_AS(SparseGenerator::assemble(max_states + 1, {}), LimitError);
}

TEST_CASE("compressed rows are checked") {
  CHECK(SparseGenerator({0, 1, 2}, {1, 0}, {2, 3}).exit_rate(1) == 3);
  CHECK_THROWS_AS(SparseGenerator({0, 1, 3}, {1, 0}, {2, 3}), InputError);
  CHECK_THROWS_AS(SparseGenerator({0, 1, 2}, {0, 0}, {2, 3}), InputError);
  CHECK_THROWS_AS(SparseGenerator({0, 2, 2, 2}, {2, 1}, {2, 3}), InputError);
}

TEST_CASE("the transpose lists what flows into each state") {
  constexpr StateIndex states = 10000;
  const auto ring = SparseGenerator::assemble(states, [](StateIndex state, auto& out) {
    out.push_back({(state + 1) % states, 1.0 + state});
  });
  const SparseGenerator inflows = ring.transposed();
  REQUIRE(inflows.states() == states);
  for (StateIndex state = 0; state < states; ++state) {
    const StateIndex before = (state + states - 1) % states;
    REQUIRE(inflows.targets(state).front() == before);
    REQUIRE(inflows.exit_rate(state) == 1.0 + before);
  }
}

}  // namespace
}  // namespace sojourn::test
