// The limit of very slow calls: the transfers settle between any two changes of the used channels,
// so their measures are averaged over those.
#include "approximations/rt_nrt/methods.hpp"
#include "approximations/rt_nrt/time_scales.hpp"

namespace sojourn::rt_nrt {

MethodResult quasi_stationary(const Cell& cell, const SolveOptions& options) {
  return from_means_of_calls(
      cell, options.tolerance / 2, options, [&](const MeansOfCalls& means_of) {
        std::vector<FiniteQueue> queues;
        for (std::uint32_t used = 0; used <= cell.rt_channels; ++used) {
          options.check_time();
          queues.push_back(finite_queue(cell.nrt, cell.transfer_rate(used)));
        }
        const auto by_used = [&](double FiniteQueue::*measure) {
          return [&queues, measure](std::uint32_t used) { return queues[used].*measure; };
        };
        const std::vector<double> means =
            means_of({by_used(&FiniteQueue::blocking), by_used(&FiniteQueue::admitted),
                      by_used(&FiniteQueue::number)});
        return FiniteQueue{means[0], means[1], means[2]};
      });
}

}  // namespace sojourn::rt_nrt
