// Scoring an approximation that a user brings.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "study/core/study_results.hpp"

namespace sojourn {

/// Runs `estimate` on the model at every point that was run, and scores its values. Throws
/// InputError if the name is taken, or a value is of no measure and part that a baseline has.
std::vector<MethodRun> run_own_approximation(
    const Study& study, const std::string& name,
    const std::function<MethodResult(Node model)>& estimate);

/// Gives those runs to their points, and renews the summary.
void add_own_runs(Study& study, std::vector<MethodRun> runs);

}  // namespace sojourn
