#pragma once

#include "study/model.hpp"

namespace sojourn {

/// Readies a model's baselines for a back end. If none of its chains can be spread, every rank
/// solves it alone, and it gets a warning that says so.
void fit_to_back_end(Model& model, const SolveOptions& options);

}  // namespace sojourn
