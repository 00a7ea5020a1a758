#include "generators/polling/exact.hpp"
#include "generators/polling/methods.hpp"
#include "generators/tails/tails.hpp"

namespace sojourn::polling {

Distributions exact_distributions(const System& system, double time_budget,
                                  const SolveOptions& options) {
  Distributions wanted;
  for (const Queue& queue : system.queues) wanted.push_back(waiting_at(queue.name));
  if (!has_phase_type_chain(system)) {
    return without_tails(wanted, "with a deterministic duration only the means are known exactly");
  }
  return with_tails(
      wanted, [&] { return truncated_tails(phase_type_chains(system), time_budget, options); });
}

}  // namespace sojourn::polling
