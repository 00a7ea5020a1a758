#include "engine/analysis/qbd/motion.hpp"

#include <limits>

namespace sojourn::qbd {

std::vector<Motion> motions_of(const PhaseProcess& phases) {
  const std::vector<double> distribution = phases.distribution();
  std::vector<Motion> motions;
  motions.reserve(phases.lattice.dimensions);
  for (std::size_t d = 0; d < phases.lattice.dimensions; ++d) {
    motions.push_back(motion_of(phases, distribution, [&](std::size_t phase) -> double {
      return phases.lattice.at(phase, d);
    }));
  }
  return motions;
}

double slowest_relaxation_rate(const PhaseProcess& phases) {
  double slowest = std::numeric_limits<double>::infinity();
  for (const Motion& motion : motions_of(phases)) {
    if (motion.variance > 0) slowest = std::min(slowest, motion.relaxation_rate());
  }
  return slowest;
}

}  // namespace sojourn::qbd
