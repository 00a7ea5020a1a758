#pragma once

#include "engine/chain/qbd.hpp"
#include "generators/rt_nrt/real_time_side.hpp"
#include "models/method_result.hpp"

namespace sojourn::rt_nrt {

struct TransferMeasures {
  BoundedValue blocking;
  BoundedValue number;
  BoundedValue delay;
  SolveSummary summary;
};

/// The transfers are the level of a chain whose phases are the calls. `side` must outlive it.
Qbd transfer_chain(const Cell& cell, const RealTimeSide& side);

/// Throws LimitError if the chain of the calls and the transfers is too large.
void check_cost_of_transfers(const Cell& cell, double phases, double transitions_of_a_phase,
                             const SolveOptions& options);

/// Takes a side that has been solved. A limit that is missed ends up in the summary.
TransferMeasures solve_transfers(const Cell& cell, const RealTimeSide& side,
                                 const SolveOptions& options);

void add_rows(const TransferMeasures& transfers, double tolerance, MethodResult& result);

/// Of two positive values. It is unknown unless the divisor is known to within half of itself.
BoundedValue quotient(const BoundedValue& dividend, const BoundedValue& divisor);

}  // namespace sojourn::rt_nrt
