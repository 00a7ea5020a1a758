#include "models/priority/port.hpp"

#include <fmt/core.h>

#include "models/parameter_error.hpp"

namespace sojourn::priority {
namespace {

void check_class(const PacketClass& packets, std::size_t i) {
  traffic::check_arrivals(packets.arrivals, path_to("class", i, "arrivals"));
  traffic::check_duration(packets.service, path_to("class", i, "service"));
  if (traffic::mean_of(packets.service) == 0) {
    throw ParameterError(path_to("class", i, "service"), "must have a mean above 0");
  }
  if (const double p = packets.error_probability; p < 0 || p >= 1) {
    throw ParameterError(
        path_to("class", i, "error_probability"),
        fmt::format("must be at least 0 and below 1, but is {}{}", p,
                    p > 1 && p < 100 ? fmt::format("; for {}% write {:.12g}", p, p / 100) : ""));
  }
  if (packets.delay_target) {
    check_positive_rate(*packets.delay_target, path_to("class", i, "delay_target"));
  }
}

/// Names the highest class whose queue would grow without end.
void check_stability(const Port& port) {
  double above = 0;
  for (std::size_t i = 0; i < port.classes.size(); ++i) {
    const PacketClass& packets = port.classes[i];
    const double load = above + packets.load();
    if (!(load < full_load)) {
      throw UnstableError(
          path_to("class", i, "arrivals"),
          fmt::format("class '{}' is unstable: the load of the classes above it plus its arrival "
                      "rate times its mean service time, repeats included, must be below 1, but "
                      "{:.6g} + {:.6g} * {:.6g} = {:.6g}",
                      packets.name, above, packets.rate(), packets.service_mean(), load));
    }
    above = load;
  }
}

}  // namespace

void check_parameters(const Port& port) {
  if (port.classes.empty()) throw ParameterError({"class"}, "there must be at least one class");
  for (std::size_t i = 0; i < port.classes.size(); ++i) check_class(port.classes[i], i);
  check_stability(port);
}

}  // namespace sojourn::priority
