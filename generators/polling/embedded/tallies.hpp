// From the record of a cycle to the mean waits and their errors. By Poisson's equation, an error is
// what one cycle of the unlimited system would change in the computed distribution, times the
// effect of each such change. The change is the solver's residual, and the refused packets.
#pragma once

#include <vector>

#include "generators/polling/embedded/cycle_record.hpp"

namespace sojourn::polling {

/// Sums over a mean cycle, at one queue.
struct Tallies {
  double services = 0;
  /// The integral of the waiting packets. Over `services`, this is the mean wait.
  double waiting = 0;
  /// These are the errors of the mean wait, times `services`: the solver's, and the truncation
  /// error of each queue.
  double solver_error = 0;
  std::vector<double> truncation_errors;

  /// Adds the tallies of another chain, times a weight.
  void add(const Tallies& other, double weight);
};

/// Returns the tallies of each queue. The residual must be among what the record has as misplaced.
std::vector<Tallies> tallies_of(const System& system, const PacketEffect& effect,
                                const CycleRecord& record);

}  // namespace sojourn::polling
