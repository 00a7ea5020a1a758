#pragma once

#include <benchmark/benchmark.h>

#include <fstream>
#include <string>

namespace sojourn::bench {

/// Starts the process's peak memory afresh, on Linux.
inline void reset_peak_memory() { std::ofstream("/proc/self/clear_refs") << 5; }

/// In bytes, or 0 where the system does not tell.
inline double peak_memory() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  double kibibytes = 0;
  status >> kibibytes;
  return 1024 * kibibytes;
}

/// For a benchmark of whole solves, each of which uses every core.
inline void whole_solves(benchmark::internal::Benchmark* benchmark) {
  benchmark->Unit(benchmark::kSecond)->UseRealTime()->MeasureProcessCPUTime();
}

}  // namespace sojourn::bench
