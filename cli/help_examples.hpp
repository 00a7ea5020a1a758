#pragma once

#include <string>
#include <string_view>

namespace sojourn::cli {

/// The end of a command's help, or of the program's for an empty name. Each runs as it stands.
std::string help_examples(std::string_view command);

}  // namespace sojourn::cli
