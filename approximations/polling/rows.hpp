#pragma once

#include "approximations/polling/cycle_times.hpp"
#include "models/method_result.hpp"

namespace sojourn::polling {

/// The systems that a formula is made for.
struct Scope {
  /// A formula is either for 1-limited service, or for the other two disciplines.
  bool is_limited;
  bool needs_poisson;
};

/// Each queue's wait and number, or the reason why the formula gives none.
MethodResult approximate(const System& system, Scope scope, Waits (*formula)(const Moments&));

}  // namespace sojourn::polling
