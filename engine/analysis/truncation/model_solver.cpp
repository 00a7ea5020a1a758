#include "engine/analysis/truncation/model_solver.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "engine/analysis/stationary/irreducible.hpp"
#include "engine/analysis/stationary/saved_distribution.hpp"
#include "engine/checkpoint/checkpoint.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn {

/// The factor by which a state's probability falls with one step of each truncated variable, short
/// of where the truncation bends it.
std::vector<double> ModelSolver::decays() const {
  struct Mean {
    double mass = 0;
    double states = 0;
    Mean operator+(const Mean& other) const { return {mass + other.mass, states + other.states}; }
  };
  const auto& variables = space_->model().variables;
  std::vector<std::array<Mean, 2>> neighbours(truncated_);
  for (std::size_t own = 0; own < space_->own_states(); ++own) {
    const EventModel::State state = space_->state(own);
    for (std::size_t v = 0; v < truncated_; ++v) {
      const std::uint32_t below = variables[v].most * 3 / 4 - state[v];
      if (below < 2) neighbours[v][below] = neighbours[v][below] + Mean{last_.distribution[own], 1};
    }
  }
  std::vector<double> falls;
  for (const auto& [own_upper, own_lower] : neighbours) {
    const Mean upper = space_->communicator().sum(own_upper);
    const Mean lower = space_->communicator().sum(own_lower);
    const double fall = upper.mass / upper.states / (lower.mass / lower.states);
    falls.push_back(fall > 0 && fall < 1 ? fall : 1);
  }
  return falls;
}

/// A new state is taken to be like the nearest old one, on a tail that goes on geometrically.
std::vector<double> ModelSolver::guess_for(const StateSpace& next) const {
  if (continued && !next.layout().is_distributed())
    return continued(*space_, last_.distribution, next);
  const auto& variables = space_->model().variables;
  const std::vector<double>& known = last_.distribution;
  const std::vector<double> falls = decays();
  const double least = space_->communicator().min(known.empty() ? 1 : std::ranges::min(known));
  std::vector<double> factors(next.own_states(), 1);
  const auto nearest = [&](std::size_t own) {
    EventModel::State state = next.state(own);
    for (std::size_t v = 0; v < state.size(); ++v) {
      if (state[v] <= variables[v].most) continue;
      if (v < truncated_) factors[own] *= std::pow(falls[v], state[v] - variables[v].most);
      state[v] = variables[v].most;
    }
    return state;
  };
  std::vector<double> guess =
      space_->look_up(known, next.own_states(), nearest, std::max(least, negligible));
  for (std::size_t own = 0; own < guess.size(); ++own)
    guess[own] = std::max(factors[own] * guess[own], negligible);
  return guess;
}

const Solution& ModelSolver::solve(EventModel model, std::span<const EventModel::Function> rewards,
                                   SolveOptions options) {
  const Communicator& communicator = options.communicator();
  auto space = std::make_shared<const StateSpace>(std::move(model), options);
  check_states_for_back_end(static_cast<double>(space->states()), options);
  communicator.together(fmt::format("{} states to {}", space->states(), options.tolerance), [&] {
    std::vector<double> guess;
    if (space_ && &space_->communicator() == &communicator && space->states() > few_states)
      guess = guess_for(*space);
    space_.reset();
    last_ = {};

    std::vector<Reward> tables;
    communicator.locally([&] { tables = space->tabulate(rewards); });
    const SparseGenerator generator = space->generator();
    if (adopts_iterates && options.checkpoint != nullptr) {
      options.checkpoint->hand_iterate_to(communicator.sum(fingerprint_of(generator)),
                                          generator.states());
    }
    // Beside its rewards a state has its guess, and its key if that is stored.
    const std::size_t numbers = tables.size() + (space->model().fills_domain ? 1 : 3);
    options.reserve(communicator.max(
        generator.bytes() + static_cast<double>(numbers * sizeof(double) * space->own_states())));
    last_ = solve_irreducible(generator, {options.tolerance, tables}, options,
                              {.guess = std::move(guess)});
    last_.summary.check_finished();
    if (last_.empty())
      throw LimitError(Outcome::breakdown, "no solver could bound the chain's distribution");
    last_.evaluate(tables);
  });
  last_.summary.states = space->states();
  space_ = std::move(space);
  return last_;
}

}  // namespace sojourn
