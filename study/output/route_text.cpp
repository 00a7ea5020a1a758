#include "study/output/route_text.hpp"

#include <fmt/format.h>

#include "engine/core/characters.hpp"
#include "study/output/terminal.hpp"

namespace sojourn {

std::string route_line(const FlowRoute& route) {
  std::vector<std::string> hops;
  hops.reserve(route.hops.size());
  for (const std::string& hop : route.hops) hops.push_back(double_quoted(hop));
  return fmt::format("route = [{}]", fmt::join(hops, ", "));
}

std::string route_note(const FlowRoute& route) {
  if (!route.is_admitted()) return "not admitted: " + route.fault;
  return route_line(route) + (route.fault.empty() ? "" : "  # " + printable(route.fault));
}

}  // namespace sojourn
