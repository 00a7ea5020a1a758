#pragma once

#include <benchmark/benchmark.h>

#include "bench/peak_memory.hpp"

namespace sojourn::bench {

/// For a benchmark of whole solves, each of which uses every core.
inline void whole_solves(benchmark::internal::Benchmark* benchmark) {
  benchmark->Unit(benchmark::kSecond)->UseRealTime()->MeasureProcessCPUTime();
}

}  // namespace sojourn::bench
