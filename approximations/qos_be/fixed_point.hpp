// The reduced-load fixed point, on which all of this model's approximations build. Its unknowns are
// L_jk, the blocking of flow k on link j. Links are taken to block independently, so flow k offers
// link j the Poisson load
//
//     a_jk = a_k * product of (1 - L_ik) over the other links i of its route,
//
// and L_jk is the blocking of a lone link under these loads. Multi-rate equations can have several
// solutions. Ours is the one reached from L = 0 by L <- (L + new L) / 2 on all links together.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "approximations/qos_be/link_traffic.hpp"
#include "engine/core/solve_options.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

struct [[nodiscard]] FixedPoint {
  /// There is one entry for each link. They mean nothing unless the iteration converged.
  std::vector<LinkTraffic> links;
  /// This says why the iteration did not converge.
  std::string failure = "the reduced-load iteration has not run";

  bool converged() const { return failure.empty(); }

  /// The stream of which `flow` is a part on a link of its route.
  const CallStream& stream_of(const Flow& flow, std::size_t link) const;
};

FixedPoint solve_fixed_point(const Network& network, const SolveOptions& options);

}  // namespace sojourn::qos_be
