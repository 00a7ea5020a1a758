#include <fmt/core.h>

#include <cmath>

#include "tests/cli/json_output.hpp"

namespace sojourn::test {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view samples = "tests/data/checkpoints/";

/// A copy of a sample, for a run may write to it.
std::string copy_of(const std::string& sample, const ScratchFolder& folder) {
  const fs::path copy = folder.path() / "saved";
  fs::copy_file(fmt::format("{}/{}{}-version-1.checkpoint", SOJOURN_SOURCE_DIR, samples, sample),
                copy);
  return copy;
}

std::size_t steps_of(const Json& results) { return results.at("solves").back().at("iterations"); }

void check_agree(const Json& one, const Json& other) {
  REQUIRE(one.at("results").size() == other.at("results").size());
  for (const Json& row : one.at("results")) {
    const Json twin = row_where(other, {{"measure", row.at("measure")}, {"of", row.at("of")}});
    CHECK(std::abs(row.at("value").get<double>() - twin.at("value").get<double>()) <=
          row.at("error_bound").get<double>() + twin.at("error_bound").get<double>());
  }
}

void check_refused(const std::string& line, const std::string& cause) {
  const CommandResult result = shell(line);
  CAPTURE(line);
  CHECK(result.exit_code == 2);
  CHECK(result.out.empty());
  CHECK_THAT(result.err, says(cause));
}

TEST_CASE("checkpoints of format version 1 are still resumed") {
  const fs::path input = GENERATE("queues.tra", "cell.toml", "link.toml");
  const std::string solve = fmt::format("sojourn solve {}{} --solver {}", samples, input.string(),
                                        input == "link.toml" ? "iterative" : "gauss-seidel");
  const ScratchFolder folder;
  const Json afresh = json_of(solve);
  const Json resumed = json_of(solve + " --checkpoint " + copy_of(input.stem(), folder));
  check_agree(afresh, resumed);
  CHECK(steps_of(resumed) < steps_of(afresh));
}

TEST_CASE("a checkpoint is resumed at its own levels, which the search would not choose") {
  const std::string solve =
      fmt::format("sojourn solve {}ring.toml --solver gauss-seidel --tolerance 1e-4", samples);
  const ScratchFolder folder;
  const Json afresh = json_of(solve);
  const Json resumed = json_of(solve + " --checkpoint " + copy_of("ring", folder));
  check_agree(afresh, resumed);
  constexpr std::size_t saved_states = 3202;
  CHECK(afresh.at("solves").back().at("states") != saved_states);
  CHECK(resumed.at("solves").back().at("states") == saved_states);
  CHECK(steps_of(resumed) < steps_of(afresh));
}

TEST_CASE("a tandem resumes at a fixed rate, and in the search for its bandwidth") {
  const std::string sample = GENERATE("path", "bandwidth");
  const std::string solve = fmt::format(
      "sojourn solve {}{}.toml --solver gauss-seidel --tolerance 1e-4", samples, sample);
  const ScratchFolder folder;
  const Json afresh = json_of(solve);
  const Json resumed = json_of(solve + " --checkpoint " + copy_of(sample, folder));
  check_agree(afresh, resumed);
  CHECK(steps_of(resumed) < steps_of(afresh));
}

TEST_CASE("a solve that was killed goes on from its checkpoint") {
  const ScratchFolder folder;
  const std::string solve =
      "sojourn solve examples/rt-nrt-two-ipp.toml --set rt_channels=16 --solver bicgstab";
  const std::string saving = fmt::format("{} --checkpoint {}/c", solve, folder.path().string());
  // Nobody reads the report, so the run cannot end before it is killed.
  const CommandResult killed = shell(fmt::format(
      "mkfifo {0}/pipe; {1} --checkpoint-every 1e-9 --report {0}/pipe & "
      "until [ \"$(stat -c %s {0}/c)\" -gt 50000 ] || ! kill -0 $!; do sleep 0.01; done; "
      "kill -KILL $!; wait $!",
      folder.path().string(), saving));
  REQUIRE(killed.exit_code == 128 + 9);
  CHECK_THAT(shell(saving).err, says("resuming from"));
  check_agree(json_of(solve), json_of(saving));
}

TEST_CASE("a chain that is solved is taken from the checkpoint, if that meets the tolerance") {
  const ScratchFolder folder;
  const std::string solve = fmt::format(
      "sojourn solve {}link.toml --solver iterative --checkpoint {}/c --checkpoint-every 1e-9",
      samples, folder.path().string());
  const Json first = json_of(solve + " --tolerance 1e-3");
  const Json again = json_of(solve + " --tolerance 1e-3");
  CHECK(again.at("solves").back().at("solver") == "checkpoint");
  const Json waiting = row_where(first, {{"measure", "be_waiting"}});
  for (const char* field : {"value", "error_bound"}) {
    CHECK(row_where(again, {{"measure", "be_waiting"}}).at(field) == waiting.at(field));
  }
  const Json finer = json_of(solve + " --tolerance 1e-9");
  CHECK(finer.at("solves").back().at("solver") == "line multigrid");
  check_agree(first, finer);
}

TEST_CASE("a file that is not this run's checkpoint is refused and left as it was") {
  const ScratchFolder folder;
  const std::string path = copy_of("cell", folder);
  const std::string sound = contents_of(path);
  const auto check_spared = [&](const std::string& input, const std::string& bytes,
                                const std::string& cause) {
    folder.write("saved", bytes);
    check_refused(fmt::format("sojourn solve {}{} --checkpoint {} --checkpoint-every 1e-9", samples,
                              input, path),
                  cause);
    CHECK(contents_of(path) == bytes);
  };
  check_spared("cell.toml --set nrt.rate=1.9", sound, "belongs to another model or chain");
  check_spared("queues.tra", sound, "belongs to another model or chain");
  check_spared("cell.toml", sound.substr(0, sound.size() - 8), "damaged: it is cut short");
  check_spared("cell.toml", sound.substr(0, sound.size() - 2) + "??", "fail their checksum");
  check_spared("cell.toml", std::string(sound).replace(8, 1, "\2"), "has format version 2");
  check_spared("cell.toml", "my notes on this model\n", "not a checkpoint");
}

TEST_CASE("a checkpoint outlasts changes to the layout of its model file") {
  const ScratchFolder folder;
  const CommandResult result =
      shell(fmt::format("(echo '# new'; sed s/capacity/Capacity/ {}cell.toml) | "
                        "sojourn solve - --tolerance 1e-8 --checkpoint {}",
                        samples, copy_of("cell", folder)));
  CHECK(result.exit_code == 0);
  CHECK_THAT(result.err, says("resuming from"));
}

TEST_CASE("a checkpoint is refused where it could not serve") {
  const ScratchFolder folder;
  const std::string path = folder.path() / "c";
  const std::string cell = fmt::format("sojourn solve {}cell.toml ", samples);
  check_refused(cell + "--sweep nrt.rate=1,2 --checkpoint " + path, "not for a sweep");
  check_refused(cell + "--checkpoint-every 1m", "needs --checkpoint");
  check_refused(cell + "--checkpoint " + path + " --report " + path, "written there too");
  check_refused(cell + "--checkpoint " + path + "/below", "cannot be written");
  check_refused(cell + "--checkpoint /dev/null", "must be a plain file");
  check_refused(fmt::format("sojourn solve {}queues.tra --time 1 --checkpoint {}", samples, path),
                "not for --time");
  CHECK(fs::is_empty(folder.path()));
}

TEST_CASE("a checkpoint that cannot be saved costs no result, but is no success") {
  const ScratchFolder folder;
  const CommandResult result = shell(
      fmt::format("ulimit -f 8; sojourn solve examples/rt-nrt-two-ipp.toml --set rt_channels=12 "
                  "--solver bicgstab --checkpoint {}/c --checkpoint-every 1e-9",
                  folder.path().string()));
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.err, says("cannot be written"));
  CHECK_THAT(result.out, says("nrt_delay") && !says("!"));
  CHECK(std::distance(fs::directory_iterator(folder.path()), {}) <= 1);
}

}  // namespace
}  // namespace sojourn::test
