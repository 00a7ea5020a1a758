#include "approximations/priority/methods.hpp"
#include "generators/priority/exact.hpp"
#include "generators/priority/port_chain.hpp"
#include "simulation/simulators.hpp"
#include "study/models/readers.hpp"
#include "study/models/traffic.hpp"

namespace sojourn {
namespace {

using namespace priority;

Port read_port(const Field& file) {
  allow_model_keys(file, {"class"});
  const double scale = read_load_scale(file);
  Port port;
  for (const Field& table :
       file.parts("class", {"arrivals", "service", "error_probability", "delay_target"})) {
    port.classes.push_back(
        {.name = table["name"].text(),
         .arrivals = read_arrivals(table["arrivals"], scale),
         .service = read_duration(table["service"]),
         .error_probability = table.number_if_given("error_probability").value_or(0),
         .delay_target = table.number_if_given("delay_target")});
  }
  check_parameters(port);
  return port;
}

}  // namespace

Model read_priority(const Field& file, const SolveOptions& /*options*/) {
  const Port port = read_port(file);
  Model model = bind_model(port, exact_measures, approximations, simulate, exact_distributions);
  model.why_no_chain = "with a deterministic service it is no continuous-time Markov chain";
  if (!has_chain(port)) return model;
  model.describe_chain = only_chain("the port", [port](const SolveOptions& options) {
    return truncate_for_export(chains_of(port), options);
  });
  return model;
}

}  // namespace sojourn
