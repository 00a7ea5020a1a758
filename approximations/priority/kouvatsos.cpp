// `kouvatsos`: equations 6 to 9 of Chen (see docs/priority.md), for any number of classes. Each
// class is taken for Poisson batches of geometric size whose gaps have the same mean and scv as its
// own; models/priority/batch_formula.hpp gives the waits. `max_burst` inverts them.

#include "approximations/priority/methods.hpp"
#include "models/priority/batch_formula.hpp"

namespace sojourn::priority {

MethodResult kouvatsos(const Port& port, const SolveOptions& /*options*/) {
  std::vector<double> scvs;
  scvs.reserve(port.classes.size());
  for (const PacketClass& packets : port.classes) {
    scvs.push_back(traffic::interarrival_of(packets.arrivals).scv);
  }
  const std::vector<BatchWait> waits = batch_waits(port, scvs);
  MethodResult result;
  for (std::size_t i = 0; i < waits.size(); ++i) {
    const PacketClass& packets = port.classes[i];
    add_means(packets, waits[i].wait, result);
    if (!packets.delay_target) continue;
    const double burst = burst_at_target(packets, waits[i]);
    result.estimates.push_back(burst >= 1
                                   ? Estimate{"max_burst", packets.name, burst}
                                   : Estimate{"max_burst", packets.name, {}, {}, no_burst_note});
  }
  return result;
}

}  // namespace sojourn::priority
