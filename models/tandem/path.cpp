#include "models/tandem/path.hpp"

#include <fmt/core.h>

#include "models/parameter_error.hpp"

namespace sojourn::tandem {
namespace {

void check_stability(double arrival_rate, double service_rate) {
  if (arrival_rate < service_rate * full_load) return;
  throw UnstableError(
      {"service_rate"},
      fmt::format("the path is unstable: the mean arrival rate {:.12g} must be below the service "
                  "rate {:.12g}, but the load is {:.6g}",
                  arrival_rate, service_rate, arrival_rate / service_rate));
}

}  // namespace

void check_parameters(const Path& path) {
  if (path.queues < 1 || path.queues > max_queues) {
    throw ParameterError({"queues"},
                         fmt::format("must be from 1 to {}, but is {}", max_queues, path.queues));
  }
  traffic::check_arrivals(path.arrivals, {"arrivals"});
  check_share(path.percentile, {"percentile"});
  if (!path.service_rate && !path.delay_target) {
    throw ParameterError({"service_rate"},
                         "nothing is asked: give 'service_rate' for the delays, 'delay_target' for "
                         "the bandwidth that it needs, or both");
  }
  if (path.delay_target) check_positive_rate(*path.delay_target, {"delay_target"});
  if (path.service_rate) {
    check_positive_rate(*path.service_rate, {"service_rate"});
    check_stability(traffic::mean_rate_of(path.arrivals), *path.service_rate);
  }
}

std::string queue_name(std::size_t queue) { return fmt::format("q{}", queue + 1); }

}  // namespace sojourn::tandem
