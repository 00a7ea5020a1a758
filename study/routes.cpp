#include "study/routes.hpp"

#include <fmt/core.h>

namespace sojourn {

std::vector<std::string> Routes::faults() const {
  std::vector<std::string> lines;
  if (was_cut_short) {
    lines.emplace_back("routing: the time limit was reached, so better routes may exist");
  }
  for (const FlowRoute& route : flows) {
    if (route.fault.empty()) continue;
    lines.push_back(fmt::format("flow '{}'{}: {}", route.flow,
                                route.is_admitted() ? "" : " is not admitted", route.fault));
  }
  return lines;
}

}  // namespace sojourn
