#include "engine/time_scope.hpp"

#include "engine/fundamental_matrix.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

long double lifetime_among(std::size_t states) {
  const FundamentalMatrix::Rates rates(states, std::vector<double>(states));
  return FundamentalMatrix(rates, FundamentalMatrix::Vector(states, 4)).lifetimes().front();
}

TEST_CASE("large dense work stops at the deadline of its scope, and small work ends") {
  const SolveOptions late{.deadline = Clock::now()};
  {
    const TimeScope scope(late);
    CHECK_THROWS_AS(lifetime_among(200), OutOfTime);
    CHECK(lifetime_among(10) == 0.25);
  }
  CHECK(lifetime_among(200) == 0.25);
}

}  // namespace
}  // namespace sojourn::test
