#include "engine/core/parallel.hpp"

#include <oneapi/tbb/parallel_for.h>

namespace sojourn {

void for_each_task(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (count == 1) return task(0);
  tbb::parallel_for(std::size_t{0}, count, task);
}

}  // namespace sojourn
