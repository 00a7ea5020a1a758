#include "study/examples.hpp"

#include <array>

#include "study/input/spelling.hpp"

namespace sojourn {

std::string_view Example::description() const {
  constexpr std::string_view comment_mark = "# ";
  const std::string_view line = text.substr(0, text.find('\n'));
  return line.starts_with(comment_mark) ? line.substr(comment_mark.size()) : "";
}

std::span<const Example> examples() {
  static constexpr auto all = std::to_array<Example>({
#include "examples.inc"
  });
  return all;
}

const Example& example_named(std::string_view name) {
  return examples()[choose("example", name, names_of(examples()))];
}

}  // namespace sojourn
