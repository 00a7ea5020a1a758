// `interpolation`: the bandwidth of Anjum, Perros et al. (see docs/tandem.md). With μ1 from
// `first-queue`, μ2 from `independent-queues`, and the scv c of the times between arrivals,
//
//     μ = μ1 + (μ2 - μ1) exp(-z log10 c),        z = max(1 / N, log10(T + 1) - 1 / T).
//
// It was fitted to simulations with T in seconds, and changes with the unit of time.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "approximations/tandem/methods.hpp"
#include "generators/tandem/input.hpp"

namespace sojourn::tandem {

MethodResult interpolation(const Path& path, const SolveOptions& options) {
  const auto no_value = [](std::string why) {
    return MethodResult{{{.measure = "bandwidth", .of = "path", .note = std::move(why)}}};
  };
  if (!path.delay_target)
    return no_value("it gives only the bandwidth, which needs a delay_target");
  const double scv = arrival_measures(path.arrivals, Input(path.arrivals)).scv.value;
  constexpr double rounding = 1e-9;
  if (scv < 1 - rounding) {
    return no_value(fmt::format("it needs an arrival scv of at least 1, not {:.6g}", scv));
  }

  Path bandwidth_only = path;
  bandwidth_only.service_rate.reset();
  Estimate low = first_queue(bandwidth_only, options).estimates.front();
  const Estimate high = independent_queues(bandwidth_only, options).estimates.front();
  if (!low.value || !high.value) return {{low.value ? high : low}};
  const double target = *path.delay_target;
  const double z = std::max(1.0 / path.queues, std::log10(target + 1) - 1 / target);
  *low.value += (*high.value - *low.value) * std::exp(-z * std::log10(std::max(scv, 1.0)));
  low.note += low.note.empty() ? "" : "; ";
  low.note += "the formula assumes times in seconds, and gives another answer in any other unit";
  return {{low}};
}

}  // namespace sojourn::tandem
