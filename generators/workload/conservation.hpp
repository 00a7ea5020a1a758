// The mean waits at a server with Markovian arrivals, from the conservation of its workload.
// docs/priority.md gives the equations.
#pragma once

#include <vector>

#include "generators/workload/phase_censoring.hpp"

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

}  // namespace sojourn::workload
