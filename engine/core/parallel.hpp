// Parallel loops whose results do not depend on the number of threads: the work is cut into blocks
// by its size alone, and partial results are combined in the order of the blocks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace sojourn {

/// Calls `task(i)` for every i below `count`, in parallel.
void for_each_task(std::size_t count, const std::function<void(std::size_t)>& task);

constexpr std::size_t block_count(std::size_t size, std::size_t block_size) {
  return (size + block_size - 1) / block_size;
}

/// Calls `work(begin, end)` on consecutive blocks that cover [0, size), in parallel.
template <class Work>
void for_each_block(std::size_t size, std::size_t block_size, const Work& work) {
  for_each_task(block_count(size, block_size), [&](std::size_t block) {
    work(block * block_size, std::min(size, (block + 1) * block_size));
  });
}

/// Folds the results of `work(begin, end)` into `total` with `combine`.
template <class Value, class Work, class Combine = std::plus<>>
Value reduce_blocks(std::size_t size, std::size_t block_size, Value total, const Work& work,
                    const Combine& combine = {}) {
  struct Slot {  // keeps std::vector<bool> from packing the results of two threads into one word
    Value value;
  };
  std::vector<Slot> partial(block_count(size, block_size), Slot{total});
  for_each_block(size, block_size, [&](std::size_t begin, std::size_t end) {
    partial[begin / block_size].value = work(begin, end);
  });
  for (const Slot& slot : partial) total = combine(total, slot.value);
  return total;
}

/// A block size for loops that do a few operations on each element.
inline constexpr std::size_t light_block = 16384;

}  // namespace sojourn
