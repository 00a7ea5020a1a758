#include "engine/core/context.hpp"

#include "engine/dense/fundamental_matrix.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

long double lifetime_among(std::size_t states) {
  const RowMatrix rates(states, std::vector<double>(states));
  return FundamentalMatrix(rates, FundamentalMatrix::Vector(states, 4)).lifetimes().front();
}

TEST_CASE("large dense work stops at the deadline of its scope, and small work ends") {
  const Context late{.deadline = Clock::now()};
  {
    const Context::Scope scope(late);
    CHECK_THROWS_AS(lifetime_among(200), LimitError);
    CHECK(lifetime_among(10) == 0.25);
  }
  CHECK(lifetime_among(200) == 0.25);
}

}  // namespace
}  // namespace sojourn::test
