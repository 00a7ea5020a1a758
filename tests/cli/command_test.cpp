#include "tests/support/command.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>
#include <vector>

#include "tests/cli/records.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

using namespace std::string_literals;

void check_against_reference(const std::string& name, int exit_code = 0) {
  std::vector<Record> expected =
      parse_csv(contents_of(SOJOURN_SOURCE_DIR "/tests/data/cases/" + name + ".expected.csv"));
  std::erase_if(expected, [](const Record& want) { return want.at("method") == "simulation"; });
  REQUIRE_FALSE(expected.empty());
  std::set<std::string> methods;
  for (const Record& want : expected) methods.insert(want.at("method"));
  const Records rows =
      rows_of(fmt::format("compare examples/{}.toml --method {}", name, fmt::join(methods, ",")),
              exit_code);
  for (const Record& want : expected) {
    INFO(name << ": " << key_of(want));
    const Record& row = rows.at(key_of(want));
    const double truth = std::stod(want.at("value"));
    const double error = std::abs(std::stod(row.at("value")) - truth);
    CHECK(error <= std::stod(want.at("rel_tol")) * truth);
    constexpr double uncertainty_of_reference = 2e-7;
    if (want.at("method") == "exact") {
      CHECK(error <= std::stod(row.at("error_bound")) + uncertainty_of_reference * truth);
    }
  }
}

/// A ring far too large for any exact method, whose calls offer 30 of each link's 50 units.
std::string large_ring(double be_rate) {
  std::string text = "model = 'qos-be-network'\nbe_service_rate = 1\n";
  for (int j = 0; j < 40; ++j) {
    text += fmt::format("[[link]]\nname = 'l{}'\ncapacity = 50\nbe_rate = {}\n", j, be_rate);
    text += fmt::format(
        "[[flow]]\nname = 'f{0}'\nrate = 15\nservice_rate = 1\nunits = 1\nroute = ['l{0}', "
        "'l{1}']\n",
        j, (j + 1) % 40);
  }
  return text;
}

TEST_CASE("the small examples give the reference values") {
  check_against_reference(
      GENERATE("qos-be-single-link", "qos-be-multirate", "qos-be-unequal-rates"));
}

TEST_CASE("the paper's network gives the reference values", "[slow]") {
  check_against_reference(GENERATE("qos-be-paper-1", "qos-be-paper-2"));
}

TEST_CASE("the multiplexers and the short paths give the reference values") {
  check_against_reference(GENERATE("multiplexer-single-source", "multiplexer-many-sources",
                                   "multiplexer-two-classes", "multiplexer-capacity-on-step",
                                   "tandem-one-queue", "tandem-two-queues"));
}

TEST_CASE("the longer paths give the reference values", "[slow]") {
  check_against_reference("tandem-three-queues");
  check_against_reference("tandem-paper-figure3", 3);
  check_against_reference("tandem-paper-table1", 3);
}

TEST_CASE("the paper's switch gives the reference values") {
  check_against_reference("packet-switch");
}

TEST_CASE("the small cells give the reference values") {
  check_against_reference(GENERATE("rt-nrt-tiny-overflow", "rt-nrt-mmpp2-batch"));
}

TEST_CASE("the paper's cells give the reference values", "[slow]") {
  check_against_reference(
      GENERATE("rt-nrt-poisson-macrocell", "rt-nrt-paper-one-14", "rt-nrt-paper-two-050"));
}

TEST_CASE("the small polling systems give the reference values") {
  check_against_reference(GENERATE("polling-paper-20", "polling-small-exponential",
                                   "polling-exhaustive", "polling-gated"));
}

TEST_CASE("the paper's heavy polling loads give the reference values", "[slow]") {
  check_against_reference(GENERATE("polling-paper-80", "polling-paper-90"));
}

TEST_CASE("the priority ports give the reference values") {
  check_against_reference(GENERATE("priority-router", "priority-two-poisson", "priority-two-bursty",
                                   "priority-on-off"));
}

TEST_CASE("files are read as people type and save them") {
  const std::string name = GENERATE("windows", "whole-numbers", "letter-case");
  const Records rows = rows_of("solve tests/data/typed-files/" + name + ".toml");
  CHECK_THAT(std::stod(rows.at("be_number l1 exact").at("value")), WithinRel(1.25, 1e-6));
  CHECK(rows.size() == 5);
}

TEST_CASE("bad usage and bad input exit with 2, print no results, and give the cause") {
  const std::string solve = "solve examples/qos-be-single-link.toml ";
  const std::string typed = "solve tests/data/typed-files/";
  const std::map<std::string, std::string> causes{
      {"", "--help"},
      {"compar x", "did you mean 'compare'"},
      {"solve", "FILE is required"},
      {"solve missing.toml", "missing.toml: cannot be read"},
      {"example qos-be-papr-1", "did you mean 'qos-be-paper-1'"},
      {solve + "--colour", "--colour"},
      {solve + "--format xml", "choose from table, json, csv"},
      {solve + "--method exact,link-chian", "did you mean 'link-chain'"},
      {solve + "--tolerance 0", "--tolerance 0: expected a positive number"},
      {solve + "--tolerance nan", "expected a positive number"},
      {solve + "--tolerance 2", "below 1"},
      {solve + "--tolerance 0,01", "decimal comma"},
      {solve + "--precision 5", "1% is 0.01"},
      {solve + "--seed -1", "--seed -1: expected a whole number"},
      {solve + "--threads 1.5", "a whole number"},
      {solve + "--max-memory 4Q", "a positive size"},
      {solve + "--time-limit soon", "a positive time"},
      {solve + "--solver magic", "no solver 'magic'"},
      {solve + "--backend cloud", "no back end 'cloud'"},
      {solve + "--set load_scale=3", "'l1' is unstable"},
      {typed + "mistyped-key.toml", "mistyped-key.toml:5: link.l1.capacty"},
      {typed + "unknown-link.toml", "unknown-link.toml:12: flow.f1.route.0: there is no link 'l9'"},
      {typed + "at-the-limit.toml", "at-the-limit.toml:6: link.l1.be_rate: link 'l1' is unstable"},
      {typed + "decimal-comma.toml", "decimal-comma.toml:6: be_rate = 0,25: this looks like a"},
  };
  for (const auto& [arguments, cause] : causes) {
    INFO(arguments);
    const CommandResult result = shell("sojourn " + arguments);
    CHECK((result.exit_code == 2 && result.out.empty()));
    CHECK_THAT(result.err, says(cause));
  }
}

TEST_CASE("a missed limit exits with 3, marks the results, and gives the cause") {
  const auto [arguments, cause] = GENERATE(table<std::string, std::string>({
      {"tests/data/typed-files/too-large.toml --max-memory 1G", "memory"},
      {"examples/qos-be-single-link.toml --tolerance 1e-17", "tolerance"},
      {"examples/qos-be-single-link.toml --time-limit 1e-9s", "time"},
  }));
  const CommandResult result = shell("sojourn solve --quiet " + arguments);
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.out, says(" ! ["));
  CHECK_THAT(result.err, says(cause));
}

// Tagged, because the sanitizers cannot start in a limited address space.
TEST_CASE("the default memory limit stays below what ulimit allows", "[slow]") {
  const CommandResult result =
      shell("ulimit -v 1048576; sojourn solve --threads 1 tests/data/typed-files/too-large.toml");
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.err, says("819 MiB"));
}

TEST_CASE("output that cannot be written is no success") {
  const CommandResult result = shell("sojourn example >/dev/full");
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.err, says("could not be written"));
}

TEST_CASE("a network beyond the exact methods still gets its approximations") {
  const ScratchFolder folder;
  folder.write("light.toml", large_ring(10));
  folder.write("heavy.toml", large_ring(25));
  const std::string light = "compare " + (folder.path() / "light.toml").string();
  const Records rows = rows_of(light + " --method exact,link-chain", 3);
  CHECK(rows.at("be_number l0 exact").at("value").empty());
  CHECK(std::stod(rows.at("be_number l0 link-chain").at("value")) > 10);
  CHECK(rows.at("be_number l0 link-chain").at("relative_error").empty());
  CHECK(rows_of(light + " --method reduced-load").size() == 80);

  const CommandResult heavy =
      shell("sojourn compare --method reduced-load " + (folder.path() / "heavy.toml").string());
  CHECK(heavy.exit_code == 0);
  CHECK_THAT(heavy.err, says("warning") && says("and 35 more unstable"));
}

TEST_CASE("an example can be listed, printed and piped into every format") {
  CHECK_THAT(shell("sojourn --version").out, says("sojourn 0."));
  CHECK_THAT(shell("sojourn help").out, says("compare"));
  CHECK_THAT(shell("sojourn solve --help").out, says("--max-memory"));
  CHECK_THAT(shell("sojourn example").out, says("qos-be-paper-2"));
  const std::string compare = "sojourn example qos-be-multirate | sojourn compare -";
  const CommandResult for_people = shell(compare);
  CHECK((for_people.exit_code == 0 && for_people.err.empty()));
  CHECK_THAT(for_people.out, says("0.064047 +10.24%") && says("worst error") && says("±"));
  CHECK_THAT(
      shell(compare + " --format JSON").out,
      says(R"("schema": 1)") && says(R"("model": "qos-be-network")") &&
          says(
              R"({"point":{},"measure":"qos_blocking","of":"f1","method":"exact","value":0.0115928)") &&
          says(R"("baseline":"exact")") && says(R"("outcome":"solved")"));
}

TEST_CASE("load_scale multiplies every arrival rate") {
  const std::string file = "compare examples/qos-be-single-link.toml ";
  CHECK(rows_of(file + "--set load_scale=0.5") ==
        rows_of(file + "--set 'flow.*.rate=2' --set link.l1.be_rate=2.25"));
}

TEST_CASE("the digits are the same at any number of threads") {
  const std::string run = "compare examples/qos-be-unequal-rates.toml --solver "s +
                          GENERATE("auto", "iterative") + " --threads ";
  const Records on_one = rows_of(run + "1");
  CHECK(rows_of(run + "2") == on_one);
  CHECK(rows_of(run + "4") == on_one);
}

}  // namespace
}  // namespace sojourn::test
