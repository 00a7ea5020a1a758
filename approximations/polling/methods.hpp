#pragma once

#include <array>

#include "approximations/approximation.hpp"
#include "approximations/polling/cycle_times.hpp"
#include "models/method_result.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

// Each approximation is defined, and described, in the file of its name.
Approximation<System>::Function kuehn, boxma_meister, sarachik_1, sarachik_2, everitt;

inline constexpr auto approximations = std::to_array<Approximation<System>>({
    {"kuehn", kuehn},
    {"boxma-meister", boxma_meister},
    {"sarachik-1", sarachik_1},
    {"sarachik-2", sarachik_2},
    {"everitt", everitt},
});

/// The systems that a formula is made for.
struct Scope {
  /// A formula is either for 1-limited service, or for the other two disciplines.
  bool is_limited;
  bool needs_poisson;
};

/// Each queue's wait and number, or the reason why the formula gives none.
MethodResult approximate(const System& system, Scope scope, Waits (*formula)(const Moments&));

}  // namespace sojourn::polling
