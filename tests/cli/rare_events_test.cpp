// Models whose means a rare long event decides. Their true values come from the conservation law,
// or bound them from below by a smaller system.
#include <cmath>

#include "tests/cli/json_output.hpp"

namespace sojourn::test {
namespace {

std::string solve(const std::string& model) {
  return "sojourn solve tests/data/rare-events/" + model;
}

Json wait_at(const Json& results, const char* queue) {
  return row_where(results, {{"measure", "wait_mean"}, {"of", queue}});
}

double error_of(const Json& row, double truth) {
  return std::abs(row.at("value").get<double>() - truth);
}

TEST_CASE("a rare fixed service is in the wait, however faint") {
  const Json wait = wait_at(json_of(solve("long-service-faint.toml")), "a");
  CHECK(error_of(wait, 0.67188208) <= wait.at("error_bound").get<double>() + 1e-8);
}

TEST_CASE("a backlog that the limits cannot hold gives no value") {
  const char* model = GENERATE("long-service.toml", "shared-overload.toml");
  const Json results = json_of(solve(model) + " --tolerance 1e-3 --max-memory 200K", 3);
  CHECK(wait_at(results, "a").at("value").is_null());
  CHECK_THAT(wait_at(results, "a").at("note").get<std::string>(), says("the memory limit"));
}

TEST_CASE("the bounds that a limit leaves cover a service that loops") {
  const Json results =
      json_of(solve("looping-service.toml") + " --tolerance 1e-3 --max-memory 200K", 3);
  const auto weighted = [&](const char* field) {
    return 0.1876941 * wait_at(results, "a").at(field).get<double>() +
           0.1430769 * wait_at(results, "b").at(field).get<double>();
  };
  CHECK(std::abs(weighted("value") - 0.280194) <= weighted("error_bound"));
}

TEST_CASE("a stall upstream is in the wait downstream", "[slow]") {
  const Json wait = wait_at(json_of(solve("upstream-stall.toml") + " --tolerance 1e-3"), "q2");
  CHECK(wait.at("value").get<double>() + wait.at("error_bound").get<double>() >= 0.428863);
}

TEST_CASE("long gentle bursts are solved with a fixed switch-over too") {
  const Json results = json_of(solve("gentle-bursts.toml") +
                               " --set queue.a.switchover.kind=deterministic --max-memory 1M");
  // The bursts are so long that this is nearly the wait at their peak rate.
  const double at_the_peak = 40 * (1.1e-3 * 1.1e-3 + 1e-6) / (2 * (1 - 40 * 1.1e-3)) + 0.5e-4;
  CHECK_THAT(wait_at(results, "a").at("value").get<double>(), WithinRel(at_the_peak, 1e-4));
}

TEST_CASE("an export is refused if its truncation levels would hide a service that loops") {
  const ScratchFolder folder;
  const CommandResult result = shell(
      "sojourn export tests/data/rare-events/looping-export.toml --tolerance 1e-3 --max-memory 20M "
      "-o " +
      (folder.path() / "port.mtx").string());
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.err, says("the chain would need"));
  CHECK(std::filesystem::is_empty(folder.path()));
}

}  // namespace
}  // namespace sojourn::test
