#include "engine/core/vector_width.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "engine/core/errors.hpp"

namespace sojourn {
namespace {

std::atomic<std::size_t>& width_in_use() {
  static std::atomic<std::size_t> width = supported_vector_widths().back();
  return width;
}

}  // namespace

std::vector<std::size_t> supported_vector_widths() {
#if defined(__x86_64__)
  // These are the extensions from which the compiler may take instructions for Highway's targets.
  if (!__builtin_cpu_supports("ssse3")) return {1};
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return {1, 2};
  const bool has_avx512 = __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (has_avx512) return {1, 2, 4, 8};
  return {1, 2, 4};
#else
  return {2};
#endif
}

std::size_t vector_width() { return width_in_use().load(std::memory_order_relaxed); }

void set_vector_width(std::size_t width) {
  if (std::ranges::count(supported_vector_widths(), width) == 0) {
    throw InputError(fmt::format("this processor has no vectors of {} doubles", width));
  }
  width_in_use() = width;
}

}  // namespace sojourn
