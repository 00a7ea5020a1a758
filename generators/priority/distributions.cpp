#include "generators/priority/exact.hpp"
#include "generators/priority/port_chain.hpp"
#include "generators/tails/tails.hpp"

namespace sojourn::priority {

Distributions exact_distributions(const Port& port, double time_budget,
                                  const SolveOptions& options) {
  Distributions wanted;
  for (const PacketClass& packets : port.classes) wanted.push_back(waiting_at(packets.name));
  if (!has_chain(port)) {
    return without_tails(wanted, "with a deterministic service only the means are known exactly");
  }
  return with_tails(wanted, [&] { return truncated_tails(chains_of(port), time_budget, options); });
}

}  // namespace sojourn::priority
