#pragma once

#include <vector>

#include "engine/chain/phase_process.hpp"

namespace sojourn::qbd {

/// One rank knows these aggregates, in the dictionary order of their points.
struct Aggregates {
  Lattice points;
  std::vector<double> log_masses;

  std::size_t size() const { return log_masses.size(); }
};

struct NumberedAggregates {
  Partition partition;
  /// The own aggregates have the masses that all ranks have added.
  Aggregates own;
  /// The number of the aggregate of each part.
  std::vector<StateIndex> numbers;
};

/// Each rank has `parts`, the aggregates of its own phases, and several may have parts of one
/// aggregate. This gives each aggregate to one rank, near its parts. The root gets all if they are
/// only `few`.
NumberedAggregates number_aggregates(const Communicator& communicator, const Aggregates& parts,
                                     std::size_t few);

}  // namespace sojourn::qbd
