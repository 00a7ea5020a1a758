// `decomposition`: queue by queue, as Anjum, Perros et al. compare against (see docs/tandem.md).
// Each queue is solved exactly, an MMPP2 is fitted to its departures and fed to the next, and the
// delays are added as if they were independent. The paper only cites its fit; ours matches three
// moments and the lag-1 correlation of the times between departures.

#include "approximations/tandem/independent_sum.hpp"
#include "approximations/tandem/methods.hpp"
#include "approximations/tandem/mmpp2_fit.hpp"

namespace sojourn::tandem {

MethodResult decomposition(const Path& path, const SolveOptions& options) {
  const auto queues_at = [&](const Input& input, double service_rate, const SolveOptions& own) {
    std::vector<OneQueue> queues{solve_one_queue(input, service_rate, own)};
    while (queues.size() < path.queues) {
      const Input fitted(fit_mmpp2(queues.back().departures));
      queues.push_back(solve_one_queue(fitted, service_rate, own));
    }
    return queues;
  };
  return sum_delays(path, queues_at, Departures::given, options);
}

}  // namespace sojourn::tandem
