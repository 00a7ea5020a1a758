#include <fmt/core.h>

#include <functional>

#include "approximations/tandem/methods.hpp"
#include "generators/tandem/exact.hpp"
#include "simulation/simulators.hpp"
#include "study/models/readers.hpp"
#include "study/models/traffic.hpp"

namespace sojourn {
namespace {

using namespace tandem;

Path read_path(const Field& file) {
  allow_model_keys(file, {"queues", "arrivals", "percentile", "service_rate", "delay_target"});
  Path path{.queues = file["queues"].count(),
            .arrivals = read_arrivals(file["arrivals"], read_load_scale(file)),
            .percentile = file["percentile"].number(),
            .service_rate = file.number_if_given("service_rate"),
            .delay_target = file.number_if_given("delay_target")};
  check_parameters(path);
  return path;
}

EventModel describe_up_to(const Path& path, const std::optional<std::string>& of,
                          const SolveOptions& options) {
  if (!of || *of == "path") return describe_path(path, path.queues, options);
  for (std::size_t queue = 0; queue < path.queues; ++queue) {
    if (*of == queue_name(queue)) return describe_path(path, queue + 1, options);
  }
  throw InputError(fmt::format("--of: there is no queue '{}'; the queues are q1 to {}", *of,
                               queue_name(path.queues - 1)));
}

/// Without a service rate of its own, the path is taken at the bandwidth that was found.
Distributions tail_of_path(Path path, const ValueLookup& found, double max_seconds,
                           const SolveOptions& options) {
  if (!path.service_rate) {
    const std::optional<KnownValue> bandwidth = found("bandwidth", "path");
    if (!bandwidth || bandwidth->method != exact_name) {
      return {{.measure = "delay_tail",
               .of = "path",
               .variable = "delay",
               .note = "the exact bandwidth, at which it is taken, was not found",
               .missed_limit = true}};
    }
    path.service_rate = bandwidth->value;
  }
  return exact_distributions(path, max_seconds, options);
}

}  // namespace

Model read_tandem(const Field& file, const SolveOptions& /*options*/) {
  const Path path = read_path(file);
  Model model = bind_model(path, exact_measures, approximations, simulate);
  model.describe_chain = std::bind_front(describe_up_to, path);
  model.views.distributions = std::bind_front(tail_of_path, path);
  return model;
}

}  // namespace sojourn
