#pragma once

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

}  // namespace sojourn::bench
