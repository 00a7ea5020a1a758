#pragma once

#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"
#include "models/tandem/path.hpp"

namespace sojourn::tandem {

/// The method `exact`. A measure whose chain is out of reach has no value, and says what it needs.
MethodResult exact_measures(const Path& path, const SolveOptions& options);

}  // namespace sojourn::tandem
