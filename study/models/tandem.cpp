#include <fmt/core.h>

#include <functional>

#include "approximations/tandem/methods.hpp"
#include "generators/tandem/distributions.hpp"
#include "generators/tandem/exact.hpp"
#include "generators/tandem/exported_path.hpp"
#include "simulation/simulators.hpp"
#include "study/models/common.hpp"
#include "study/models/readers.hpp"
#include "study/models/traffic.hpp"

namespace sojourn {
namespace {

tandem::Path read_path(const Field& file) {
  allow_model_keys(file, {"queues", "arrivals", "percentile", "service_rate", "delay_target"});
  tandem::Path path{.queues = file["queues"].count(),
                    .arrivals = read_arrivals(file["arrivals"], read_load_scale(file)),
                    .percentile = file["percentile"].number()};
  if (const auto field = file.find("service_rate")) path.service_rate = field->number();
  if (const auto field = file.find("delay_target")) path.delay_target = field->number();
  tandem::check_parameters(path);
  return path;
}

EventModel describe_up_to(const tandem::Path& path, const std::optional<std::string>& of,
                          const SolveOptions& options) {
  if (!of || *of == "path") return tandem::describe_path(path, path.queues, options);
  for (std::size_t queue = 0; queue < path.queues; ++queue) {
    if (*of == tandem::queue_name(queue)) return tandem::describe_path(path, queue + 1, options);
  }
  throw InputError(fmt::format("--of: there is no queue '{}'; the queues are q1 to {}", *of,
                               tandem::queue_name(path.queues - 1)));
}

/// Without a service rate of its own, the path is taken at the bandwidth that was found.
Distributions tail_of_path(tandem::Path path, const ValueLookup& found, double patience,
                           const SolveOptions& options) {
  if (!path.service_rate) {
    const std::optional<KnownValue> bandwidth = found("bandwidth", "path");
    if (!bandwidth || bandwidth->method != "exact") {
      return {{.measure = "delay_tail",
               .of = "path",
               .variable = "delay",
               .note = "the exact bandwidth, at which it is taken, was not found",
               .missed_limit = true}};
    }
    path.service_rate = bandwidth->value;
  }
  return tandem::exact_distributions(path, patience, options);
}

}  // namespace

Model read_tandem(const Field& file, const SolveOptions& /*options*/) {
  const tandem::Path path = read_path(file);
  return {.methods = bind_methods(path, tandem::exact_measures, tandem::approximations),
          .simulate = std::bind_front(tandem::simulate, path),
          .describe_chain = std::bind_front(describe_up_to, path),
          .views = {std::bind_front(tail_of_path, path)}};
}

}  // namespace sojourn
