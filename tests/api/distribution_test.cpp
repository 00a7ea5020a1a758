#include <Eigen/SparseCore>
#include <array>
#include <cmath>
#include <string>

#include "sojourn/sojourn.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch_folder.hpp"

namespace {

using Catch::Matchers::WithinRel;
using sojourn::Chain;
using sojourn::test::says;

/// It goes from 0 to 1 at the rate 2, and back at the rate 3.
Chain switching() {
  const std::vector<Chain::Entry> entries{{1, 0, 3}, {0, 1, 2}};
  return Chain::from_entries(2, entries);
}

TEST_CASE("every form of a matrix gives the same law") {
  const std::vector<Eigen::Triplet<double>> entries{{0, 0, -2}, {0, 1, 2}, {1, 0, 1}, {1, 1, -4},
                                                    {1, 2, 3},  {2, 0, 5}, {2, 2, -5}};
  Eigen::SparseMatrix<double> by_columns(3, 3);
  Eigen::SparseMatrix<double, Eigen::RowMajor> by_rows(3, 3);
  by_columns.setFromTriplets(entries.begin(), entries.end());
  by_rows.setFromTriplets(entries.begin(), entries.end());
  const std::vector<double> values{2, 1, 1, 2, 5};
  const std::vector<std::int32_t> starts{0, 1, 4, 5};
  const std::vector<std::int32_t> columns{1, 2, 0, 2, 0};
  const std::vector<std::int64_t> long_starts(starts.begin(), starts.end());
  const std::vector<std::int64_t> long_columns(columns.begin(), columns.end());
  for (const Chain& chain : {Chain::from_eigen(by_columns), Chain::from_eigen(by_rows),
                             Chain::from_csr(starts, columns, values),
                             Chain::from_csr(long_starts, long_columns, values)}) {
    const sojourn::Distribution law = sojourn::stationary(chain);
    CHECK(chain.transitions() == 4);
    CHECK_THAT(law.probabilities.at(0), WithinRel(10.0 / 18, 1e-14));
    CHECK_THAT(law.probabilities.at(2), WithinRel(3.0 / 18, 1e-14));
    CHECK(law.error_bound < 1e-12);
    CHECK(law.bound_kind == "proved");
    CHECK(law.warnings.empty());
  }
}

TEST_CASE("a transposed generator is noticed, and a bad matrix is refused") {
  const auto chain_of = [](const std::vector<Chain::Entry>& entries) {
    return Chain::from_entries(2, entries);
  };
  const sojourn::Distribution law =
      sojourn::stationary(chain_of({{0, 0, -2}, {1, 0, 2}, {0, 1, 3}, {1, 1, -3}}));
  CHECK_THAT(law.probabilities.at(0), WithinRel(0.6, 1e-14));
  CHECK_THAT(law.warnings.at(0), says("transposed"));

  CHECK_THROWS_AS(chain_of({{0, 1, -1}}), sojourn::InputError);
  CHECK_THROWS_WITH(chain_of({{0, 0, -7}, {0, 1, 2}}), says("row 0 adds up to -5"));
  CHECK_THROWS_WITH(chain_of({{0, 0, std::nan("")}}), says("not finite"));
  CHECK_THROWS_WITH(chain_of({{2, 0, 1}}), says("row 2"));
  CHECK_THROWS_WITH(chain_of({{0, std::size_t{1} << 32U, 1}}), says("column 4294967296"));
  const std::vector<std::int32_t> starts{0, 1, 1};
  const std::vector<std::int32_t> columns{-1};
  const std::vector<double> values{1};
  CHECK_THROWS_WITH(Chain::from_csr(starts, columns, values), says("column -1"));
  CHECK_THROWS_WITH(Chain::from_csr(starts, columns, {}), says("row starts"));
}

TEST_CASE("the law at a time follows the start, and gives the rewards") {
  const sojourn::Distribution law = sojourn::transient(
      switching(), 0.25, {.rewards = {{"on", {0, 10}}}, .start = {{0, 0}, {1, 4}}});
  const auto [value, bound] = law.rewards.at("on");
  CHECK(std::abs(value - (4 + 6 * std::exp(-1.25))) <= bound + 1e-15);
  CHECK(bound < 1e-6 * value);
  CHECK(law.warnings.empty());
  CHECK_THROWS_WITH(sojourn::transient(switching(), 1, {.start = {{2, 1}}}), says("0 to 1"));
  CHECK_THROWS_WITH(sojourn::stationary(switching(), {.rewards = {{"on", {1}}}}), says("'on'"));
}

TEST_CASE("a law that misses its tolerance is thrown, with what was reached") {
  try {
    static_cast<void>(sojourn::stationary(switching(), {}, {.tolerance = 1e-19}));
    FAIL("it was returned");
  } catch (const sojourn::Unsolved& unsolved) {
    CHECK_FALSE(unsolved.reached().summary.solved);
    CHECK(std::abs(unsolved.reached().probabilities.at(0) - 0.6) <= unsolved.reached().error_bound);
  }
  const std::atomic<bool> stop = true;
  CHECK_THROWS_AS(sojourn::stationary(switching(), {}, {.interrupt = &stop}), sojourn::Unsolved);
  CHECK_THROWS_WITH(sojourn::stationary(switching(), {}, {.interrupt = &stop}),
                    says("interrupted"));
  CHECK_THROWS_WITH(sojourn::Chain::from_entries(1, {}, {.interrupt = &stop}), says("interrupted"));
  CHECK_THROWS_WITH(sojourn::stationary(switching(), {}, {.tolerance = 1}), says("tolerance"));
  CHECK_THROWS_AS(sojourn::stationary(switching(), {}, {.solver = "magic"}), sojourn::InputError);
}

/// A queue of three places at a load of 1/2, whose states are `state_of` its length.
template <class StateOf, class LengthOf>
void check_queue(const StateOf& state_of, const LengthOf& length_of) {
  const sojourn::StateSpace space(state_of(2), [&](const auto& state, const auto& move) {
    const int length = length_of(state);
    move(state_of(length + 1), length < 3 ? 1 : 0);
    move(state, 9);
    if (length > 0) move(state_of(length - 1), 2);
  });
  const sojourn::Distribution law =
      sojourn::stationary(space.chain(), {.rewards = {{"length", space.tabulate(length_of)}}});
  CHECK(space.states().size() == 4);
  CHECK_FALSE(space.index_of(state_of(4)));
  CHECK_THAT(law.probabilities.at(space.index_of(state_of(3)).value()), WithinRel(1.0 / 15, 1e-14));
  CHECK_THAT(sojourn::score(1, law.rewards.at("length")).relative_error,
             WithinRel(4.0 / 11, 1e-13));
}

TEST_CASE("a state may have a hash, plain bytes or an order") {
  check_queue([](int n) { return std::to_string(n); }, [](const auto& s) { return std::stoi(s); });
  check_queue([](int n) { return std::array{7, n}; }, [](const auto& s) { return s[1]; });
  check_queue([](int n) { return std::vector{n}; }, [](const auto& s) { return s[0]; });
}

TEST_CASE("states that never end meet the memory limit") {
  const auto count_up = [](long state, const auto& move) { move(state + 1, 1); };
  CHECK_THROWS_WITH(sojourn::StateSpace(0L, count_up, {.max_memory = 1e6}), says("do they end"));
  CHECK_THROWS_WITH(sojourn::StateSpace(0, [](int, const auto& move) { move(1, -1); }),
                    says("negative"));
}

TEST_CASE("a score says how far the exact value's error could move it") {
  const sojourn::Score score = sojourn::score(3, {2, 0.5});
  CHECK(score.relative_error == 0.5);
  CHECK(score.uncertainty == 3 / 1.5 - 3 / 2.0);
  CHECK_THROWS_WITH(sojourn::score(3, {1e-20, 1e-15}), says("within its bound of 0"));
}

TEST_CASE("a count of jumps that overflows is not printed as inf") {
  const std::array<sojourn::Chain::Entry, 2> entries{{{0, 1, 1e300}, {1, 0, 3e299}}};
  const sojourn::Distribution law =
      sojourn::transient(sojourn::Chain::from_entries(2, entries), 1e300);
  CHECK_THAT(law.summary.choice, says("more than 1e+300 jumps"));
}

TEST_CASE("a warning of the start calls a named state by its name") {
  const sojourn::test::ScratchFolder folder;
  folder.write("c.csv", "from,to,rate\nup,down,1\ndown,up,3\n");
  const Chain chain = Chain::read(folder.path() / "c.csv");
  CHECK_THAT(sojourn::transient(chain, 1).warnings.at(0), says("it is the first state, 'up'"));
}

}  // namespace
