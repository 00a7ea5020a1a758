// What a change to a model does to its results.
#pragma once

#include "study/core/results.hpp"

namespace sojourn {

/// Gives every row its change from `old`, and adds a row without a value for each that is gone. An
/// approximation is held against itself, and a baseline against whichever the old model had.
void add_changes(Results& results, const Results& old);

}  // namespace sojourn
