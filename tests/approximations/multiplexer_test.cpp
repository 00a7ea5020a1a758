#include <cmath>

#include "approximations/multiplexer/methods.hpp"
#include "generators/multiplexer/exact.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

using multiplexer::Link;

const std::vector<multiplexer::Source> mixture{{"video", 5, 4, 0.3, 0.5}, {"data", 4, 6, 0.2, 0.1}};

TEST_CASE("for one source, guerin is the paper's equation 13 with a factor of 1") {
  const Link link{.buffer = 3, .capacity = 5, .sources = {{"data", 1, 10, 0.3, 0.1}}};
  const double overflow = value_in(guerin(link, {}), "overflow_probability");
  CHECK_THAT(overflow, WithinRel(std::exp(-3 * (5 - 0.3 * 10) / (0.1 * 0.7 * 5 * 5)), 1e-13));
  CHECK(overflow > value_in(exact_measures(link, {}), "overflow_probability"));
}

TEST_CASE("each capacity rule is its own inverse") {
  const double target = GENERATE(0.2, 1e-3, 1e-5);
  for (const auto& [name, run] : multiplexer::approximations) {
    Link link{.buffer = 12, .loss_target = target, .sources = mixture};
    link.capacity = value_in(run(link, {}), "capacity");
    CAPTURE(name, target);
    CHECK_THAT(value_in(run(link, {}), "overflow_probability"), WithinRel(target, 1e-11));
  }
}

TEST_CASE("guerin goes from the peak rate to the mean as the buffer grows") {
  const auto capacity = [](double buffer) {
    return value_in(guerin(Link{.buffer = buffer, .loss_target = 1e-6, .sources = mixture}, {}),
                    "capacity");
  };
  CHECK_THAT(capacity(1e-90), WithinRel(44, 1e-14));
  CHECK_THAT(capacity(1e90), WithinRel(10.8, 1e-14));
}

TEST_CASE("the capacity rules say where they do not apply") {
  const Link link{.buffer = 12,
                  .capacity = GENERATE(5.0, 10.8, 44.0, 50.0),
                  .loss_target = 0.5,
                  .sources = mixture};
  for (const auto& [name, run] : multiplexer::approximations) {
    const Estimate row = row_in(run(link, {}), "overflow_probability");
    CHECK_FALSE(row.value);
    CHECK_FALSE(row.missed_limit);
    CHECK_THAT(row.note, says("not between the mean rate 10.8 and the peak rate 44"));
  }
  CHECK_FALSE(row_in(gaussian(link, {}), "capacity").value);
  CHECK(value_in(guerin_min(link, {}), "capacity") == value_in(guerin(link, {}), "capacity"));
}

}  // namespace
}  // namespace sojourn::test
