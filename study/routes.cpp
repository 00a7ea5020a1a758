#include "study/routes.hpp"

#include <fmt/core.h>

#include "engine/core/context.hpp"

namespace sojourn {

std::vector<std::string> Routes::faults() const {
  std::vector<std::string> lines;
  if (was_cut_short) {
    lines.push_back(fmt::format("routing: {}, so better routes may exist",
                                was_interrupted ? interrupted : Context().stop_reason()));
  }
  for (const FlowRoute& route : flows) {
    if (route.fault.empty()) continue;
    lines.push_back(fmt::format("flow '{}'{}: {}", route.flow,
                                route.is_admitted() ? "" : " is not admitted", route.fault));
  }
  return lines;
}

}  // namespace sojourn
