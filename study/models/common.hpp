// What the readers of all models share.
#pragma once

#include <memory>
#include <utility>

#include "study/input/field.hpp"
#include "study/model.hpp"

namespace sojourn {

/// Allows a model's own top-level keys, and those that every model has.
inline void allow_model_keys(const Field& file, Words keys) {
  keys.insert(keys.end(), {"model", "load_scale", "sweep"});
  file.allow_keys(keys);
}

/// The factor by which every arrival process is sped up.
inline double read_load_scale(const Field& file) {
  const std::optional<Field> field = file.find("load_scale");
  const double scale = field ? field->number() : 1;
  check_rate_or_zero(scale, {"load_scale"});
  return scale;
}

/// Binds a model's exact method and its list of approximations to one set of parameters.
template <class Parameters, class Exact, class Approximations>
std::vector<Method> bind_methods(Parameters parameters, Exact exact,
                                 const Approximations& approximations) {
  const auto shared = std::make_shared<const Parameters>(std::move(parameters));
  const auto bound = [&](auto method) {
    return [shared, method](const SolveOptions& options) { return method(*shared, options); };
  };
  std::vector<Method> methods{{"exact", Role::baseline, bound(exact)}};
  for (const auto& [name, run] : approximations) {
    methods.push_back({std::string(name), Role::approximation, bound(run)});
  }
  return methods;
}

}  // namespace sojourn
