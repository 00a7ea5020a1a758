// The list of models, and what their readers share.
#pragma once

#include <memory>
#include <utility>

#include "study/core/model.hpp"
#include "study/input/field.hpp"

namespace sojourn {

struct ModelReader {
  /// A reader may throw ParameterError, which its caller traces back to the file.
  using Function = Model(const Field& file, const SolveOptions& options);

  std::string_view name;
  Function* read;
  /// The keys that the reader takes with `Field::count`, in whichever table they stand. Sweeps and
  /// sizing give them whole numbers only.
  Words integer_keys;
};

// Each reader is defined in the file of its model's name.
ModelReader::Function read_qos_be, read_multiplexer, read_tandem, read_rt_nrt, read_polling,
    read_priority, read_packet_network;

inline std::vector<ModelReader> model_readers() {
  return {
      {"qos-be-network", read_qos_be, {"capacity", "units"}},
      {"multiplexer", read_multiplexer, {"count"}},
      {"tandem", read_tandem, {"queues"}},
      {"rt-nrt-cell",
       read_rt_nrt,
       {"rt_channels", "max_calls", "channels", "cells", "cell_channels"}},
      {"polling", read_polling},
      {"priority", read_priority},
      {"packet-network", read_packet_network},
  };
}

/// Allows a model's own top-level keys, and those that every model has.
inline void allow_model_keys(const Field& file, Words keys) {
  keys.insert(keys.end(), {"model", "load_scale", "sweep"});
  file.allow_keys(keys);
}

/// Returns the factor by which every arrival process is sped up.
inline double read_load_scale(const Field& file) {
  const double scale = file.number_if_given("load_scale").value_or(1);
  check_rate_or_zero(scale, {"load_scale"});
  return scale;
}

/// Binds a model's exact method, its list of approximations and its simulator to one set of
/// parameters. So it does with the function that gives its tail distributions, if there is one.
template <class Parameters>
Model bind_model(Parameters parameters, auto exact, const auto& approximations, auto simulate,
                 Distributions (*distributions)(const Parameters&, double,
                                                const SolveOptions&) = nullptr) {
  const auto shared = std::make_shared<const Parameters>(std::move(parameters));
  const auto bound = [&](auto function) {
    return [shared, function](const auto&... arguments) { return function(*shared, arguments...); };
  };
  Model model{.methods = {{std::string(exact_name), Role::baseline, bound(exact)}},
              .simulate = bound(simulate)};
  for (const auto& [name, run] : approximations) {
    model.methods.push_back({std::string(name), Role::approximation, bound(run)});
  }
  if (distributions == nullptr) return model;
  model.views.distributions = [find = bound(distributions)](const ValueLookup& /*found*/,
                                                            double max_seconds,
                                                            const SolveOptions& options) {
    return find(max_seconds, options);
  };
  return model;
}

/// Returns the `describe_chain` of a model that has only one chain, which `build(options)` gives.
/// The `subject`, such as "the port", is for the message that refuses `--of`.
ChainBuilder only_chain(const char* subject, const auto& build) {
  return [=](const std::optional<std::string>& of, const SolveOptions& options) {
    if (of) throw InputError("--of " + *of + ": " + subject + " has only one chain");
    return build(options);
  };
}

}  // namespace sojourn
