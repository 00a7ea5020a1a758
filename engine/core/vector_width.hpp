// Chooses vector instructions at run time, so that one binary suits every processor. Kernels keep
// the order of their operations at every width, and so give the same digits.
#pragma once

#include <cstddef>
#include <vector>

namespace sojourn {

/// The numbers of doubles in a vector that this processor can handle, ascending.
std::vector<std::size_t> supported_vector_widths();

/// The width in use: the largest, unless another has been set.
std::size_t vector_width();

/// For tests and benchmarks. Throws InputError unless the width is supported.
void set_vector_width(std::size_t width);

namespace detail {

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

/// Calls `kernel.operator()<Width>()`, compiled for the width in use.
template <class Kernel>
void run_vectorised(const Kernel& kernel) {
#if defined(__x86_64__)
  if (vector_width() == 8) return detail::run_avx512(kernel);
  if (vector_width() == 4) return detail::run_avx2(kernel);
#endif
  kernel.template operator()<2>();
}

}  // namespace sojourn
