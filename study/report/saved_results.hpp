#pragma once

#include <string>
#include <string_view>

namespace sojourn::report {

/// The same JSON without its layout, once every field that the page reads is known to be of the
/// right kind. Throws InputError, naming `origin` and the line or the field.
std::string checked_results(std::string_view text, const std::string& origin);

}  // namespace sojourn::report
