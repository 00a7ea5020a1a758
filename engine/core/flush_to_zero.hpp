#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace sojourn {

/// While it lives, this thread may round subnormal doubles to 0. They are a hundred times slower on
/// some processors, and the tails of a distribution are full of them. No parallel loop may run in
/// its scope, for the setting would spread to whichever threads take part.
class FlushToZero {
 public:
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

#if defined(__x86_64__)
  FlushToZero() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON); }
  ~FlushToZero() { _mm_setcsr(saved_); }

 private:
  unsigned saved_;
#else
  FlushToZero() = default;
  ~FlushToZero() {}  // not trivial, so that a guard does not count as unused
#endif
};

}  // namespace sojourn
