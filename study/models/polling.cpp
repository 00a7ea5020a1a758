#include <fmt/core.h>

#include <functional>

#include "approximations/polling/methods.hpp"
#include "generators/polling/chain.hpp"
#include "generators/polling/distributions.hpp"
#include "generators/polling/exact.hpp"
#include "simulation/simulators.hpp"
#include "study/models/common.hpp"
#include "study/models/readers.hpp"
#include "study/models/traffic.hpp"

namespace sojourn {
namespace {

polling::System read_system(const Field& file) {
  allow_model_keys(file, {"discipline", "queue"});
  polling::System system;
  if (const auto field = file.find("discipline")) {
    system.discipline = static_cast<polling::Discipline>(
        field->keyword("discipline", {"1-limited", "exhaustive", "gated"}));
  }
  const double scale = read_load_scale(file);
  for (const Field& table : file.parts("queue", {"arrivals", "service", "switchover"})) {
    system.queues.push_back({table["name"].text(), read_arrivals(table["arrivals"], scale),
                             read_duration(table["service"]), read_duration(table["switchover"])});
  }
  polling::check_parameters(system);
  return system;
}

EventModel describe_all_queues(const polling::System& system, const std::optional<std::string>& of,
                               const SolveOptions& options) {
  if (of) throw InputError(fmt::format("--of {}: a polling system has only one chain", *of));
  return polling::describe_system(system, options);
}

}  // namespace

Model read_polling(const Field& file, const SolveOptions& /*options*/) {
  const polling::System system = read_system(file);
  Model model{.methods = bind_methods(system, polling::exact_measures, polling::approximations),
              .simulate = std::bind_front(polling::simulate, system),
              .why_no_chain = "with a deterministic duration it is no continuous-time Markov chain",
              .views = {bind_distributions(polling::exact_distributions, system)}};
  if (polling::has_phase_type_chain(system)) {
    model.describe_chain = std::bind_front(describe_all_queues, system);
  }
  return model;
}

}  // namespace sojourn
