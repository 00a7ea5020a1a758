#pragma once

#include <vector>

#include "engine/chain/phase_process.hpp"

namespace sojourn::qbd {

/// Lumps as one rank knows them, in the dictionary order of their points.
struct Lumps {
  Lattice points;
  std::vector<double> log_masses;

  std::size_t size() const { return log_masses.size(); }
};

struct NumberedLumps {
  Partition partition;
  /// With the masses that all ranks have added.
  Lumps own;
  /// The number of the lump of each part.
  std::vector<StateIndex> numbers;
};

/// Each rank has `parts`, the lumps of its own phases, and several may have parts of one lump. This
/// gives each lump to one rank, near its parts. The first rank gets all if they are only `few`.
NumberedLumps number_lumps(const Communicator& communicator, const Lumps& parts, std::size_t few);

}  // namespace sojourn::qbd
