#pragma once

#include <string>
#include <string_view>

#include "engine/core/solve_options.hpp"

namespace sojourn::report {

/// Checks that every field that the page reads is of the right kind. Throws InputError, naming
/// `origin` and the line or the field, and LimitError at the deadline.
void check_results(std::string_view text, const std::string& origin, const SolveOptions& limits);

}  // namespace sojourn::report
