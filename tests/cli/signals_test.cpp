// The input comes through a pipe, whose opening shows that the program is ready for a signal.
#include <fmt/core.h>

#include "tests/cli/json_output.hpp"

namespace sojourn::test {
namespace {

struct Signalled {
  std::string arguments;
  /// The name of the pipe, which the arguments read.
  std::string input;
  /// The shell's command that writes the input after the signal.
  std::string feed;
  std::string signal = "INT";
  std::string disposition = "default";
};

CommandResult run_signalled(const ScratchFolder& folder, const Signalled& run) {
  return shell(fmt::format(
      "cd '{0}' && mkfifo {1} && {{ env --{2}-signal={3} sojourn {4} & }} && exec 3>{1} && "
      "kill -{3} $! && {5}; wait $!",
      folder.path().string(), run.input, run.disposition, run.signal, run.arguments, run.feed));
}

const std::string feed_chain = R"(printf '2 2\n0 1 1\n1 0 3\n' >&3; exec 3>&-)";
const std::string feed_model = "sojourn example qos-be-single-link >&3; exec 3>&-";

TEST_CASE("a signal ends the reading of a chain file with exit 3 and its cause") {
  const ScratchFolder folder;
  const CommandResult result =
      run_signalled(folder, {"solve c.tra", "c.tra", feed_chain, GENERATE("INT", "TERM")});
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.err, says("the run was interrupted") && !says("time limit"));
}

TEST_CASE("a signal leaves a chain's solve with the bounds that it has reached") {
  const ScratchFolder folder;
  // The power method would need hours for so long a queue. The progress on a terminal shows that
  // the solve has begun.
  constexpr int states = 20'000;
  std::string text = fmt::format("{} {}\n", states, 2 * (states - 1));
  for (int s = 1; s < states; ++s) text += fmt::format("{0} {1} 1\n{1} {0} 1.001\n", s - 1, s);
  folder.write("c.tra", text);
  folder.write("stop.py", R"(import os, pty, signal, subprocess, sys
terminal, errors = pty.openpty()
signal.signal(signal.SIGINT, signal.default_int_handler)
job = subprocess.Popen(sys.argv[1:], stderr=errors)
os.close(errors)
seen = b""
while b"exact" not in seen:
    seen += os.read(terminal, 4096)
job.send_signal(signal.SIGINT)
sys.exit(job.wait())
)");
  const Json results =
      json_of(fmt::format("python3 {0}/stop.py sojourn solve {0}/c.tra --solver power",
                          folder.path().string()),
              3);
  const Json row = row_where(results, {{"measure", "distribution"}});
  CHECK(row.at("missed_limit") == true);
  CHECK(row.at("note") == "the run was interrupted");
}

TEST_CASE("a signal ends an export with exit 3, and spares the old files") {
  const ScratchFolder folder;
  folder.write("c.tra", "old");
  const CommandResult result =
      run_signalled(folder, {"export m.toml -o c.tra", "m.toml", feed_model});
  CHECK(result.exit_code == 3);
  CHECK_THAT(result.err, says("the run was interrupted") && !says("time limit"));
  CHECK(contents_of(folder.path() / "c.tra") == "old");
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 2);
}

TEST_CASE("a signal ends the wait for input that never comes") {
  const ScratchFolder folder;
  const CommandResult result =
      run_signalled(folder, {GENERATE("compare in", "report in -o r.html"), "in", "true"});
  CHECK(result.exit_code == 3);
  CHECK(result.err == "sojourn: the run was interrupted\n");
}

TEST_CASE("a signal that the parent process ignores stays ignored") {
  const ScratchFolder folder;
  const std::string signal = GENERATE("INT", "TERM");
  const CommandResult result =
      run_signalled(folder, {"solve m.toml", "m.toml", feed_model, signal, "ignore"});
  CHECK(result.exit_code == 0);
  CHECK_THAT(result.out, says("be_delay"));
}

}  // namespace
}  // namespace sojourn::test
