#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/analysis/stationary/gth.hpp"
#include "engine/analysis/stationary/irreducible.hpp"

namespace sojourn {

class LinearSolver;
class Refinement;
class SavedDistribution;
class WholeBalance;

enum class Pace {
  brisk,    ///< gives up when progress is slow
  patient,  ///< gives up when there is none
};

/// Runs methods on one irreducible chain within the limits, and keeps the best result and the log
/// of how it came about. Each method returns true if no other needs to be tried.
class Attempts {
 public:
  /// `depth` is the number of jumps to the farthest state.
  Attempts(const ChainRows& chain, std::size_t depth, const Goal& goal, bool eliminates_densely,
           const SolveOptions& options);
  Attempts(const Attempts&) = delete;
  Attempts& operator=(const Attempts&) = delete;
  ~Attempts();

  /// Why the first method is the first.
  void give_reason(std::string reason) { log_ = std::move(reason); }

  void give_guess(std::vector<double> distribution) { guess_ = std::move(distribution); }

  /// What elimination would take; infinite if there is no room even to find out.
  double multiplications();

  /// Does nothing if it has been tried, or would take more than `most_multiplications`.
  bool eliminate(Arithmetic arithmetic, double most_multiplications);

  /// Refines the best distribution so far with one of the linear solvers.
  bool iterate(Solver solver, Pace pace);

  /// Whether there is a distribution without a proof, from which `iterate` would start.
  bool has_guess() const { return !guess_.empty(); }

  Solution best() &&;

 private:
  const SparseGenerator& stored();
  double bytes_to_store() const;
  bool fits(const std::string& method, double bytes);
  void drop_refinement();
  bool refine(Solver solver, Pace pace, double spare_bytes);
  std::unique_ptr<LinearSolver> make_solver(Solver solver, double spare_bytes) const;
  bool record(const std::string& method, Enclosure enclosure, std::string_view failure);

  template <class Method>
  bool guarded(const std::string& name, const Method& method);

  const ChainRows& chain_;
  std::size_t depth_;
  const Goal& goal_;
  bool eliminates_densely_;
  const SolveOptions& options_;
  double states_;
  double transitions_;

  std::optional<SparseGenerator> own_copy_;
  std::optional<Ordering> ordering_;
  std::vector<Arithmetic> eliminated_in_;
  /// A distribution without a proof, from the caller or from an elimination that may have
  /// underflowed.
  std::vector<double> guess_;
  std::unique_ptr<SavedDistribution> saved_;
  std::unique_ptr<WholeBalance> balance_;
  std::unique_ptr<Refinement> refinement_;
  bool iteration_is_spent_ = false;

  Solution best_;
  double best_excess_ = std::numeric_limits<double>::infinity();
  std::string log_;
  std::string last_failure_;
  /// The least memory that a method lacked.
  std::optional<double> bytes_wanted_;
  bool has_run_ = false;
};

}  // namespace sojourn
