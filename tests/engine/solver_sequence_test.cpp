#include "engine/analysis/solver_sequence.hpp"

#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

auto giving(const std::vector<BoundedValue>& means) {
  return [means] { return Solution{.summary = ran_to_its_end(10), .rewards = means}; };
}

auto failing(Outcome outcome, const char* message) {
  return [=]() -> Solution { throw LimitError(outcome, message); };
}

TEST_CASE("a sequence joins the tightest bounds of its methods") {
  const SolveOptions options;
  SolverSequence sequence(options, "a is cheaper");
  CHECK_FALSE(sequence.run("a", giving({{1, 1e-9}, {2, 0.5}})));
  CHECK_FALSE(sequence.run("b", failing(Outcome::breakdown, "no pivot")));
  CHECK(sequence.run("c", giving({{1.1, 0.2}, {2.25, 1e-9}})));
  const Solution best = std::move(sequence).best();
  CHECK(best.summary.solved());
  CHECK(best.summary.choice == "a is cheaper; a: it fell short; b: no pivot");
  CHECK(best.summary.iterations == 20);
  CHECK(best.rewards.at(0).value == 1);
  CHECK(best.rewards.at(1).value == 2.25);
}

TEST_CASE("a sequence reports the failure that tells the user most") {
  const SolveOptions options{{.max_memory = 3072, .reserved_memory = 2048}};
  SolverSequence sequence(options, "");
  sequence.run("a", failing(Outcome::breakdown, "no pivot"));
  CHECK_FALSE(sequence.fits("b", 8192));
  CHECK_FALSE(sequence.fits("c", 2048));
  CHECK_FALSE(sequence.fits("d", 4096));
  CHECK(sequence.fits("e", 1024));
  // That is the tolerance if there are values, and else the least memory that would have helped.
  const bool has_values = GENERATE(false, true);
  if (has_values) sequence.run("e", giving({{1, 0.5}}));
  const SolveSummary summary = std::move(sequence).best().summary;
  CHECK(summary.outcome == (has_values ? Outcome::tolerance_missed : Outcome::out_of_memory));
  CHECK_THAT(summary.message,
             says(has_values ? "could not be brought within the tolerance"
                             : "c needs at least 4 KiB of memory, and the limit is 3 KiB"));
}

TEST_CASE("an interrupt ends a sequence, which keeps its values and names the cause") {
  std::atomic<bool> interrupt = false;
  const SolveOptions options{{.interrupt = &interrupt}};
  SolverSequence sequence(options, "");
  CHECK_FALSE(sequence.run("a", giving({{1, 0.5}})));
  interrupt = true;
  CHECK(sequence.run("b", giving({{1, 0}})));
  const Solution best = std::move(sequence).best();
  CHECK(best.summary.outcome == Outcome::out_of_time);
  CHECK(best.summary.message == interrupted);
  CHECK(best.rewards.at(0).error_bound == 0.5);
}

}  // namespace
}  // namespace sojourn::test
