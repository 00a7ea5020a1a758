// The tables that only some studies have.
#pragma once

#include <string>

#include "study/study.hpp"

namespace sojourn {

/// The question, and a line for each method's answer.
std::string sizing_table(const SizingQuestion& question, const Results& results);

/// For each measure, the old and new values by the baseline, and the change that each method finds.
std::string change_tables(const Study& study);

}  // namespace sojourn
