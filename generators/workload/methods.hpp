// The two methods behind `solve_waits`. Each is described in its source file.
#pragma once

#include <vector>

#include "engine/analysis/cost.hpp"
#include "generators/workload/phase_censoring.hpp"
#include "generators/workload/server.hpp"

namespace sojourn::workload {

/// A value, and the sum of the sizes of the terms that cancelled to give it.
struct NetValue {
  double value = 0;
  double gross = 0;
};

/// The wait of each input, from the solutions for all of `censoring.needed()`.
template <class Real>
std::vector<NetValue> conserved_waits(const PhaseCensoring<Real>& censoring,
                                      const std::vector<DenseMatrix<Real>>& solved);

Cost cost_of_tagging(const Server& server);

/// A wait is unknown if the iteration took far longer than was forecast. Notes its work in
/// `summary`. Throws LimitError.
std::vector<BoundedValue> tagged_waits(const Server& server, const SolveOptions& options,
                                       SolveSummary& summary);

}  // namespace sojourn::workload
