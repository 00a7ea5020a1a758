#include <cmath>

#include "tests/cli/records.hpp"

namespace sojourn::test {
namespace {

TEST_CASE("simulate stops at the precision, with the digits that its seed fixes") {
  const std::string run = "simulate examples/tandem-three-queues.toml --precision 5%";
  const Records rows = rows_of(run + " --threads 1");
  const Record& delay = rows.at("delay_percentile path simulation");
  const double half_width = std::stod(delay.at("error_bound"));
  CHECK(delay.at("bound_kind") == "confidence");
  CHECK(half_width <= 0.05 * std::stod(delay.at("value")));
  CHECK_THAT(std::stod(delay.at("value")), WithinAbs(2.282534901, 2 * half_width));
  CHECK(rows_of(run + " --threads 3") == rows);
  CHECK(rows_of(run + " --seed 2") != rows);
}

TEST_CASE("a simulation that the time limit ends exits with 3") {
  const CommandResult result = shell(
      "sojourn simulate examples/rt-nrt-tiny-overflow.toml --precision 1e-5 --time-limit 50ms");
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.err, says("time limit"));
}

TEST_CASE("compare simulates what exact cannot give, and nothing else") {
  const std::string file = " tests/data/typed-files/too-large.toml --max-memory 1G --precision 0.5";
  const Records rows = rows_of("compare" + file);
  CHECK(rows.at("qos_blocking f1 reduced-load").at("baseline") == "exact");
  CHECK_FALSE(rows.contains("qos_blocking f1 simulation"));
  CHECK(rows.at("be_number l1 link-chain").at("baseline") == "simulation");
  CHECK_THAT(rows.at("be_number l1 exact").at("note"), says("simulated instead"));
  CHECK(shell("sojourn solve" + file).exit_code == 3);
}

}  // namespace
}  // namespace sojourn::test
