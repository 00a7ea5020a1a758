#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace sojourn {

void* allocate_large(std::size_t bytes);
void free_large(void* memory, std::size_t bytes) noexcept;

/// Asks for huge pages wherever they fit into memory that has not been touched yet.
void prefer_huge_pages(void* memory, std::size_t bytes);

/// As `values.reserve(capacity)`, with far fewer page faults when the room is filled.
template <class T>
void reserve_large(std::vector<T>& values, std::size_t capacity) {
  if (capacity <= values.capacity()) return;
  std::vector<T> larger;
  larger.reserve(capacity);
  prefer_huge_pages(larger.data(), capacity * sizeof(T));
  larger.assign(values.begin(), values.end());
  values = std::move(larger);
}

/// Aligns to cache lines, asks for huge pages where an array is large enough to fill them, and
/// leaves new elements unset, so that the threads that fill an array also share the cost of its
/// page faults.
template <class T>
struct LargeAllocator {
  using value_type = T;

  LargeAllocator() = default;
  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_large(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { free_large(memory, count * sizeof(T)); }
  void construct(T* place) { ::new (static_cast<void*>(place)) T; }

  bool operator==(const LargeAllocator&) const = default;
};

/// Unlike a plain vector, `LargeArray<double>(n)` holds no zeros.
template <class T>
using LargeArray = std::vector<T, LargeAllocator<T>>;

}  // namespace sojourn
