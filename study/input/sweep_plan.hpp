// Which keys a sweep varies, and over what.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "study/input/document.hpp"
#include "study/input/ranges.hpp"

namespace sojourn {

struct Axis {
  std::string key;
  std::string origin;
  /// An axis has either a list of values or a range.
  std::vector<Node> values;
  std::optional<Range> range;
};

struct SweepPlan {
  std::vector<Axis> axes;
  /// The number of random points, in place of the grid.
  std::optional<std::size_t> sample;

  /// Takes the key out of the sweep, if it is there.
  void release(std::string_view key);
  /// Adds the options `--sweep KEY=...`, which replace the axes of the same keys.
  void add_options(const std::vector<std::string>& options);
};

/// Reads the `[sweep]` table of a model file. Throws InputError if it is malformed.
SweepPlan read_sweep_table(const Node& table);

}  // namespace sojourn
