// Reading a chain file from the page cache, from its first byte to the finished generator.
#include <filesystem>

#include "bench/measuring.hpp"
#include "engine/io/read_chain.hpp"
#include "engine/io/write_chain.hpp"
#include "tests/support/scratch_folder.hpp"

namespace sojourn::bench {
namespace {

/// Each state leads to four others, near and far, at rates that take all the digits of a double.
StateSpace ring_with_chords(std::size_t states) {
  EventModel model{.fills_domain = true};
  model.add_variable("place", states - 1);
  model.add_general_event("step",
                          [states](EventModel::State& values, const EventModel::Move& move) {
                            const std::size_t from = values[0];
                            for (const std::size_t step : {1, 100, 10'000, 100'000}) {
                              values[0] = static_cast<StateIndex>((from + step) % states);
                              move(values, 1 + 1.0 / (3 + values[0] % 1000));
                            }
                          });
  return {model, {}};
}

void read_file(benchmark::State& state, const char* name) {
  const test::ScratchFolder folder;
  const std::filesystem::path path = folder.path() / name;
  const auto states = static_cast<std::size_t>(state.range(0));
  write_chain(ring_with_chords(states), path, chain_format_of(path));
  reset_peak_memory();
  while (state.KeepRunning()) {
    if (read_chain(path).generator.transitions() != 4 * states) {
      state.SkipWithError("transitions were lost");
    }
  }
  const auto bytes = static_cast<double>(std::filesystem::file_size(path));
  state.counters["file_bytes"] = bytes;
  state.counters["bytes"] = {bytes, benchmark::Counter::kIsIterationInvariantRate};
  state.counters["peak_bytes"] = peak_memory();
}

/// The larger files have about 1 GB.
void two_sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("states")->Arg(1'000'000)->Arg(7'000'000)->Iterations(3)->Apply(whole_solves);
}

BENCHMARK_CAPTURE(read_file, mtx, "chain.mtx")->Apply(two_sizes);
BENCHMARK_CAPTURE(read_file, tra, "chain.tra")->Apply(two_sizes);
BENCHMARK_CAPTURE(read_file, drn, "chain.drn")->Apply(two_sizes);

}  // namespace
}  // namespace sojourn::bench
