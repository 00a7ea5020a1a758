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
  std::vector<std::size_t> widths{2};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) widths.push_back(4);
  if (__builtin_cpu_supports("avx512f")) widths.push_back(8);
#endif
  return widths;
}

std::size_t vector_width() { return width_in_use().load(std::memory_order_relaxed); }

void set_vector_width(std::size_t width) {
  if (std::ranges::count(supported_vector_widths(), width) == 0) {
    throw InputError(fmt::format("this processor has no vectors of {} doubles", width));
  }
  width_in_use() = width;
}

}  // namespace sojourn
