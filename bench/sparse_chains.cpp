// The long-run law of plain sparse chains, with no options and a proved bound.
#include <array>

#include "bench/measuring.hpp"
#include "engine/stationary/long_run.hpp"

namespace sojourn::bench {
namespace {

/// Three queues in a row at a load of 0.9. A full queue stops the one before it.
SparseGenerator three_queues(StateIndex places) {
  const std::array strides{places * places, places, StateIndex{1}};
  const auto moves = [&](StateIndex state, std::vector<Transition>& out) {
    const auto count = [&](std::size_t queue) { return state / strides.at(queue) % places; };
    if (count(0) + 1 < places) out.push_back({state + strides[0], 0.9});
    for (std::size_t queue = 0; queue < 2; ++queue) {
      if (count(queue) > 0 && count(queue + 1) + 1 < places) {
        out.push_back({state - strides.at(queue) + strides.at(queue + 1), 1});
      }
    }
    if (count(2) > 0) out.push_back({state - 1, 1});
  };
  return SparseGenerator::assemble(std::size_t{places} * places * places, moves);
}

void tandem(benchmark::State& state) {
  reset_peak_memory();
  const SparseGenerator chain = three_queues(static_cast<StateIndex>(state.range(0)));
  while (state.KeepRunning()) {
    const LawResult result = solve_long_run(chain, {}, {});
    if (!result.summary.solved()) state.SkipWithError(result.summary.message.c_str());
    state.SetLabel(result.summary.method);
    state.counters["steps"] = static_cast<double>(result.summary.iterations);
    state.counters["bound"] = result.mass.error_bound;
  }
  // Compressed rows of the whole matrix, with 32-bit indices.
  const auto entries = static_cast<double>(chain.transitions() + chain.states());
  const double csr_bytes = 12 * entries + 4 * static_cast<double>(chain.states());
  state.counters["peak_bytes"] = peak_memory();
  state.counters["peak_over_csr"] = peak_memory() / csr_bytes;
}

BENCHMARK(tandem)->ArgName("places")->Arg(47)->Arg(100)->Arg(216)->Apply(whole_solves);

}  // namespace
}  // namespace sojourn::bench
