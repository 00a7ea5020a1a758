// The commands that read and write chain files.
#include <cmath>
#include <filesystem>
#include <iterator>

#include "tests/cli/records.hpp"

namespace sojourn::test {
namespace {

using Law = std::vector<double>;

const std::string hard_chains = "tests/data/hard-chains/";
const std::string single_link = "examples/qos-be-single-link.toml";

/// A scratch folder for which @ stands in a command.
class Workplace : public ScratchFolder {
 public:
  std::string expand(std::string_view line) const {
    std::string text;
    for (const char c : line)
      text += c == '@' ? fmt::format("'{}'", path().string()) : std::string(1, c);
    return text;
  }
  CommandResult run(const std::string& line) const { return shell(expand("sojourn " + line)); }
  Records rows(const std::string& line, int exit_code = 0) const {
    return rows_of(expand(line), exit_code);
  }
  std::string read(const std::string& name) const { return contents_of(path() / name); }

  Law distribution() const {
    std::istringstream lines(read("pi"));
    return {std::istream_iterator<double>(lines), {}};
  }

  void check_refused(const std::string& line, const std::string& cause, int exit_code = 2) const {
    CAPTURE(line);
    const CommandResult result = run(line);
    CHECK(result.exit_code == exit_code);
    CHECK_THAT(result.err, says(cause));
  }
};

double number(const Records& rows, const std::string& row, const std::string& field = "value") {
  return std::stod(rows.at(row + " exact").at(field));
}

TEST_CASE("hard chains get their distributions, within proved bounds") {
  const Law generators_distribution{3.0 / 7, 3.0 / 7, 1.0 / 7};
  const double stiff = 1 / (3 + 1e-12);
  const double rounded = 1 / (1 + 1.5 * 0.333333);
  const std::vector<std::pair<std::string, Law>> cases{
      {"periodic.tra", {0.25, 0.5, 0.25}},
      {"backwards-cycle.tra", {4.0 / 7, 2.0 / 7, 1.0 / 7}},
      {"stiff.tra", {1 - 2 * stiff, stiff, stiff}},
      {"nearly-split.tra", {0.375, 0.375, 0.125, 0.125}},
      {"two-classes.tra", {0, 1.0 / 6, 1.0 / 12, 0.75}},
      {"start-in-class.tra --initial 3", {0, 0, 0, 1}},
      {"already-solved.tra", Law(6, 1.0 / 6)},
      {"two-states.tra", {0.25, 0.75}},
      {"one-state.tra", {1}},
      {"time-zero.tra --time 0", {1, 0}},
      {"time-long.tra --time 1000", {2.0 / 3, 1.0 / 3}},
      {"time-long.tra --time 1e300", {2.0 / 3, 1.0 / 3}},
      {"fast-self-loop.tra --time 30000", {std::exp(-3), -std::expm1(-3)}},
      {"generator.mtx", generators_distribution},
      {"transposed.mtx", generators_distribution},
      {"untidy.mtx", generators_distribution},
      {"rounded.mtx", {rounded, 0.333333 * rounded, 0.333333 * rounded / 2}},
  };
  for (const auto& [arguments, truth] : cases) {
    CAPTURE(arguments);
    const Workplace place;
    const Records rows =
        place.rows(fmt::format("solve {}{} --distribution @/pi", hard_chains, arguments));
    const Law distribution = place.distribution();
    REQUIRE(distribution.size() == truth.size());
    double error = 0;
    for (std::size_t i = 0; i < distribution.size(); ++i)
      error += std::abs(distribution[i] - truth[i]);
    constexpr double rounding_of_truth = 4e-16;
    CHECK(error <= number(rows, "distribution chain", "error_bound") + rounding_of_truth);
    CHECK(number(rows, "distribution chain", "error_bound") <= 1e-6);
    CHECK(rows.at("distribution chain exact").at("bound_kind") == "proved");
  }
}

TEST_CASE("the option --relative gets the bottom of a valley right") {
  const Workplace place;
  place.rows("solve " + hard_chains + "valley.tra --relative --distribution @/pi");
  CHECK_THAT(place.distribution().at(10), WithinRel(4.999995e-61, 1e-6));
}

TEST_CASE("labels and rewards get a row each, in the long run and at a time") {
  const Workplace place;
  place.write("c.tra", "2 2\n0 1 3\n1 0 1\n");
  place.write("c.lab", "0=\"init\" 1=\"deadlock\" 2=\"=up\"\n0: 2\n1: 0\n");
  place.write("cost.srew", "2 2\n0 8\n1 -4\n");
  place.write("trips.trew", "2 1\n0 1 2\n");
  const Records rows = place.rows("solve --rewards @/cost.srew @/c.tra --rewards @/trips.trew");
  CHECK(rows.size() == 6);
  CHECK_THAT(number(rows, "probability init"), WithinRel(0.75, 1e-6));
  CHECK_THAT(number(rows, "probability \"'=up\""), WithinRel(0.25, 1e-6));
  CHECK(number(rows, "probability deadlock") == 0);
  CHECK_THAT(number(rows, "reward cost"), WithinRel(-1, 1e-6));
  CHECK_THAT(number(rows, "reward trips"), WithinRel(1.5, 1e-6));

  CHECK_THAT(number(place.rows("solve @/c.tra @/*rew --time 0.5"), "reward trips"),
             WithinRel(-1.5 * std::expm1(-2), 1e-6));
}

TEST_CASE("a reward whose gains and losses cancel is a result, not a missed limit") {
  const Workplace place;
  place.write("c.tra", "2 2\n0 1 1\n1 0 2\n");
  place.write("net.srew", "2 2\n0 1\n1 -2\n");
  CHECK_THAT(number(place.rows("solve @/c.tra @/net.srew"), "reward net"), WithinAbs(0, 1e-14));
}

TEST_CASE("the output says how a chain was solved, and when the start matters") {
  const Workplace place;
  const CommandResult split = place.run("solve " + hard_chains + "two-classes.tra --quiet");
  CHECK_THAT(split.err, says("2 closed classes, so the answer depends on the start"));
  CHECK_THAT(split.out, says("solved by "));
  CHECK(place.run("solve " + hard_chains + "periodic.tra").err.empty());
  CHECK_THAT(place.run("solve " + hard_chains + "transposed.mtx").err, says("read as transposed"));

  const CommandResult later = place.run("solve " + hard_chains + "stiff.tra --time 1e6");
  CHECK_THAT(later.out, says("solved by scaling and squaring") && says("1e+12 jumps"));
  CHECK_THAT(later.err, says("no file names one, so it is state 0"));
}

TEST_CASE("a discrete-time chain gets its stationary distribution, but no transient distribution") {
  const Workplace place;
  place.write("c.tra", "dtmc\n0 0 0.75\n0 1 0.25\n1 0 1\n");
  CHECK_THAT(place.run("solve @/c.tra --distribution @/pi").err, says("discrete time"));
  CHECK_THAT(place.distribution().at(1), WithinRel(0.2, 1e-6));
  place.check_refused("solve @/c.tra --time 1", "--time needs one in continuous time");
  place.write("c.tra", "2 3\n0 0 0.75\n0 1 0.25\n1 0 1\n");
  CHECK_THAT(place.run("solve @/c.tra --time 1").err, says("its values were taken as rates"));
}

TEST_CASE("bad chains and bad options for them exit with 2") {
  const Workplace place;
  const std::string solve = "solve " + hard_chains;
  place.check_refused(solve + "bad-diagonal.mtx", "row 1 adds up to");
  place.check_refused(solve + "cut-short.mtx", "cut-short.mtx:8: the header declares 7 entries");
  place.check_refused(solve + "negative-rate.tra", "negative-rate.tra:3: the rate -1 is negative");
  place.check_refused(solve + "huge-header.tra", "9000000000000 states");
  place.check_refused(solve + "two-states.tra --initial 2", "counted from 0 to 1");
  place.check_refused(solve + "two-states.tra --initial=-1", "the number of a state");
  place.check_refused(solve + "two-states.tra --time 1,5", "decimal comma");
  place.check_refused(solve + "two-states.tra --time 60s", "unit of the chain's rates");
  place.check_refused(solve + "two-states.tra --time inf", "a number of 0 or more");
  place.check_refused(solve + "two-states.tra --set a=1", "--set changes a model file");
  place.check_refused(solve + "two-states.tra --method simulation", "method");
  place.check_refused(solve + "two-states.tra --distribution @/none/pi", "cannot be written");
  place.check_refused("compare " + hard_chains + "two-states.tra", "use sojourn solve");
  place.check_refused("solve " + single_link + " --time 0", "are for a chain file");
}

TEST_CASE("a missed limit on a chain exits with 3, and keeps what there is") {
  const Workplace place;
  place.write("pi", "old");
  const std::string solve = "solve " + hard_chains + "impossible-tolerance.tra";
  place.check_refused(solve + " --tolerance 1e-25 --time 4 --distribution @/pi", "tolerance", 3);
  CHECK(place.read("pi") == "old");
  place.check_refused(solve + " --tolerance 1e-25", "tolerance", 3);
  place.check_refused(solve + " --max-memory 10", "memory", 3);

  const Records rows = place.rows(solve + " --distribution /dev/full", 3);
  CHECK_THAT(number(rows, "distribution chain"), WithinRel(1, 1e-6));
  CHECK_THAT(rows.at("distribution chain exact").at("note"), says("No space left"));
}

TEST_CASE("no output overwrites an input") {
  const Workplace place;
  const std::string model = contents_of(SOJOURN_SOURCE_DIR "/" + single_link);
  place.write("c.tra", "1 0\n");
  place.write("c.lab", "0=\"init\"\n0: 0\n");
  place.write("m.sta", model);
  std::filesystem::create_symlink("c.tra", place.path() / "link");
  place.check_refused("solve @/c.tra --distribution @/link", "would overwrite the input");
  place.check_refused("solve @/c.tra --distribution @/./c.lab", "would overwrite the input");
  place.check_refused("export @/m.sta -o @/m.drn", "would overwrite the input");
  place.check_refused("export - -o @/m.drn < @/m.sta", "would overwrite the input");
  CHECK(place.read("c.tra") == "1 0\n");
  CHECK(place.read("m.sta") == model);
}

TEST_CASE("solving an export gives the model's own measures") {
  const std::string model = "examples/qos-be-multirate.toml --set load_scale=0.6";
  const Records own = rows_of("solve " + model + " --tolerance 1e-8");
  const auto [export_as, solve] = GENERATE(table<std::string, std::string>({
      {"@/c.tra", "@/c.tra --rewards @/c.*.srew"},
      {"@/c.tra.gz --as storm", "@/c.tra.gz @/c.*.rew.gz"},
      {"@/c.mtx", "@/c.mtx @/c.*.srew"},
      {"- --as drn > @/c.drn", "@/c.drn"},
  }));
  CAPTURE(export_as);
  const Workplace place;
  const CommandResult written = place.run("export " + model + " --of l2 -o " + export_as);
  REQUIRE(written.exit_code == 0);
  CHECK_THAT(written.err, says("the queue of link 'l2' is truncated at"));
  const Records rows = place.rows("solve " + solve + " --tolerance 4e-7");
  for (const auto& [key, row] : own) {
    if (row.at("of") == "l1") continue;
    const char* prefix = export_as.ends_with("storm") ? "c." : "";
    const std::string name = fmt::format("reward {}{}_{}", prefix, row.at("measure"), row.at("of"));
    CAPTURE(name);
    CHECK_THAT(number(rows, name), WithinRel(std::stod(row.at("value")), 1e-6));
  }
}

TEST_CASE("solving a path's export gives its own means") {
  const std::string arrivals =
      GENERATE("kind='mmpp2',rates=[1,4],leave_rates=[1,2]", "kind='ge',rate=1,scv=2");
  const std::string model =
      fmt::format("examples/tandem-two-queues.toml --set \"arrivals={{{}}}\"", arrivals);
  const Records own = rows_of("solve " + model + " --tolerance 1e-8");
  const Workplace place;
  const CommandResult written = place.run("export " + model + " -o @/c.drn");
  REQUIRE(written.exit_code == 0);
  CHECK_THAT(written.err, says("arrivals are dropped at"));
  CHECK(place.read("c.sta").starts_with("(phase,packets_q1,packets_q2)\n0:(0,0,0)\n"));
  const Records rows = place.rows("solve @/c.drn --tolerance 4e-7");
  for (const auto& [measure, of] :
       {std::pair{"delay_mean", "path"}, {"departure_scv", "q1"}, {"departure_scv", "q2"}}) {
    CHECK_THAT(number(rows, fmt::format("reward {}_{}", measure, of)),
               WithinRel(number(own, fmt::format("{} {}", measure, of)), 1e-6));
  }
}

TEST_CASE("a long path is exported only in part, and a multiplexer not at all") {
  const Workplace place;
  const std::string ten_queues = "export examples/tandem-paper-figure3.toml -o @/c.drn";
  place.check_refused(ten_queues, "the chain would need", 3);
  place.check_refused(ten_queues + " --of q11", "q1 to q10");
  place.check_refused("export examples/multiplexer-two-classes.toml -o @/c.drn", "continuous");
  REQUIRE(place.run(ten_queues + " --of q1").exit_code == 0);
  CHECK_THAT(number(place.rows("solve @/c.drn"), "reward delay_mean_to_q1"),
             WithinRel(0.1044269741, 2e-6));
}

TEST_CASE("an export comes with a map of its states, or is refused with the reason") {
  const Workplace place;
  place.check_refused("export " + single_link + " -o @/c.txt", "must end in .mtx, .tra or .drn");
  place.check_refused("export " + single_link + " -o @/c.drn --of l9", "l9");
  place.check_refused("export " + single_link, "--output is required");
  place.check_refused("export examples/qos-be-paper-1.toml -o @/c.drn", "--of LINK", 3);
  CHECK(std::filesystem::is_empty(place.path()));

  const CommandResult quiet = place.run("export " + single_link + " -o @/c.drn --quiet");
  CHECK(quiet.exit_code == 0);
  CHECK(quiet.out.empty());
  CHECK(quiet.err.empty());
  CHECK(place.read("c.sta").starts_with("(calls_f1,packets_l1)\n0:(0,0)\n1:(0,1)\n"));
}

}  // namespace
}  // namespace sojourn::test
