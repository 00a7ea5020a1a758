#include <fmt/core.h>

#include <functional>

#include "approximations/priority/methods.hpp"
#include "generators/priority/distributions.hpp"
#include "generators/priority/exact.hpp"
#include "generators/priority/port_chain.hpp"
#include "simulation/simulators.hpp"
#include "study/models/common.hpp"
#include "study/models/readers.hpp"
#include "study/models/traffic.hpp"

namespace sojourn {
namespace {

priority::Port read_port(const Field& file) {
  allow_model_keys(file, {"class"});
  const double scale = read_load_scale(file);
  priority::Port port;
  for (const Field& table :
       file.parts("class", {"arrivals", "service", "error_probability", "delay_target"})) {
    priority::PacketClass packets{.name = table["name"].text(),
                                  .arrivals = read_arrivals(table["arrivals"], scale),
                                  .service = read_duration(table["service"])};
    if (const auto field = table.find("error_probability"))
      packets.error_probability = field->number();
    if (const auto field = table.find("delay_target")) packets.delay_target = field->number();
    port.classes.push_back(std::move(packets));
  }
  priority::check_parameters(port);
  return port;
}

EventModel describe_port(const priority::Port& port, const std::optional<std::string>& of,
                         const SolveOptions& options) {
  if (of) throw InputError(fmt::format("--of {}: the port has only one chain", *of));
  return describe_capped(priority::chains_of(port), options);
}

}  // namespace

Model read_priority(const Field& file, const SolveOptions& /*options*/) {
  const priority::Port port = read_port(file);
  Model model{.methods = bind_methods(port, priority::exact_measures, priority::approximations),
              .simulate = std::bind_front(priority::simulate, port),
              .why_no_chain = "with a deterministic service it is no continuous-time Markov chain",
              .views = {bind_distributions(priority::exact_distributions, port)}};
  if (priority::has_chain(port)) model.describe_chain = std::bind_front(describe_port, port);
  return model;
}

}  // namespace sojourn
