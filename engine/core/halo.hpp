#pragma once

#include <cstddef>
#include <type_traits>

namespace sojourn {

/// Links a rank's ghosts, which are copies of other ranks' items, with their originals. An item is
/// `width` values side by side. All ranks call each function together.
class Halo {
 public:
  Halo() = default;
  Halo(const Halo&) = delete;
  Halo& operator=(const Halo&) = delete;
  virtual ~Halo() = default;

  /// Brings the copies up to date.
  template <class T>
  void fetch(const T* own, T* copies, std::size_t width = 1) const {
    static_assert(std::is_trivially_copyable_v<T> && sizeof(T) % sizeof(int) == 0);
    fetch_bytes(own, copies, width * sizeof(T));
  }

  /// Adds the copies to their originals.
  virtual void add_back(double* own, const double* copies, std::size_t width) const = 0;

 protected:
  virtual void fetch_bytes(const void* own, void* copies, std::size_t bytes_of_an_item) const = 0;
};

}  // namespace sojourn
