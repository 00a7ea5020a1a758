#include "study/output/route_text.hpp"

#include <fmt/format.h>

#include "study/output/terminal.hpp"

namespace sojourn {
namespace {

/// Of one character of up to three bytes.
unsigned code_point_of(std::string_view bytes) {
  unsigned code = static_cast<unsigned char>(bytes.front());
  if (bytes.size() > 1) code &= 0x7FU >> bytes.size();
  for (const unsigned char byte : bytes.substr(1)) code = code << 6U | (byte & 0x3FU);
  return code;
}

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty()) {
    const std::size_t length = control_length(text);
    if (length > 0) {
      quoted += fmt::format("\\u{:04X}", code_point_of(text.substr(0, length)));
    } else {
      if (text.front() == '"' || text.front() == '\\') quoted += '\\';
      quoted += text.front();
    }
    text.remove_prefix(length > 0 ? length : 1);
  }
  return quoted + '"';
}

}  // namespace

std::string route_line(const FlowRoute& route) {
  std::vector<std::string> hops;
  hops.reserve(route.hops.size());
  for (const std::string& hop : route.hops) hops.push_back(toml_string(hop));
  return fmt::format("route = [{}]", fmt::join(hops, ", "));
}

std::string route_note(const FlowRoute& route) {
  if (!route.is_admitted()) return "not admitted: " + route.fault;
  return route_line(route) + (route.fault.empty() ? "" : "  # " + printable(route.fault));
}

}  // namespace sojourn
