// The results of a model's methods: one long table, which every command fills and every format
// prints. fields.hpp gives the members their names in the output.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/method_result.hpp"
#include "study/core/views.hpp"
#include "study/input/point.hpp"

namespace sojourn {

enum class Role {
  baseline,       ///< The method gives values with bounds, against which the others are scored.
  approximation,  ///< The method gives values without bounds.
};

/// A required measure at one value of the key that is being sized.
struct Attained {
  std::string measure;
  std::string of;
  double value = 0;
  double limit = 0;
  /// The fraction of the limit by which the value misses it. It is negative if the limit is met.
  double miss = 0;
};

enum class Verdict { meets, misses, unresolved, unstable, unknown };

/// The details of one method's answer to `size`.
struct Sized {
  /// This is true if the requirements hold above the answer, and false if they hold below it.
  bool is_least = false;
  /// The requirement that just holds at the answer, by the method itself.
  Attained binding;
  /// The baseline's verdict on an approximation's answer, and its tightest requirement there.
  std::optional<Verdict> verdict;
  std::optional<Attained> by_baseline;
};

enum class ChangeKind { changed, unchanged, unresolved, added, removed, unknown };

/// The difference of a value from that of an older model.
struct Change {
  ChangeKind kind = ChangeKind::unknown;
  std::optional<double> old_value;
  /// The new value less the old, and the sum of their error bounds.
  std::optional<double> difference;
  std::optional<double> bound;
  std::optional<double> relative;
};

struct Row : Estimate {
  /// This is (value - baseline) / baseline, for an approximation that could be scored.
  std::optional<double> relative_error;
  /// The method that scored the row, if any did.
  std::string baseline;
  /// If a simulation scored the row, this says whether the error exceeds the half-width.
  std::optional<bool> resolved;
  /// These two are pointers because they are large, and most rows have neither.
  std::shared_ptr<const Sized> sized;
  std::shared_ptr<const Change> change;
  /// This is value / baseline. It tells apart tiny values, whose relative errors all round to -1.
  std::optional<double> ratio;

  void add_note(const std::string& text) { note += (note.empty() ? "" : "; ") + text; }
};

/// The rows and the solves of one method.
struct MethodRun {
  std::string method;
  Role role = Role::approximation;
  std::vector<Row> rows;
  std::vector<PartSolve> solves;
  double seconds = 0;
  /// The limit that stopped the method before it had any rows, if one did.
  std::optional<Outcome> stopped_by;

  bool ran_out_of_memory() const;
};

struct FlowRoute {
  std::string flow;
  /// The hops are written as the key `route` takes them. A flow that is not admitted has none.
  std::vector<std::string> hops;
  /// This says why the flow is not admitted, or which target its fixed route misses.
  std::string fault;

  bool is_admitted() const { return !hops.empty(); }
};

/// The outcome of routing a network.
struct Routes {
  /// The flows whose routes were sought, and those with a fault.
  std::vector<FlowRoute> flows;
  /// This is empty unless the time limit or an interrupt ended the search early.
  std::string stop_reason;
  double seconds = 0;

  /// Returns one line for each fault, and one if the search ended early.
  std::vector<std::string> faults() const;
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

  /// Returns one line for each distinct reason why a limit was missed. Success means none.
  std::vector<std::string> missed_limits() const;
};

/// This index finds a row by its measure and part. It points into the results.
using RowIndex = std::map<std::pair<std::string_view, std::string_view>,
                          std::pair<const MethodRun*, const Row*>>;

/// Indexes the first acceptable row of each measure and part, which is the most trusted one.
RowIndex first_rows(const Results& results, bool (*accepts)(const MethodRun& run, const Row& row));

enum class PointStatus {
  done,
  unstable,
  invalid,  ///< The model refuses these values.
  limit,    ///< A limit was missed.
  not_run,  ///< The time limit or an interrupt came before the point had finished.
};

struct PointResults {
  Point point;
  PointStatus status = PointStatus::not_run;
  /// The note says why the point is not done.
  std::string note;
  Results results;
  /// If no method has run, the point may still have the rows of another point, without values.
  bool has_run = false;
  /// This is set if the results came from another process, for views cannot be sent.
  bool has_lost_views = false;
};

PointResults finished_point(Point point, Results results);

}  // namespace sojourn
