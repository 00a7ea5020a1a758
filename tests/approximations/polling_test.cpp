#include "approximations/polling/methods.hpp"
#include "generators/polling/exact.hpp"
#include "tests/support/polling_systems.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

using namespace polling;

TEST_CASE("every scaled polling method is exact for like queues") {
  System system = random_polling(GENERATE(0, 1, 2), 1, 0.15, {true, true});
  system.queues.resize(4, system.queues.front());
  const MethodResult exact = exact_measures(system, {});
  const bool is_limited = system.discipline == Discipline::one_limited;
  for (const auto method :
       is_limited ? std::vector{boxma_meister, sarachik_1, sarachik_2} : std::vector{everitt}) {
    for (const char* measure : {"wait_mean", "number_mean"}) {
      CHECK_THAT(value_in(method(system, {}), measure), WithinRel(value_in(exact, measure), 1e-12));
    }
  }
}

TEST_CASE("a polling method outside its scope gives no value, and says why") {
  System system = random_polling(0, 2, 0.3, {true, true});
  CHECK_THAT(row_in(everitt(system, {}), "wait_mean").note, says("exhaustive and gated"));
  system.queues[0].arrivals = traffic::H2Arrivals{system.queues[0].rate(), 2};
  CHECK_FALSE(row_in(kuehn(system, {}), "wait_mean").value);
  CHECK_THAT(row_in(boxma_meister(system, {}), "wait_mean").note, says("Poisson"));
  CHECK(value_in(sarachik_2(system, {}), "wait_mean") > 0);
  system.discipline = Discipline::gated;
  CHECK_THAT(row_in(sarachik_1(system, {}), "number_mean").note, says("1-limited"));
}

}  // namespace
}  // namespace sojourn::test
