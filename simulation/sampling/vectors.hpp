// The types for kernels that `run_vectorised` calls.
#pragma once

#include <cstddef>
#include <cstdint>

namespace sojourn::simulation {

template <std::size_t Width>
struct Vectors {
  using Reals [[gnu::vector_size(Width * sizeof(double))]] = double;
  using Words [[gnu::vector_size(Width * sizeof(double))]] = std::uint64_t;
};

}  // namespace sojourn::simulation
