#include "generators/priority/distributions.hpp"

#include "generators/priority/port_chain.hpp"
#include "generators/tails/truncated_tails.hpp"

namespace sojourn::priority {

Distributions exact_distributions(const Port& port, double patience, const SolveOptions& options) {
  Distributions wanted;
  for (const PacketClass& packets : port.classes) wanted.push_back(waiting_at(packets.name));
  if (!has_chain(port)) {
    return without_tails(wanted, "with a deterministic service only the means are known exactly");
  }
  return with_tails(wanted, [&] { return capped_tails(chains_of(port), patience, options); });
}

}  // namespace sojourn::priority
