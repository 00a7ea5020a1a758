// How fast the phases move along their lattice. All ranks call these functions together.
#pragma once

#include <span>
#include <vector>

#include "engine/chain/phase_process.hpp"

namespace sojourn::qbd {

/// A motion says how one coordinate varies in the steady state.
struct Motion {
  /// The mean of rate * (change of the coordinate)^2 / 2.
  double diffusion = 0;
  double variance = 0;

  double relaxation_rate() const { return diffusion / variance; }
};

/// `distribution` is that of the own phases, and `position` takes ghosts too.
template <class Position>
Motion motion_of(const PhaseProcess& phases, std::span<const double> distribution,
                 const Position& position) {
  double mean = 0;
  for (std::size_t phase = 0; phase < distribution.size(); ++phase)
    mean += distribution[phase] * position(phase);
  mean = phases.communicator().sum(mean);
  Motion own;
  for (std::size_t phase = 0; phase < distribution.size(); ++phase) {
    const double here = position(phase);
    own.variance += distribution[phase] * (here - mean) * (here - mean);
    const auto targets = phases.generator.targets(phase);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      const double step = position(targets[k]) - here;
      own.diffusion += distribution[phase] * phases.generator.rates(phase)[k] * step * step / 2;
    }
  }
  return {phases.communicator().sum(own.diffusion), phases.communicator().sum(own.variance)};
}

/// Returns one motion for each direction of the lattice.
std::vector<Motion> motions_of(const PhaseProcess& phases);

/// How fast the slowest coordinate of the lattice forgets its past.
double slowest_relaxation_rate(const PhaseProcess& phases);

}  // namespace sojourn::qbd
