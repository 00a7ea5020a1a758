// `cobham`: the classical waits of a priority queue, which take every class for a Poisson stream.
//
//   W_i = Σ_j λ_j h_j² (1 + b_j) / (2 (1 - σ_(i-1)) (1 - σ_i))

#include "approximations/priority/methods.hpp"
#include "models/priority/batch_formula.hpp"

namespace sojourn::priority {

MethodResult cobham(const Port& port, const SolveOptions& /*options*/) {
  const std::vector<BatchWait> waits =
      batch_waits(port, std::vector<double>(port.classes.size(), 1));
  MethodResult result;
  for (std::size_t i = 0; i < waits.size(); ++i) {
    const PacketClass& packets = port.classes[i];
    add_means(packets, waits[i].wait, result);
    if (packets.delay_target) {
      result.estimates.push_back({"max_burst", packets.name, {}, {}, "the method knows no bursts"});
    }
  }
  return result;
}

}  // namespace sojourn::priority
