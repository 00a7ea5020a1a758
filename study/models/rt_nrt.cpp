#include <functional>

#include "approximations/rt_nrt/methods.hpp"
#include "generators/rt_nrt/exact.hpp"
#include "simulation/simulators.hpp"
#include "study/models/readers.hpp"
#include "study/models/traffic.hpp"

namespace sojourn {
namespace {

using namespace rt_nrt;

CallClass read_class(const Field& table, double scale) {
  CallClass calls{.name = table["name"].text(),
                  .channels = table["channels"].count(),
                  .mean_holding = table["mean_holding"].number()};
  const Field arrivals = table["arrivals"];
  if (is_of_kind(arrivals, "overflow")) {
    arrivals.allow_keys({"kind", "cells", "cell_channels", "rate"});
    calls.arrivals = Overflow{arrivals["cells"].count(), arrivals["cell_channels"].count(),
                              arrivals["rate"].number() * scale};
  } else {
    calls.arrivals = read_arrivals(arrivals, scale, {"overflow"});
  }
  return calls;
}

Cell read_cell(const Field& file, double scale) {
  const Field nrt = file["nrt"];
  nrt.allow_keys({"rate", "mean_size", "max_calls"});
  Cell cell{.capacity = file["capacity"].number(),
            .channel_rate = file["channel_rate"].number(),
            .rt_channels = file["rt_channels"].count(),
            .nrt = {.rate = nrt["rate"].number() * scale,
                    .mean_size = nrt["mean_size"].number(),
                    .max_calls = nrt["max_calls"].count()}};
  for (const Field& table : file.parts("rt", {"channels", "mean_holding", "arrivals"})) {
    cell.rt.push_back(read_class(table, scale));
  }
  check_parameters(cell);
  return cell;
}

}  // namespace

Model read_rt_nrt(const Field& file, const SolveOptions& /*options*/) {
  allow_model_keys(file, {"capacity", "channel_rate", "rt_channels", "nrt", "rt"});
  // Read as typed first, so that a message quotes the number that is in the file.
  read_cell(file, 1);
  const double scale = read_load_scale(file);
  check_positive_rate(scale, {"load_scale"});
  const Cell cell = read_cell(file, scale);
  Model model = bind_model(cell, exact_measures, approximations, simulate, exact_distributions);
  model.describe_chain = only_chain("the cell", std::bind_front(describe_cell, cell));
  return model;
}

}  // namespace sojourn
