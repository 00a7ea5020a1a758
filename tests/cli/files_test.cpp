// Files as people save them, and the limits on what comes in and goes out.
#include <cmath>

#include "tests/cli/records.hpp"

namespace sojourn::test {
namespace {

CommandResult shell_in(const ScratchFolder& folder, const std::string& line) {
  return shell(fmt::format("cd '{}' && {}", folder.path().string(), line));
}

void check_failure(const CommandResult& result, int exit_code, const std::string& cause) {
  CHECK(result.exit_code == exit_code);
  CHECK_THAT(result.err, says(cause));
}

std::string port_with(const std::string& name) {
  return fmt::format(
      "model = 'priority'\n[[class]]\nname = '{}'\narrivals = {{ kind = 'poisson', rate = 0.5 }}\n"
      "service = {{ kind = 'exponential', mean = 1 }}\n",
      name);
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  for (; times > 0; --times) all += text;
  return all;
}

TEST_CASE("a model file gives the same rows in any encoding, and gzipped") {
  const ScratchFolder folder;
  folder.write("clean.toml", port_with("café €"));
  const std::string path = (folder.path() / "m.toml").string();
  const std::string filter =
      GENERATE("gzip", "iconv -f UTF-8 -t UTF-16LE", "iconv -f UTF-8 -t UTF-16BE",
               "iconv -f UTF-8 -t UTF-32LE", "iconv -f UTF-8 -t CP1252");
  CAPTURE(filter);
  REQUIRE(shell_in(folder, filter + " < clean.toml > m.toml").exit_code == 0);
  for (const std::string& arguments : {"solve " + path, "solve - < " + path}) {
    CHECK_THAT(std::stod(rows_of(arguments).at("wait_mean café € exact").at("value")),
               WithinRel(1, 1e-6));
  }
  const CommandResult result = shell_in(folder, "sojourn solve m.toml --format json");
  CHECK_THAT(result.out, says("name = 'café €'"));
  CHECK((result.err.find("m.toml:3: this is not UTF-8") != std::string::npos) ==
        filter.ends_with("CP1252"));
}

TEST_CASE("a code page that breaks the syntax is named as a cause") {
  const ScratchFolder folder;
  folder.write("m.toml", "model = \"\x95\\x\"\n");
  check_failure(shell_in(folder, "sojourn solve m.toml"), 2, "m.toml:1: this is not UTF-8");
}

TEST_CASE("a table's states are given, started in and written by their names") {
  const ScratchFolder folder;
  folder.write("c.csv", "from;to;rate\nup;=down;0,5\n=down;up;1,5\n");
  const std::string solve = "solve " + (folder.path() / "c.csv").string();
  const auto up = [](const Records& rows) {
    return std::stod(rows.at("probability up exact").at("value"));
  };
  CHECK_THAT(up(rows_of(solve)), WithinRel(0.75, 1e-6));
  CHECK_THAT(up(rows_of(solve + " --initial '=down' --time 1")),
             WithinRel(0.75 * (1 - std::exp(-2)), 1e-6));
  CHECK_THAT(shell("sojourn " + solve + " --time 1").err, says("it is the first state, 'up'"));
  check_failure(shell("sojourn " + solve + " --initial down"), 2, "did you mean '=down'");
  REQUIRE(shell_in(folder, "sojourn solve c.csv --distribution pi.csv").exit_code == 0);
  const std::vector<Record> distribution = parse_csv(contents_of(folder.path() / "pi.csv"));
  CHECK(distribution.at(1).at("state") == "\"'=down\"");
  CHECK_THAT(std::stod(distribution.at(1).at("probability")), WithinRel(0.25, 1e-6));
}

TEST_CASE("each of many named states gets its probability within its bound") {
  constexpr int states = 1200;
  std::string text = "from,to,rate\n";
  for (int n = 1; n < states; ++n) text += fmt::format("s{0},s{1},1\ns{1},s{0},2\n", n - 1, n);
  const ScratchFolder folder;
  folder.write("c.csv", text);
  const Records rows = rows_of("solve " + (folder.path() / "c.csv").string());
  for (int n = 0; n < states; ++n) {
    const Record& row = rows.at(fmt::format("probability s{} exact", n));
    const double truth = std::ldexp(1, -n - 1);
    const double bound = std::strtod(row.at("error_bound").c_str(), nullptr);
    REQUIRE(std::abs(std::strtod(row.at("value").c_str(), nullptr) - truth) <= bound);
    REQUIRE(bound <= std::max(1e-6 * truth, 1e-280));
  }
}

TEST_CASE("deep nesting is refused, but not what only looks like it") {
  const ScratchFolder folder;
  const std::string dots = repeated("a.", 50'000);
  for (const std::string& line : {dots + "b = 1", "[" + dots + "b]", "x = " + repeated("[", 33),
                                  "x = { y = '''a'''', " + dots + "b = 1 }"}) {
    folder.write("m.toml", "model = 'priority'\n" + line);
    check_failure(shell_in(folder, "sojourn solve m.toml"), 2,
                  "m.toml:2: this is nested too deeply");
  }
  folder.write("m.toml", "# it's " + repeated(".[", 99) + "\n" + port_with(repeated(".{", 99)));
  CHECK(shell_in(folder, "sojourn solve m.toml").exit_code == 0);
  check_failure(shell_in(folder, "sojourn solve m.toml --set 'x={" + repeated("a.", 99) + "b=1}'"),
                2, "nested too deeply");
}

TEST_CASE("what would not fit the memory is refused before it is parsed") {
  const ScratchFolder folder;
  folder.write("m.toml", "x = [" + repeated("1,", 200'000) + "]");
  for (const std::string command :
       {"solve m.toml", "export m.toml -o c.tra", "report m.toml -o r.html"}) {
    check_failure(shell_in(folder, "sojourn " + command + " --max-memory 1M"), 3,
                  "m.toml: reading it needs at least");
  }
}

TEST_CASE("gzip bombs and too many parts are refused", "[slow]") {
  const ScratchFolder folder;
  REQUIRE(shell_in(folder,
                   "yes \"$(printf '#%999s')\" | head -c 9000000 | gzip > piece && for n in "
                   "$(seq 40); do cat piece; done > c.tra.gz && cp c.tra.gz m.toml.gz")
              .exit_code == 0);
  check_failure(shell_in(folder, "sojourn solve c.tra.gz --max-memory 50M"), 2, "gzip bomb");
  check_failure(shell_in(folder, "sojourn solve m.toml.gz --max-memory 50M"), 3,
                "of memory, and the limit is");
  check_failure(shell_in(folder, "sojourn solve m.toml.gz --max-memory 2G"), 2, "below 256 MiB");
  folder.write("c.csv", "from,to,rate" + std::string(20'000'000, '\n'));
  check_failure(shell_in(folder, "sojourn solve c.csv"), 2, "16 MiB of blank lines");
  folder.write("m.toml", "model = 'priority'\nclass = [" + repeated("{},", 100'001) + "]");
  check_failure(shell_in(folder, "sojourn solve m.toml"), 2, "at most 100000 of these");
}

TEST_CASE("a time limit stops formulas of many phases") {
  const ScratchFolder folder;
  folder.write("m.toml",
               "model = 'rt-nrt-cell'\ncapacity = 20\nchannel_rate = 1\nrt_channels = 10\n"
               "nrt = { rate = 2, mean_size = 2, max_calls = 15 }\n"
               "[[rt]]\nname = 'c'\nchannels = 1\nmean_holding = 10\n"
               "arrivals = { kind = 'erlang', rate = 1, stages = 300 }\n");
  check_failure(shell_in(folder, "sojourn compare m.toml --method poisson --time-limit 1e-9"), 3,
                "the time limit was reached");
}

TEST_CASE("a limit on file size spares the old file") {
  const ScratchFolder folder;
  folder.write("m.toml", port_with("data"));
  folder.write("r.html", "old");
  check_failure(shell_in(folder, "(ulimit -f 100; sojourn solve m.toml --report r.html)"), 3,
                "r.html: cannot be written");
  CHECK(contents_of(folder.path() / "r.html") == "old");
}

}  // namespace
}  // namespace sojourn::test
