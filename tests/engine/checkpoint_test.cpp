#include "engine/checkpoint/checkpoint.hpp"

#include <fstream>
#include <iterator>

#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/checkpoint/chain_progress.hpp"
#include "tests/engine/stationary/known_chains.hpp"
#include "tests/engine/stationary/reference.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch_folder.hpp"

namespace sojourn::test {
namespace {

namespace fs = std::filesystem;

constexpr Clock::duration always{0};
constexpr Clock::duration never = std::chrono::hours(1000);

/// One run of a program on the checkpoint `c` in a folder.
struct Run {
  explicit Run(const ScratchFolder& folder, Clock::duration interval = always)
      : checkpoint({folder.path() / "c", interval}, {}) {}

  ChainProgress on_chain(std::uint64_t name) {
    if (!checkpoint.is_identified()) checkpoint.identify({1});
    return {options, Communicator::alone(), [=] { return Fingerprint{name}; }};
  }

  Checkpoint checkpoint;
  std::atomic<bool> interrupt = false;
  SolveOptions options{{.interrupt = &interrupt, .checkpoint = &checkpoint}};
};

std::string bytes_in(const ScratchFolder& folder) {
  std::ifstream file(folder.path() / "c", std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

void save_counting(ChainProgress& progress, std::size_t rows, std::size_t width) {
  progress.save({rows, width, {0.5, -3}}, OwnRows::from(0, rows), [](std::size_t own, auto row) {
    std::iota(row.begin(), row.end(), static_cast<double>(own * row.size()));
  });
}

/// Leaves the result of chain 7, and an iterate of chain 8.
void leave_checkpoint(const ScratchFolder& folder, std::size_t rows, std::size_t width) {
  Run run(folder);
  run.on_chain(7).finish({42, 1e-9});
  ChainProgress progress = run.on_chain(8);
  save_counting(progress, rows, width);
}

TEST_CASE("a checkpoint gives back its results, and its rows in any order") {
  const auto [rows, width] =
      GENERATE(table<std::size_t, std::size_t>({{1, 1}, {70'000, 1}, {9000, 17}, {3, 70'000}}));
  const ScratchFolder folder;
  leave_checkpoint(folder, rows, width);
  CHECK(std::distance(fs::directory_iterator(folder.path()), {}) == 1);

  Run run(folder);
  CHECK(run.on_chain(7).result() == std::vector{42.0, 1e-9});
  CHECK_FALSE(run.on_chain(7).saved());
  const ChainProgress progress = run.on_chain(8);
  CHECK_FALSE(progress.result());
  CHECK(progress.saved().value().numbers == std::vector{0.5, -3.0});
  const bool is_reversed = GENERATE(false, true);
  const OwnRows order{rows,
                      [&, last = rows - 1](auto own) { return is_reversed ? last - own : own; }};
  std::vector<double> values(rows * width, -1);
  progress.restore(order, [&](std::size_t own, std::span<const double> row) {
    std::ranges::copy(row, &values[order.number_of(own) * row.size()]);
  });
  std::vector<double> counting(values.size());
  std::iota(counting.begin(), counting.end(), 0.0);
  CHECK(values == counting);
}

TEST_CASE("a checkpoint with any bit changed, or of any other length, is refused and left alone") {
  const ScratchFolder folder;
  leave_checkpoint(folder, 3, 2);
  const std::string sound = bytes_in(folder);
  const auto check_refused = [&](const std::string& bytes) {
    folder.write("c", bytes);
    CHECK_THROWS_AS(Run(folder), InputError);
    CHECK(bytes_in(folder) == bytes);
  };
  for (std::size_t at = 0; at < sound.size(); ++at) {
    CAPTURE(at);
    check_refused(sound.substr(0, at));
    for (unsigned bit = 0; bit < 8; ++bit) {
      std::string changed = sound;
      changed[at] = static_cast<char>(static_cast<unsigned char>(changed[at]) ^ (1U << bit));
      check_refused(changed);
    }
  }
  check_refused(sound + std::string(8, '\0'));
  std::string swapped = sound;
  std::swap_ranges(swapped.end() - 8, swapped.end(), swapped.end() - 16);
  check_refused(swapped);
}

TEST_CASE("an iterate that is still to be used gives way to no smaller chain") {
  const ScratchFolder folder;
  leave_checkpoint(folder, 10, 2);
  const std::string before = bytes_in(folder);
  Run run(folder);
  CHECK_FALSE(run.on_chain(5).is_due(19));
  run.on_chain(5).finish({1});
  CHECK(bytes_in(folder) == before);
  CHECK(run.on_chain(6).is_due(20));
  CHECK(run.on_chain(8).is_due(1));
  // That solve has ended.
  CHECK(run.on_chain(5).is_due(1));
}

TEST_CASE("a result takes the place of its chain's iterate at once") {
  const ScratchFolder folder;
  leave_checkpoint(folder, 10, 2);
  Run(folder, never).on_chain(8).finish({3});
  Run run(folder);
  CHECK_FALSE(run.on_chain(8).saved());
  CHECK(run.on_chain(8).result() == std::vector{3.0});
  CHECK(run.on_chain(7).result());
}

TEST_CASE("a save that fails is noted, and one that succeeds clears what killed runs have left") {
  const ScratchFolder folder;
  Run run(folder);
  ChainProgress progress = run.on_chain(8);
  fs::remove(folder.path());
  save_counting(progress, 2, 2);
  CHECK_THAT(run.checkpoint.failure(), says("cannot be written"));
  folder.write(".c.sojourn-0123abcd", "half of a save");
  folder.write(".c.sojourn-notes", "the user's");
  save_counting(progress, 2, 2);
  CHECK(run.checkpoint.failure().empty());
  CHECK_FALSE(fs::exists(folder.path() / ".c.sojourn-0123abcd"));
  CHECK(fs::exists(folder.path() / ".c.sojourn-notes"));
}

TEST_CASE("an interrupted solve goes on from its checkpoint, with bounds that hold") {
  const Solver solver = GENERATE(Solver::iterative, Solver::bicgstab, Solver::gmres,
                                 Solver::bicgstab_multilevel, Solver::gauss_seidel);
  CAPTURE(name_of(solver));
  const KnownChain known = parallel_queues(3, 14, 0.8, 2);
  const SparseGenerator chain = known.stored();
  const DistributionRequest request = known.request();
  const std::size_t steps =
      solve_steady_state(chain, request, {.solver = solver}).summary.iterations;
  const ScratchFolder folder;
  {
    Run run(folder, never);
    run.options.solver = solver;
    run.options.on_progress = [&, seen = std::size_t{0}](std::string_view) mutable {
      run.interrupt = ++seen > steps * 3 / 4;
    };
    REQUIRE(solve_steady_state(chain, request, run.options).summary.outcome ==
            Outcome::out_of_time);
  }
  Run run(folder, never);
  run.options.solver = solver;
  const Solution resumed = solve_steady_state(known.stored(), request, run.options);
  check_solved(resumed, request, known.distribution);
  CHECK(resumed.summary.iterations <
        solve_steady_state(known.stored(), request, {.solver = solver}).summary.iterations);

  const Run other(folder);
  CHECK_THROWS_WITH(
      solve_steady_state(parallel_queues(3, 14, 0.81, 2).stored(), request, other.options),
      says("belongs to another model or chain"));
}

TEST_CASE("a solve that saves at every probability still meets the tolerance") {
  const KnownChain known =
      GENERATE(window_tandem(120, 0.75, 1.25), parallel_queues(3, 12, 0.3, 30));
  const ScratchFolder folder;
  Run run(folder);
  run.options.solver = Solver::iterative;
  check_solved(solve_steady_state(known.stored(), known.request(), run.options), known.request(),
               known.distribution);
  CHECK(bytes_in(folder).size() > known.distribution.size() * sizeof(double));
}

}  // namespace
}  // namespace sojourn::test
