#include <functional>

#include "approximations/polling/methods.hpp"
#include "generators/polling/exact.hpp"
#include "generators/polling/methods.hpp"
#include "simulation/simulators.hpp"
#include "study/models/readers.hpp"
#include "study/models/traffic.hpp"

namespace sojourn {
namespace {

using namespace polling;

System read_system(const Field& file) {
  allow_model_keys(file, {"discipline", "queue"});
  System system;
  if (const auto field = file.find("discipline")) {
    system.discipline =
        static_cast<Discipline>(field->keyword("discipline", {"1-limited", "exhaustive", "gated"}));
  }
  const double scale = read_load_scale(file);
  for (const Field& table : file.parts("queue", {"arrivals", "service", "switchover"})) {
    system.queues.push_back({table["name"].text(), read_arrivals(table["arrivals"], scale),
                             read_duration(table["service"]), read_duration(table["switchover"])});
  }
  check_parameters(system);
  return system;
}

}  // namespace

Model read_polling(const Field& file, const SolveOptions& /*options*/) {
  const System system = read_system(file);
  Model model = bind_model(system, exact_measures, approximations, simulate, exact_distributions);
  model.why_no_chain = "with a deterministic duration it is no continuous-time Markov chain";
  if (!has_phase_type_chain(system)) return model;
  model.describe_chain = only_chain("a polling system", std::bind_front(describe_system, system));
  return model;
}

}  // namespace sojourn
