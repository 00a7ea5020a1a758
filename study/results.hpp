// The long table that every command fills and every format prints.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/method_result.hpp"
#include "study/boxed.hpp"
#include "study/model.hpp"

namespace sojourn {

/// A required measure at one value of the key that is being sized.
struct Attained {
  std::string measure;
  std::string of;
  double value = 0;
  double limit = 0;
  /// The share of the limit by which it is missed; negative if there is room to spare.
  double miss = 0;
};

enum class Verdict { meets, misses, unresolved, unstable, unknown };

/// What goes with one method's answer to `size`.
struct Sized {
  /// Whether the requirements hold above the answer, not below it.
  bool is_least = false;
  /// The requirement that just holds there, by the method itself.
  Attained binding;
  /// What the baseline finds at an approximation's answer, and its tightest requirement there.
  std::optional<Verdict> verdict;
  std::optional<Attained> by_baseline;
};

enum class ChangeKind { changed, unchanged, unresolved, added, removed, unknown };

/// How a value differs from that of an older model.
struct Change {
  ChangeKind kind = ChangeKind::unknown;
  std::optional<double> old_value;
  /// New less old, and the sum of their bounds.
  std::optional<double> difference;
  std::optional<double> bound;
  std::optional<double> relative;
};

struct Row : Estimate {
  /// (value - baseline) / baseline, for an approximation that could be scored.
  std::optional<double> relative_error;
  /// The method that scored it, or empty.
  std::string baseline;
  /// Whether the error is larger than the half-width; empty unless a simulation scored it.
  std::optional<bool> resolved;
  Boxed<Sized> sized;
  Boxed<Change> change;
  /// value / baseline, beside every relative error. That is -1 for all values that are far too low.
  std::optional<double> ratio;

  void add_note(const std::string& text) { note += (note.empty() ? "" : "; ") + text; }
};

/// All that one method gave.
struct MethodRun {
  std::string method;
  Role role;
  std::vector<Row> rows;
  std::vector<PartSolve> solves;
  double seconds = 0;
};

struct Results {
  std::string model;
  /// The relative tolerance that was asked of exact values.
  double tolerance = 0;
  /// Baselines come first, the most trusted one at the front.
  std::vector<MethodRun> runs;
  std::vector<std::string> warnings;
  Routes routes;
  ModelViews views;

  /// One line for each distinct reason why a limit was missed. Success means that there is none.
  std::vector<std::string> missed_limits() const;
};

}  // namespace sojourn
