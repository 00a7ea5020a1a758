// The stationary distribution of plain sparse chains, with no options and a proved bound.
#include "bench/chains.hpp"
#include "bench/measuring.hpp"
#include "engine/analysis/stationary/steady_state.hpp"

namespace sojourn::bench {
namespace {

void steady_state(benchmark::State& state, SparseGenerator (*generate)(StateIndex)) {
  reset_peak_memory();
  const Clock::time_point start = Clock::now();
  const SparseGenerator chain = generate(static_cast<StateIndex>(state.range(0)));
  state.counters["seconds_to_generate"] = seconds_since(start);
  state.counters["states"] = static_cast<double>(chain.states());
  while (state.KeepRunning()) {
    const Solution result = solve_steady_state(chain, {}, {});
    if (!result.summary.solved()) state.SkipWithError(result.summary.message.c_str());
    state.SetLabel(result.summary.method);
    state.counters["steps"] = static_cast<double>(result.summary.iterations);
    state.counters["bound"] = result.mass.error_bound;
  }
  state.counters["peak_bytes"] = peak_memory();
  state.counters["peak_over_csr"] = peak_memory() / csr_bytes(chain);
}

BENCHMARK_CAPTURE(steady_state, tandem, three_queues)
    ->ArgName("places")
    ->Arg(47)
    ->Arg(100)
    ->Arg(216)
    ->Apply(whole_solves);
BENCHMARK_CAPTURE(steady_state, kanban, kanban)
    ->ArgName("cards")
    ->Arg(4)
    ->Arg(5)
    ->Arg(6)
    ->Apply(whole_solves);

}  // namespace
}  // namespace sojourn::bench
