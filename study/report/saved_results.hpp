#pragma once

#include <string>
#include <string_view>

#include "engine/core/context.hpp"

namespace sojourn::report {

/// Checks that every field of saved results has the right type. Throws InputError, naming
/// `origin` and the line or the field, and LimitError at the deadline.
void check_results(std::string_view text, const std::string& origin, const Context& limits);

}  // namespace sojourn::report
