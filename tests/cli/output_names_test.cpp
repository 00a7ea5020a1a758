// The names of output files, and the names that users' models give them.
#include <fmt/core.h>

#include "tests/support/catch.hpp"
#include "tests/support/command.hpp"

namespace sojourn::test {
namespace {

TEST_CASE("no control or invisible character of a name reaches an export or its files' names") {
  const std::string code = GENERATE("0000009B", "00000085", "000000A0", "0000200B", "00002028",
                                    "00002029", "0000202E", "00002066", "0000FEFF", "000E0041");
  const ScratchFolder folder;
  folder.write("m.toml", fmt::format(R"(model = "qos-be-network"
      be_service_rate = 1
      link = [{{ name = "é\U{0}z", capacity = 1, be_rate = 0.25 }}]
      flow = [{{ name = "f", rate = 1, service_rate = 1, units = 1, route = ["é\U{0}z"] }}])",
                                     code));
  for (const char* output : {"c.tra", "d.drn"}) {
    REQUIRE(
        shell(fmt::format("cd '{}' && sojourn export m.toml -o {}", folder.path().string(), output))
            .exit_code == 0);
  }
  for (const char* file : {"c.be_number_é_z.srew", "c.sta", "d.drn"}) {
    CHECK_THAT(contents_of(folder.path() / file), says("é_z"));
  }
}

TEST_CASE("an output that is named for another format is refused before the work") {
  const auto [arguments, advice] = GENERATE(table<std::string, std::string>({
      {"compare m.toml --report x.pdf",
       "x.pdf: a report is written as HTML, not .pdf; name it x.html"},
      {"solve m.toml --report x.PNG", "name it x.html"},
      {"solve m.toml --report x.json.gz", "name it x.html"},
      {"solve m.toml --report x.html.xz", "name it x.html. "},
      {"report m.toml -o x.docx", "name it x.html"},
      {"solve m.toml --distributions x.xlsx", "name it x.csv"},
      {"solve c.tra --distribution x.npy", "name it x.txt"},
  }));
  const ScratchFolder folder;
  const CommandResult result =
      shell(fmt::format("cd '{}' && sojourn {}", folder.path().string(), arguments));
  CHECK(result.exit_code == 2);
  CHECK_THAT(result.err, says(advice));
  CHECK(std::filesystem::is_empty(folder.path()));
}

TEST_CASE("a report may have any name that promises no other format") {
  const ScratchFolder folder;
  const std::filesystem::path report = folder.path() / GENERATE("r", "r.HTM", "load-0.5", "r.tmp");
  CHECK(shell("sojourn solve examples/priority-two-poisson.toml --report " + report.string())
            .exit_code == 0);
  CHECK_THAT(contents_of(report).substr(0, 200), says("<html"));
}

}  // namespace
}  // namespace sojourn::test
