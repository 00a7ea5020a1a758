#include "engine/analysis/solver_sequence.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace sojourn {

void conclude_together(SolveSummary& summary, bool met_tolerance, const SolveOptions& options,
                       const Communicator& communicator) {
  const bool is_late = communicator.out_of_time(options);
  summary.conclude(met_tolerance, {.tolerance = options.tolerance});
  if (!met_tolerance && is_late) within_limits(summary, [&] { communicator.check_time(options); });
}

void within_shared_limits(SolveSummary& summary, const Communicator& communicator,
                          const std::function<void()>& solve) {
  if (communicator.size() == 1) return within_limits(summary, solve);
  try {
    solve();
  } catch (const LimitError& limit) {
    if (limit.outcome() == Outcome::breakdown) throw;
    summary.record(limit);
  }
}

SolverSequence::SolverSequence(const SolveOptions& options, std::string reason, Judge judge,
                               const Communicator& communicator)
    : options_(options),
      communicator_(communicator),
      reason_(std::move(reason)),
      judge_(std::move(judge)) {
  if (judge_) return;
  judge_ = [&options](const Solution& solution) {
    const bool is_met = !solution.rewards.empty() && all_meet(solution.rewards, options.tolerance);
    return is_met ? 0 : std::numeric_limits<double>::infinity();
  };
}

bool SolverSequence::fits(const std::string& method, double bytes) {
  try {
    communicator_.check_memory(options_, method, bytes);
    return true;
  } catch (const LimitError& limit) {
    bytes = communicator_.max(bytes);
    log_.push_back(fmt::format("{} needs {}", method, format_bytes(bytes)));
    if (relevance_ <= Relevance::limit && bytes <= least_bytes_lacking_) {
      least_bytes_lacking_ = bytes;
      relevance_ = Relevance::limit;
      failure_.record(limit);
    }
    return false;
  }
}

bool SolverSequence::run(const std::string& method, const std::function<Solution()>& solve) {
  Solution found;
  SolveSummary& summary = found.summary;
  within_shared_limits(summary, communicator_, [&] {
    communicator_.check_time(options_);
    options_.report(method);
    found = solve();
  });
  iterations_ += summary.iterations;
  const bool has_gained = keep_tighter(best_.rewards, found.rewards);
  found.rewards = best_.rewards;
  const double ratio = judge_(found);
  const bool is_best = has_gained || ratio < best_ratio_ || (!has_result_ && !found.empty());
  const bool has_run = !summary.method.empty() || summary.solved();
  if (summary.method.empty()) summary.method = method;
  // A method that the time stopped is worth naming, though it has reached nothing.
  if (!has_result_ && summary.outcome == Outcome::out_of_time)
    best_.summary.method = summary.method;
  if (!(ratio <= 1))
    note_failure(summary, is_best ? Relevance::best_result : relevance_of(summary.outcome));
  if (is_best || (!has_result_ && has_run)) {
    has_result_ = is_best;
    best_ratio_ = ratio;
    best_ = std::move(found);
  }
  return best_ratio_ <= 1 || communicator_.out_of_time(options_);
}

SolverSequence::Relevance SolverSequence::relevance_of(Outcome outcome) {
  if (outcome == Outcome::solved || outcome == Outcome::tolerance_missed)
    return Relevance::tolerance;
  return outcome == Outcome::breakdown ? Relevance::breakdown : Relevance::limit;
}

void SolverSequence::note_failure(const SolveSummary& failure, Relevance relevance) {
  const bool has_cause = !failure.message.empty();
  log_.push_back(
      fmt::format("{}: {}", failure.method, has_cause ? failure.message : "it fell short"));
  if (relevance <= relevance_ && relevance != Relevance::best_result) return;
  relevance_ = relevance;
  failure_ = failure;
  if (!failure.solved()) return;
  failure_.conclude(false, {.tolerance = options_.tolerance});
  if (has_cause) failure_.message += "; " + log_.back();
}

Solution SolverSequence::best() && {
  SolveSummary& summary = best_.summary;
  conclude_together(summary, best_ratio_ <= 1, options_, communicator_);
  if (summary.outcome == Outcome::tolerance_missed && relevance_ != Relevance::none) {
    summary.record({failure_.outcome, failure_.message});
  }
  // Where the only method failed, the message says all that the log would.
  if (!summary.solved() && log_.size() == 1) log_.clear();
  log_.insert(log_.begin(), {reason_, summary.choice});
  std::erase(log_, "");
  summary.choice = fmt::format("{}", fmt::join(log_, "; "));
  summary.iterations = iterations_;
  return std::move(best_);
}

}  // namespace sojourn
