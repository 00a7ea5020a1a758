#include "study/spread_methods.hpp"

#include <fmt/core.h>

#include "engine/linear/backend.hpp"

namespace sojourn {

void fit_to_back_end(Model& model, const SolveOptions& options) {
  const bool is_served = model.name != "multiplexer" && model.name != "packet-network";
  if (!is_served && options.is_distributed()) {
    model.warnings.push_back(fmt::format(
        "--backend petsc does not spread a {}, so each rank solves all of it", model.name));
  }
  for (Method& method : model.methods) {
    if (method.role != Role::baseline) continue;
    method.run = [is_served, run = std::move(method.run)](const SolveOptions& own) {
      if (!own.is_distributed()) return run(own);
      if (!is_served) return run(own.undistributed());
      // A rank that a limit has sent ahead must not join the others in a chain of another model.
      own.communicator().together("the start of a method", [] {});
      return run(own);
    };
  }
}

}  // namespace sojourn
