// The limits hold for the rows of results too, and for printing them.
#include <fmt/core.h>

#include "tests/cli/json_output.hpp"

namespace sojourn::test {
namespace {

constexpr std::size_t many = 10'000;

std::string port_of_many_classes(const ScratchFolder& folder) {
  std::string text = "model = 'priority'\n";
  for (std::size_t c = 0; c < many; ++c) {
    text += fmt::format(
        "[[class]]\nname = 'c{}'\narrivals = {{ kind = 'poisson', rate = 5e-5 }}\n"
        "service = {{ kind = 'exponential', mean = 1 }}\n",
        c);
  }
  folder.write("port.toml", text);
  return folder.path() / "port.toml";
}

/// In MiB, as the system has measured it.
double peak_memory_of(const std::string& arguments, int exit_code) {
  const CommandResult result = shell(
      "python3 -c 'import resource, subprocess, sys; "
      "code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL); "
      "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(code)' sojourn " +
      arguments);
  INFO(result.err);
  REQUIRE(result.exit_code == exit_code);
  return std::stod(result.out) / 1024;
}

TEST_CASE("the process stays within the memory limit and what that leaves out", "[slow]") {
  const ScratchFolder folder;
  const std::string port = port_of_many_classes(folder);
  const std::string format = GENERATE("table", "json", "csv");
  const std::string options = fmt::format(" --max-memory 60M --threads 2 --format {} --report {}/r",
                                          format, folder.path().string());
  const double allowed = 60 + 16 + peak_memory_of("solve examples/priority-two-poisson.toml", 0);
  CHECK(peak_memory_of("solve " + port + options, 0) < allowed);
  CHECK(peak_memory_of("solve " + port + " --sweep load_scale=0.5:1:20" + options, 3) < allowed);
  CHECK(peak_memory_of(
            "compare examples/priority-two-poisson.toml --sweep load_scale=0.1:1:50000" + options,
            3) < allowed);
}

TEST_CASE("a sweep ends when its rows fill the memory, and keeps the points that it has",
          "[slow]") {
  const Json results = json_of(
      "sojourn solve examples/priority-two-poisson.toml --sweep load_scale=0.1:1:10000 "
      "--max-memory 1M",
      3);
  const Json& points = results.at("sweep").at("points");
  REQUIRE(points.size() == 10'000);
  CHECK(points.front().at("status") == "done");
  CHECK(points.back().at("status") == "not_run");
  CHECK_THAT(points.back().at("note").get<std::string>(), says("would pass the memory limit"));
}

TEST_CASE("a sweep whose points alone pass the memory limit is not begun") {
  const CommandResult result = shell(
      "sojourn solve examples/priority-two-poisson.toml --sweep load_scale=0.1:1:100000 "
      "--max-memory 1M");
  CHECK(result.exit_code == 3);
  CHECK(result.out.empty());
  CHECK_THAT(result.err, says("of memory, and the limit is 1 MiB"));
}

TEST_CASE("a method whose rows would not fit gets one row that says so", "[slow]") {
  const ScratchFolder folder;
  const Json results =
      json_of("sojourn solve " + port_of_many_classes(folder) + " --max-memory 45M", 3);
  const Json row = row_where(results, {{"method", "exact"}});
  CHECK(row.at("measure") == "every measure");
  CHECK(row.at("missed_limit") == true);
  CHECK_THAT(row.at("note").get<std::string>(), says("the limit is 45 MiB"));
}

TEST_CASE("no report is made of saved results once the time is up") {
  const ScratchFolder folder;
  const CommandResult result = shell(fmt::format(
      "sojourn solve examples/priority-two-poisson.toml --sweep load_scale=0.1:1:200 --format json "
      "> {0}/r.json; sojourn report {0}/r.json -o {0}/r.html --time-limit 1e-9",
      folder.path().string()));
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.err, says("time limit"));
  CHECK_FALSE(std::filesystem::exists(folder.path() / "r.html"));
}

}  // namespace
}  // namespace sojourn::test
