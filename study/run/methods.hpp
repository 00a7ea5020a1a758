// Runs a model's methods, times them, and falls back on the simulation where `exact` fails.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "study/core/model.hpp"

namespace sojourn {

/// Returns the row that stands in for all the rows of a method that made none.
Row row_for_every_measure(std::string reason);

/// Runs and times one method. Whatever the method itself says, a value that is not finite, or whose
/// bound misses the tolerance, is marked as a missed limit. A method that takes under a millisecond
/// is timed by the median of further runs.
MethodRun run_method(const Method& method, const SolveOptions& options);

/// A runner does what run_method does, perhaps within a part of the machine.
using MethodRunner = std::function<MethodRun(const Method& method, const SolveOptions& options)>;

/// The methods and the measures that a study asks for. An empty list stands for all.
struct MethodChoice {
  std::vector<std::string> methods;
  /// Only these measures get rows, and a simulation stops as soon as they are precise.
  std::vector<std::string> measures;
  SimulationOptions simulation;
};

/// Returns the chosen methods in the model's order, or all but the simulation if none is named.
/// Throws InputError for a name that the model does not have.
std::vector<Method> select_methods(const Model& model, const MethodChoice& choice);

/// Moves the deadline forward, so that this fraction of the remaining time is left for later work.
/// By default the later work is a fallback, which gets half as long as the first attempt.
SolveOptions leaving_time(SolveOptions options, double fraction = 1.0 / 3);

/// Runs the chosen methods and scores the approximations against the baseline. If none is named it
/// runs all, but simulates only the measures that `exact` could not give. Throws InputError for a
/// method or a measure that the model does not have.
Results run_methods(const Model& model, MethodChoice choice, const SolveOptions& options,
                    const MethodRunner& runner = run_method);

/// The measures and parts that rows were seen for. A mistyped name is checked against them.
class RowNames {
 public:
  void add(const std::string& measure, const std::string& of) { parts_[measure].insert(of); }
  void add(const MethodRun& run);
  bool empty() const { return parts_.empty(); }

  /// Returns the measure in its own letter case. Throws InputError, with the nearest name, unless
  /// the measure was seen, and for this part if one is given.
  std::string check(std::string_view measure, const std::optional<std::string>& of = {}) const;

 private:
  std::map<std::string, std::set<std::string>> parts_;
};

}  // namespace sojourn
