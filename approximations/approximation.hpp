#pragma once

#include <string_view>

#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"

namespace sojourn {

/// One line in a model's list of approximations.
template <class Parameters>
struct Approximation {
  using Function = MethodResult(const Parameters& parameters, const SolveOptions& options);

  std::string_view name;
  Function* run;
};

}  // namespace sojourn
