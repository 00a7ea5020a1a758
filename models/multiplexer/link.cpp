#include "models/multiplexer/link.hpp"

#include "models/parameter_error.hpp"

namespace sojourn::multiplexer {
namespace {

void check_source(const Source& source, std::size_t position) {
  check_positive_rate(source.peak_rate, path_to("source", position, "peak_rate"));
  check_share(source.utilization, path_to("source", position, "utilization"));
  check_positive_rate(source.mean_burst, path_to("source", position, "mean_burst"));
}

}  // namespace

void check_parameters(const Link& link) {
  check_positive_rate(link.buffer, {"buffer"});
  if (!link.capacity && !link.loss_target) {
    throw ParameterError({"capacity"},
                         "nothing is asked: give 'capacity' for the losses, 'loss_target' for the "
                         "capacity that it needs, or both");
  }
  if (link.capacity) check_positive_rate(*link.capacity, {"capacity"});
  if (link.loss_target) check_share(*link.loss_target, {"loss_target"});
  for (std::size_t k = 0; k < link.sources.size(); ++k) check_source(link.sources[k], k);
  if (peak_rate(link) == 0) {
    throw ParameterError({"source"}, "a multiplexer needs a [[source]] with a count of 1 or more");
  }
}

Link sped_up(Link link, double factor) {
  for (Source& source : link.sources) {
    source.peak_rate *= factor;
    source.mean_burst /= factor;
  }
  return link;
}

double mean_rate(const Link& link) {
  double sum = 0;
  for (const Source& source : link.sources) {
    sum += source.count * source.peak_rate * source.utilization;
  }
  return sum;
}

double peak_rate(const Link& link) {
  double sum = 0;
  for (const Source& source : link.sources) sum += source.count * source.peak_rate;
  return sum;
}

double rate_deviation(const Link& link) {
  double deviation = 0;
  for (const Source& source : link.sources) {
    const double active = source.count * source.utilization * (1 - source.utilization);
    deviation = std::hypot(deviation, source.peak_rate * std::sqrt(active));
  }
  return deviation;
}

bool can_overflow(const Link& link, double capacity) {
  const double peak = peak_rate(link);
  return peak > capacity && !fills_exactly(peak, capacity);
}

}  // namespace sojourn::multiplexer
