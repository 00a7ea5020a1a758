#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/analysis/solution.hpp"
#include "engine/chain/state_space.hpp"

namespace sojourn {

/// Finds the stationary distributions of one model at several truncation levels or rates, each time
/// from the distribution that it found before. The chains must be irreducible, and have the same
/// variables, of which the first few are truncated.
class ModelSolver {
 public:
  explicit ModelSolver(std::size_t truncated_variables) : truncated_(truncated_variables) {}

  /// Up to about this many states, elimination is quicker than iteration from any guess.
  std::size_t few_states = 5000;
  /// Whether a checkpoint's iterate may serve a chain that only has the same number of states.
  bool adopts_iterates = false;

  /// A model may know better than the solver how a distribution goes on past its truncation. This
  /// is asked only in one process.
  std::function<std::vector<double>(const StateSpace& old, std::vector<double> distribution,
                                    const StateSpace& next)>
      continued;

  /// Collective: gives the means of the functions, with each rank holding only its own rows. The
  /// result lasts until the next solve. Throws LimitError if a limit other than the tolerance is
  /// met, or if nothing could be proved.
  const Solution& solve(EventModel model, std::span<const EventModel::Function> rewards,
                        SolveOptions options);

  /// The states of the last solve. It is null before the first, and after one that failed.
  const StateSpace* space() const { return space_.get(); }
  const Solution& last() const { return last_; }

 private:
  std::vector<double> decays() const;
  std::vector<double> guess_for(const StateSpace& next) const;

  std::size_t truncated_;
  std::shared_ptr<const StateSpace> space_;
  Solution last_;
};

}  // namespace sojourn
