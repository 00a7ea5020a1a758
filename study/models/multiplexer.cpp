#include "approximations/multiplexer/methods.hpp"
#include "generators/multiplexer/distributions.hpp"
#include "generators/multiplexer/exact.hpp"
#include "simulation/simulators.hpp"
#include "study/models/common.hpp"
#include "study/models/readers.hpp"

namespace sojourn {
namespace {

multiplexer::Link read_link(const Field& file) {
  allow_model_keys(file, {"buffer", "capacity", "loss_target", "source"});
  multiplexer::Link link{.buffer = file["buffer"].number()};
  if (const auto field = file.find("capacity")) link.capacity = field->number();
  if (const auto field = file.find("loss_target")) link.loss_target = field->number();
  for (const Field& source :
       file.parts("source", {"count", "peak_rate", "utilization", "mean_burst"})) {
    link.sources.push_back({.name = source["name"].text(),
                            .count = source["count"].count(),
                            .peak_rate = source["peak_rate"].number(),
                            .utilization = source["utilization"].number(),
                            .mean_burst = source["mean_burst"].number()});
  }
  // Checked before scaling too, so that a message quotes the number that was typed.
  multiplexer::check_parameters(link);
  const double scale = read_load_scale(file);
  check_positive_rate(scale, {"load_scale"});
  link = multiplexer::sped_up(link, scale);
  multiplexer::check_parameters(link);
  return link;
}

}  // namespace

Model read_multiplexer(const Field& file, const SolveOptions& /*options*/) {
  const multiplexer::Link link = read_link(file);
  return {.methods = bind_methods(link, multiplexer::exact_measures, multiplexer::approximations),
          .simulate = std::bind_front(multiplexer::simulate, link),
          .why_no_chain =
              "the buffer holds a fluid, whose level is continuous, so it is no Markov chain with "
              "countable states",
          .views = {bind_distributions(multiplexer::exact_distributions, link)}};
}

}  // namespace sojourn
