#include "engine/core/large_array.hpp"

#include <memory>

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

namespace sojourn {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20;

bool fills_huge_pages(std::size_t bytes) { return bytes >= 2 * huge_page; }

std::align_val_t alignment_for(std::size_t bytes) {
  return std::align_val_t{fills_huge_pages(bytes) ? huge_page : cache_line};
}

}  // namespace

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (fills_huge_pages(bytes) && std::align(huge_page, huge_page, memory, bytes) != nullptr) {
    madvise(memory, bytes, MADV_HUGEPAGE);  // only a hint
  }
#endif
}

void* allocate_large(std::size_t bytes) {
  void* memory = ::operator new(bytes, alignment_for(bytes));
  prefer_huge_pages(memory, bytes);
  return memory;
}

void free_large(void* memory, std::size_t bytes) noexcept {
  ::operator delete(memory, alignment_for(bytes));
}

}  // namespace sojourn
