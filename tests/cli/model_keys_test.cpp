// The keys of the cell, the tandem, the port and the multiplexer, as the command reads them.
#include "tests/cli/records.hpp"

namespace sojourn::test {
namespace {

const std::string two_queues = "examples/tandem-two-queues.toml";
const std::string two_classes = "examples/multiplexer-two-classes.toml";

double exact_value(const std::string& arguments, const std::string& row) {
  return std::stod(rows_of("solve " + arguments).at(row + " exact").at("value"));
}

TEST_CASE("an impossible model exits with 2, and names the key and the numbers") {
  const std::string path = "sojourn solve " + two_queues + " --set ";
  const std::string link = "sojourn solve " + two_classes + " --set ";
  const std::string cell = "sojourn solve examples/rt-nrt-tiny-overflow.toml --set ";
  const std::string bus = "sojourn solve examples/polling-paper-90.toml --set ";
  const std::string port = "sojourn solve examples/priority-two-poisson.toml --set ";
  const std::map<std::string, std::string> causes{
      {port + "load_scale=2", "class 'low' is unstable"},
      {port + "class.high.error_probability=0.8", "but 0 + 0.4 * 2.5 = 1"},
      {port + "class.low.error_probability=1", "must be at least 0 and below 1, but is 1"},
      {port + "class.low.delay_target=0", "class.low.delay_target: must be positive"},
      {bus + "load_scale=1.1", "queue 'q1' is unstable under 1-limited service"},
      {bus + "load_scale=1.02", "0.918 + 0.459 * 0.2 = 1.0098"},
      {bus + "load_scale=1.2 --set discipline=gated", "but is 1.08, of which queue 'q1' brings"},
      {bus + "'queue.*.switchover.mean=0'", "must have a switch-over time above 0"},
      {bus + "discipline=limited", "1-limited"},
      {cell + "rt_channels=11", "11 channels of 1 take 11, and the capacity is 10"},
      {cell + "nrt.max_calls=0", "nrt.max_calls: must lie between 1 and"},
      {cell + "nrt.rate=-2 --set load_scale=3", "nrt.rate: must be positive, but is -2"},
      {cell + "rt.c1.arrivals.cells=0", "rt.c1.arrivals.cells: must lie between 1 and"},
      {cell + "rt.c1.arrivals.kind=overflw", "overflow"},
      {path + "service_rate=2.25", "rate 2.25 must be below the service rate 2.25"},
      {path + "load_scale=4", "service_rate: the path is unstable: the mean arrival rate 9 must"},
      {path + "load_scale=0", "load_scale: must be positive"},
      {path + "queues=0", "queues: must be from 1 to 1000, but is 0"},
      {path + "percentile=95", "for 95% write 0.95"},
      {path + "percentile=1", "percentile: must lie strictly between 0 and 1"},
      {path + "delay_target=-1", "delay_target: must be positive, but is -1"},
      {"grep -v -e service_rate -e delay_target " + two_queues + " | sojourn solve -",
       "nothing is asked"},
      {link + "buffer=0", "buffer: must be positive, but is 0"},
      {link + "capacity=0", "capacity: must be positive"},
      {link + "loss_target=0", "loss_target: must lie strictly between 0 and 1"},
      {link + "load_scale=0", "load_scale: must be positive"},
      {link + "source.data.utilization=1", "source.data.utilization: must lie strictly"},
      {link + "source.data.mean_burst=0", "source.data.mean_burst: must be positive"},
      {link + "source.data.peak_rate=-6", "source.data.peak_rate: must be positive, but is -6"},
      {link + "'source.*.count=0'", "a count of 1 or more"},
      {"grep -v -e ^capacity -e loss_target " + two_classes + " | sojourn solve -",
       "nothing is asked"},
  };
  for (const auto& [line, cause] : causes) {
    CAPTURE(line);
    const CommandResult result = shell(line);
    CHECK(result.exit_code == 2);
    CHECK(result.out.empty());
    CHECK_THAT(result.err, says(cause));
  }
}

TEST_CASE("load_scale only changes the unit of time, if the server keeps pace") {
  const std::string one_queue = "examples/tandem-one-queue.toml";
  CHECK_THAT(
      exact_value(one_queue + " --set load_scale=3 --set service_rate=30", "delay_mean path"),
      WithinRel(exact_value(one_queue, "delay_mean path") / 3, 2e-6));
  CHECK_THAT(
      exact_value(two_classes + " --set load_scale=2 --set capacity=31", "loss_fraction link"),
      WithinRel(exact_value(two_classes, "loss_fraction link"), 2e-6));
}

}  // namespace
}  // namespace sojourn::test
