// The solvers' passes over a matrix, against what the memory could deliver in the same run.
#include <cstring>

#include "bench/chains.hpp"
#include "bench/measuring.hpp"
#include "engine/core/solve_options.hpp"
#include "engine/linear/single_split.hpp"

namespace sojourn::bench {
namespace {

/// The best of some reads of an array far larger than any cache, on all cores, in bytes a second.
double measure_bandwidth() {
  const LargeArray<char> zeros = filled(std::size_t{1} << 29U, '\0');
  double best = 0;
  for (int read = 0; read < 5; ++read) {
    const Clock::time_point start = Clock::now();
    for_each_block(zeros.size(), std::size_t{1} << 22U, [&](std::size_t begin, std::size_t end) {
      benchmark::DoNotOptimize(std::memchr(&zeros[begin], 1, end - begin));
    });
    best = std::max(best, static_cast<double>(zeros.size()) / seconds_since(start));
  }
  return best;
}

/// Reports the speed of `pass` over that of a product in plain CSR that ran at the full bandwidth.
template <class Pass>
void hold_against_csr(benchmark::State& state, const SparseGenerator& chain, const Pass& pass) {
  const double bandwidth = measure_bandwidth();
  while (state.KeepRunning()) pass();
  // Such a product also reads one vector and writes another.
  const double bytes = csr_bytes(chain) + 16 * static_cast<double>(chain.states());
  state.counters["bandwidth"] = bandwidth;
  state.counters["over_ideal_csr"] = {bytes / bandwidth,
                                      benchmark::Counter::kIsIterationInvariantRate};
}

const SparseGenerator& large_chain() {
  static const SparseGenerator chain = kanban(5);
  return chain;
}

/// A step of the mixed-precision solver: both sweeps and the product between them.
void mixed_product(benchmark::State& state) {
  const SparseGenerator& rows = large_chain();
  const SingleSplit split(SparseOperator(rows), {});
  const Singles vector = filled(rows.states(), 1.0F);
  Singles step(rows.states());
  Singles effect(rows.states());
  hold_against_csr(state, large_chain(), [&] {
    split.for_each_slice([&](const SingleSplit::Slice& slice) {
      std::copy(&vector[slice.part.begin], vector.data() + slice.part.end, &step[slice.part.begin]);
      slice.sweep_up(step);
    });
    split.for_each_slice(
        [&](const SingleSplit::Slice& slice) { slice.finish_product(vector, step, effect); });
  });
}

/// A sweep of the solvers in double precision, which yields the product too.
void double_sweep(benchmark::State& state) {
  const SparseGenerator& rows = large_chain();
  const SparseOperator flows(rows);
  Vector residual = filled(rows.states(), 1.0);
  Vector solution = filled(rows.states(), 0.0);
  Vector step(rows.states());
  hold_against_csr(state, large_chain(),
                   [&] { flows.relax(Direction::forward, 1, residual, step, solution); });
}

BENCHMARK(mixed_product)
    ->Name("kernel/mixed_product")
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK(double_sweep)->Name("kernel/double_sweep")->UseRealTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sojourn::bench
