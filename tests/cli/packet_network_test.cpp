#include "tests/cli/records.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

const std::string bus = "examples/packet-switch.toml --method qna ";
const std::string ten_switches = "examples/packet-ten-switches.toml --method qna ";

/// Two ways from a to b, the direct one slow, and a flow whose table is still open.
const std::string triangle = R"(model = "packet-network"
queue = [{ name = "slow", from = "a", to = "b", bit_rate = 2, buffer = 10 },
         { name = "=up \"\\\t\u202E", from = "a", to = "c", bit_rate = 10, buffer = 10 },
         { name = "down", from = "c", to = "b", bit_rate = 10, buffer = 10 }]
switch = [{ name = "c", bit_rate = 50, switchover = { kind = "deterministic", mean = 0.001 } }]
[[flow]]
name = "f"
arrivals = { kind = "poisson", rate = 1 }
length = { kind = "exponential", mean = 1 }
from = "a"
to = "b"
)";

CommandResult compare_triangle(const std::string& more_keys, const std::string& options = "") {
  return shell(fmt::format("sojourn compare - --method qna {} <<'END'\n{}{}\nEND", options,
                           triangle, more_keys));
}

TEST_CASE("a buffer that no loss target uses gets a warning") {
  const CommandResult idle = compare_triangle("");
  CHECK(idle.exit_code == 0);
  CHECK_THAT(idle.err, says("the 'buffer' of queue 'slow', and of 2 more, has no effect"));
  CHECK_THAT(compare_triangle("loss_target = 0.1").err, !says("has no effect"));
  CHECK_THAT(compare_triangle("loss_target = 0.1\nroute = [\"slow\"]").err, says("and of 1 more"));
}

TEST_CASE("a printed route can be pasted back, whatever its names hold") {
  const std::string line = R"(route = ["=up \"\\\u0009\u202E", "c", "down"])";
  const CommandResult routed = compare_triangle("");
  CHECK(routed.exit_code == 0);
  CHECK_THAT(routed.out, says(line));
  CHECK_THAT(compare_triangle("", "--format json").out, says(R"("c","down"],"toml":"route = [)"));
  CHECK_THAT(compare_triangle("", "--format csv").out, says(R"(""c"", ""down""]",false,)"));

  const auto values_in = [](const std::string& table) {
    const std::size_t start = table.find("utilization");
    return table.substr(start, table.find("method") - start);
  };
  const CommandResult pasted = compare_triangle(line);
  CHECK_THAT(pasted.out, !says("route = "));
  CHECK(values_in(pasted.out) == values_in(routed.out));
}

TEST_CASE("a flow that cannot be admitted, or misses its target, is named with the cause") {
  const auto [keys, options, cause] = GENERATE(table<std::string, std::string, std::string>(
      {{"delay_target = 0.1", "", "flow 'f' is not admitted: its services alone take 0.22"},
       {"delay_target = 0.23", "", "above its target of 0.23"},
       {"loss_target = 1e-4", "", "needs an equivalent capacity of 103."},
       {"loss_target = 1e-9", "", "is too small at any bit rate"},
       {"", "--set load_scale=10", "would be unstable"},
       {"", "--set flow.f.from=b --set flow.f.to=a", "no links lead from 'b' to 'a'"},
       {"route = ['slow']\ndelay_target = 0.5", "", "of 0.5, with a mean delay of 1 by qna"},
       {"route = ['slow']\nloss_target = 1e-3", "",
        "'slow' needs an equivalent capacity of 3.23"}}));
  const CommandResult result = compare_triangle(keys, options);
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.err, says(cause));
  CHECK_THAT(result.out, says(cause.substr(cause.size() - 15)));
}

TEST_CASE("the paper's traffic classes are routed over ten switches, within their targets") {
  const Records rows = rows_of("compare " + ten_switches);
  CHECK(std::stod(rows.at("delay_mean lecture qna").at("value")) <= 0.015);
  CHECK(rows.contains("route drawings routing"));
  // Two videos of 1.5 Mbit/s share the studio's line of 10.
  CHECK_THAT(std::stod(rows.at("utilization studio-s2 qna").at("value")), WithinRel(0.3, 1e-12));
}

TEST_CASE("every method copes with a network that admits no flow") {
  const Records rows = rows_of(
      "compare examples/packet-ten-switches.toml --set load_scale=1e5 --method "
      "exact,simulation,qna,mm1",
      3);
  for (const char* method : {"exact", "simulation", "qna", "mm1"}) {
    CHECK(rows.at(fmt::format("utilization s0-s1 {}", method)).at("value") == "0");
  }
}

TEST_CASE("compare scores the delay's variance against the simulation") {
  const Records rows = rows_of("compare examples/packet-jackson.toml --precision 10%");
  CHECK(rows.at("delay_variance f1 qna").at("baseline") == "simulation");
  CHECK(rows.at("delay_variance f2 qna").at("baseline") == "exact");
}

TEST_CASE("a packet network's faults are named") {
  const std::string table = bus + "--set 'flow.fax.length={kind=\"table\", ";
  const std::map<std::string, std::string> causes{
      {bus + "--set load_scale=1.9", "queue 'out2' is unstable: its utilization must be below 1"},
      {bus + "--set switch.bus.bit_rate=1e6", "switch 'bus' is unstable: its total load"},
      {bus + "--set switch.bus.switchover.mean=1e-3", "0.546667 + 160 * 0.003 = 1.02667"},
      {bus + "--set switch.bus.switchover.mean=0", "switchover: must have a mean above 0"},
      {bus + "--set switch.bus.inputs.1=in1", "'in1' is listed twice"},
      {bus + "--set switch.bus.name=in1", "a queue is named 'in1' too"},
      {bus + "--set queue.out1.name=bus/in1", "has the name of another queue or buffer"},
      {bus + "--set flow.fax.route.0=out1", "must follow one of its inputs, but follows 'out1'"},
      {bus + "--set flow.fax.route.1=buss", "did you mean 'bus'"},
      {bus + "--set 'flow.fax.route=[]'", "must name at least one queue"},
      {bus + "--set flow.video.length.mean=0", "flow.video.length.mean: must be positive"},
      {bus + "--set flow.fax.loss_target=1e-3", "needs a queue with a 'buffer'"},
      {bus + "--set flow.fax.rate=3", "write it inside 'arrivals'"},
      {table + "sizes=[1, 2], shares=[80, 20]}'", "add up to 100; write 0.8 for 80%"},
      {table + "sizes=[1, 2], shares=[1]}'", "one entry for each of the 2 sizes"},
      {ten_switches + "--set flow.scans.class=grafics", "did you mean 'graphics'"},
      {ten_switches + "--set flow.scans.rate=50", "must be below the 40 packets a second"},
      {ten_switches + "--set flow.scans.to=campsu", "did you mean 'campus'"},
      {ten_switches + "--set flow.scans.to=clinic", "must differ from 'from'"},
      {ten_switches + "--set 'flow.scans.route=[\"clinic-s4\"]'", "ends at 's4', but the flow"},
  };
  for (const auto& [arguments, cause] : causes) {
    CAPTURE(arguments);
    const CommandResult result = shell("sojourn compare " + arguments);
    CHECK(result.exit_code == 2);
    CHECK_THAT(result.err, says(cause));
  }
}

}  // namespace
}  // namespace sojourn::test
