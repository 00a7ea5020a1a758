// The tables that only some studies have.
#pragma once

#include "study/core/study_results.hpp"

namespace sojourn {

/// Returns the question, and a line for each method's answer.
std::string sizing_table(const SizingQuestion& question, const Results& results);

/// Returns for each measure the old and new values, and the change that each method finds.
std::string change_tables(const Study& study);

}  // namespace sojourn
