#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "engine/analysis/solution.hpp"

namespace sojourn {

/// Runs methods on one problem until one meets the goal. It keeps the best result and the tightest
/// bound on each reward, and its log becomes the summary's `choice`.
class SolverSequence {
 public:
  /// Gives the worst bound of a result as a multiple of the one wanted.
  using Judge = std::function<double(const Solution&)>;

  /// `reason` says why the first method is the first. Without a judge, the means of the rewards
  /// must meet the tolerance. The ranks of the communicator make every call together, within
  /// Communicator::together. The options must outlive this.
  SolverSequence(const SolveOptions& options, std::string reason, Judge judge = {},
                 const Communicator& communicator = Communicator::alone());

  /// Returns whether no other method should be tried. `solve` may throw LimitError, or return what
  /// it had reached at a limit. If it ran to its end its outcome is `solved`, and its message may
  /// say why its bounds are not smaller. Its own name for its method replaces `method`.
  bool run(const std::string& method, const std::function<Solution()>& solve);

  /// Whether the method has room for so many bytes on every rank. If not, that is logged.
  bool fits(const std::string& method, double bytes);

  void give_reason(std::string reason) { reason_ = std::move(reason); }
  double best_ratio() const { return best_ratio_; }
  bool has_result() const { return has_result_; }

  Solution best() &&;

 private:
  /// The failure that says most about what to do next is the one that is reported.
  enum class Relevance { none, breakdown, limit, tolerance, best_result };
  static Relevance relevance_of(Outcome outcome);
  void note_failure(const SolveSummary& failure, Relevance relevance);

  const SolveOptions& options_;
  const Communicator& communicator_;
  std::string reason_;
  Judge judge_;
  Solution best_;
  double best_ratio_ = std::numeric_limits<double>::infinity();
  bool has_result_ = false;
  std::size_t iterations_ = 0;
  std::vector<std::string> log_;
  SolveSummary failure_;
  Relevance relevance_ = Relevance::none;
  double least_bytes_lacking_ = std::numeric_limits<double>::infinity();
};

/// The summary of a method that has run to its end, for a sequence to judge.
inline SolveSummary ran_to_its_end(std::size_t iterations = 0, std::string shortfall = "") {
  return {.outcome = Outcome::solved, .message = std::move(shortfall), .iterations = iterations};
}

/// Collective: as SolveSummary::conclude, with one look at the clock for all ranks.
void conclude_together(SolveSummary& summary, bool met_tolerance, const SolveOptions& options,
                       const Communicator& communicator);

/// As `within_limits`, inside Communicator::together. It lets through what a rank may have thrown
/// alone, for the others would go on waiting for that rank.
void within_shared_limits(SolveSummary& summary, const Communicator& communicator,
                          const std::function<void()>& solve);

}  // namespace sojourn
