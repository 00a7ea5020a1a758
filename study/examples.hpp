// The files of examples/, built into the program.
#pragma once

#include <span>
#include <string_view>

namespace sojourn {

struct Example {
  std::string_view name;
  std::string_view text;

  /// The comment on the first line.
  std::string_view description() const;
};

std::span<const Example> examples();

/// Throws InputError if there is no such example.
const Example& example_named(std::string_view name);

}  // namespace sojourn
