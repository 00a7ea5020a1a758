// Chooses vector instructions at run time, so that one binary suits every processor. Kernels keep
// the order of their operations at every width and never fuse them, and so give the same digits.
//
// A kernel that names its vectors is written with Highway and called through SOJOURN_DISPATCH. A
// plain loop that the compiler can vectorise is passed to `run_vectorised`.
#pragma once

#include <cstddef>
#include <vector>

// Highway compiles a kernel once for each target, so only one target of each width is enabled. SVE
// and RVV are left out because the kernels hold arrays of vectors, which those do not allow.
#define HWY_DISABLED_TARGETS                                                                      \
  (~(HWY_AVX3 | HWY_AVX2 | HWY_SSSE3 | HWY_BASELINE_TARGETS) | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | \
   HWY_SVE2_128 | HWY_RVV)

/// A pointer to the version of a Highway kernel for the width in use. HWY_DYNAMIC_DISPATCH would
/// need libhwy, whose version 1.0 calibrates a timer as it loads. That adds 3 ms to a start of 6.
#define SOJOURN_DISPATCH(kernel)                                                            \
  ::sojourn::detail::version_in_use(&HWY_STATIC_DISPATCH(kernel), HWY_CHOOSE_SSSE3(kernel), \
                                    HWY_CHOOSE_AVX2(kernel), HWY_CHOOSE_AVX3(kernel))

namespace sojourn {

/// The numbers of doubles in a vector that this processor can handle, ascending. The first stands
/// for the instructions that the compiler may use anywhere.
std::vector<std::size_t> supported_vector_widths();

/// The width in use is the largest, unless another has been set.
std::size_t vector_width();

/// Forces a width, for tests and benchmarks. Throws InputError unless the width is supported.
void set_vector_width(std::size_t width);

namespace detail {

/// A version is null if it is not compiled, as on another architecture.
template <class Function>
Function version_in_use(Function baseline, decltype(baseline) for_2, decltype(baseline) for_4,
                        decltype(baseline) for_8) {
  const std::size_t width = vector_width();
  if (width == 8 && for_8 != nullptr) return for_8;
  if (width == 4 && for_4 != nullptr) return for_4;
  return width == 2 && for_2 != nullptr ? for_2 : baseline;
}

// `flatten` pulls the whole kernel into a function compiled for the wider instructions.
#if defined(__x86_64__)
template <class Kernel>
[[gnu::target("avx512f"), gnu::flatten]] void run_avx512(const Kernel& kernel) {
  kernel.template operator()<8>();
}

template <class Kernel>
[[gnu::target("avx2"), gnu::flatten]] void run_avx2(const Kernel& kernel) {
  kernel.template operator()<4>();
}
#endif

}  // namespace detail

/// Calls `kernel.operator()<Width>()`, compiled for the width in use, or for 2 if that is less.
template <class Kernel>
void run_vectorised(const Kernel& kernel) {
#if defined(__x86_64__)
  if (vector_width() == 8) return detail::run_avx512(kernel);
  if (vector_width() == 4) return detail::run_avx2(kernel);
#endif
  kernel.template operator()<2>();
}

}  // namespace sojourn
