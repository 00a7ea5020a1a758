// Finds where requirements begin or cease to hold. Interpolation only proposes where to look: an
// edge always lies between a value that surely holds and one that surely does not.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "study/sizing/probe.hpp"

namespace sojourn {

struct Evaluator {
  /// This probes one value, and may throw LimitError.
  std::function<Probe(double x)> at;
  /// Makes the bounds of later probes tighter. False if it cannot.
  std::function<bool()> sharpen = [] { return false; };
  /// The width of an edge that is narrow enough, relative to its place.
  double tolerance = 1e-6;
  /// If probes are costly, few are spent where no edge is expected.
  bool is_costly = false;
};

struct Edge {
  Probe holding;
  Probe failing;

  bool holds_above() const { return holding.x > failing.x; }
  /// Interpolates the place of the edge between its two probes.
  double likeliest() const;
};

/// A hint says where another method found an edge.
struct Hint {
  double x;
  bool holds_above;
};

struct Edges {
  /// The edges are in ascending order.
  std::vector<Edge> found;
  /// The note says why there is none.
  std::string note;
  /// This is set if the reason is a limit on memory, time or precision.
  bool missed_limit = false;
  bool was_cut_short = false;
  /// This is set if there is no edge because the method lacks a required measure.
  bool lacks_measure = false;
};

/// With a hint it takes the edge that lies nearest, and so keeps away from the range's ends, where
/// a solve may be very long.
Edges find_edges(const SizingQuestion& question, const Evaluator& evaluator,
                 std::optional<Hint> hint);

}  // namespace sojourn
