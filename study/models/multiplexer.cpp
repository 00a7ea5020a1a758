#include "approximations/multiplexer/methods.hpp"
#include "generators/multiplexer/exact.hpp"
#include "simulation/simulators.hpp"
#include "study/models/readers.hpp"

namespace sojourn {
namespace {

using namespace multiplexer;

Link read_link(const Field& file) {
  allow_model_keys(file, {"buffer", "capacity", "loss_target", "source"});
  Link link{.buffer = file["buffer"].number(),
            .capacity = file.number_if_given("capacity"),
            .loss_target = file.number_if_given("loss_target")};
  for (const Field& source :
       file.parts("source", {"count", "peak_rate", "utilization", "mean_burst"})) {
    link.sources.push_back({.name = source["name"].text(),
                            .count = source["count"].count(),
                            .peak_rate = source["peak_rate"].number(),
                            .utilization = source["utilization"].number(),
                            .mean_burst = source["mean_burst"].number()});
  }
  // The check runs before scaling too, so that a message quotes the number that was typed.
  check_parameters(link);
  const double scale = read_load_scale(file);
  check_positive_rate(scale, {"load_scale"});
  link = sped_up(link, scale);
  check_parameters(link);
  return link;
}

}  // namespace

Model read_multiplexer(const Field& file, const SolveOptions& /*options*/) {
  Model model =
      bind_model(read_link(file), exact_measures, approximations, simulate, exact_distributions);
  model.why_no_chain =
      "the buffer holds a fluid, whose level is continuous, so it is no Markov chain with "
      "countable states";
  model.can_be_distributed = false;
  return model;
}

}  // namespace sojourn
