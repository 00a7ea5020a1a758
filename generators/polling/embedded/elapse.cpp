#include "generators/polling/embedded/elapse.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "generators/lyapunov/residual_time.hpp"

namespace sojourn::polling {
namespace {

/// The probabilities of going on to each phase and, after those, of ending.
std::vector<double> probabilities_from(const traffic::PhaseType& distribution, std::size_t phase) {
  std::vector<double> probabilities = distribution.s[phase];
  probabilities[phase] = 0;
  probabilities.push_back(distribution.exits[phase]);
  for (double& probability : probabilities) probability /= -distribution.s[phase][phase];
  return probabilities;
}

/// Adds shares of `values` to the `places`, of which an empty one counts as zeros.
void share_out(Vector values, const std::vector<double>& probabilities, std::vector<Vector>& places,
               Workspace& workspace) {
  for (std::size_t p = 0; p < places.size(); ++p) {
    const double probability = probabilities[p];
    Vector& place = places[p];
    if (probability == 0) continue;
    if (!place.empty()) {
      for_each_entry(values.size(), [&](std::size_t i) { place[i] += probability * values[i]; });
    } else if (probability == 1 &&
               std::ranges::count(probabilities, 0.0) + 1 == std::ssize(probabilities)) {
      place = std::move(values);
      return;
    } else {
      place = workspace.take();
      for_each_entry(values.size(), [&](std::size_t i) { place[i] = probability * values[i]; });
    }
  }
  workspace.give_back(std::move(values));
}

}  // namespace

Vector Workspace::take() {
  if (spare_.empty()) return Vector(size_);
  Vector vector = std::move(spare_.back());
  spare_.pop_back();
  return vector;
}

std::optional<traffic::PhaseType> unlooped_phases_of(const traffic::Duration& duration) {
  std::optional<traffic::PhaseType> distribution = traffic::phase_type_of(duration);
  if (!distribution || distribution->phases() != 2 || distribution->s[0][1] == 0 ||
      distribution->s[1][0] == 0)
    return distribution;
  // The new rates are minus the eigenvalues of s. The fast phase comes last, and is entered at once
  // with the probability that keeps the density at 0. Only `half_gap` subtracts.
  const std::vector<double> across{distribution->s[0][1], distribution->s[1][0]};
  const std::vector<double>& exits = distribution->exits;
  const double half_gap = (distribution->s[1][1] - distribution->s[0][0]) / 2;
  const double coupling = std::sqrt(across[0]) * std::sqrt(across[1]);
  const double over_slower = std::abs(half_gap) + std::hypot(half_gap, coupling);
  const std::size_t faster = half_gap > 0 ? 0 : 1;
  const double over_faster = coupling * (coupling / over_slower);
  const double fast = over_faster - distribution->s[faster][faster];
  const double slow = (exits[0] * (exits[1] + across[1]) + exits[1] * across[0]) / fast;
  std::vector<double> alpha(2);
  for (std::size_t phase = 0; phase < 2; ++phase) {
    const double over = phase == faster ? over_faster : over_slower;
    alpha[0] += distribution->alpha[phase] * (over + across[phase]) / fast;
    alpha[1] += distribution->alpha[phase] * exits[phase] / fast;
  }
  return traffic::PhaseType{
      alpha, distribution->probability_of_zero, {{-slow, slow}, {0, -fast}}, {0, fast}};
}

std::vector<std::size_t> phase_schedule(const traffic::PhaseType& distribution) {
  constexpr std::size_t longest = 10000;
  // A phase counts by all that it adds to the second moment, which a rare and long one may
  // dominate.
  const ResidualTimes times(distribution);
  std::vector<double> waiting = distribution.alpha;
  const auto matters = [&](std::size_t phase) {
    constexpr double left_out = 1e-20;
    return waiting[phase] * (1 + times.from_phase[phase].square / times.whole.square) > left_out;
  };
  std::vector<std::size_t> phases(distribution.phases());
  std::iota(phases.begin(), phases.end(), 0);
  std::vector<std::size_t> schedule;
  while (std::ranges::any_of(phases, matters)) {
    if (schedule.size() > longest) return {};
    for (const std::size_t phase : phases) {
      if (waiting[phase] == 0) continue;
      schedule.push_back(phase);
      const double probability = std::exchange(waiting[phase], 0);
      const std::vector<double> onward = probabilities_from(distribution, phase);
      for (std::size_t next = 0; next < distribution.phases(); ++next)
        waiting[next] += probability * onward[next];
    }
  }
  return schedule;
}

Elapse::Elapse(const QueueLattice& lattice, const traffic::Duration& duration,
               const SolveOptions& options)
    : distribution_(unlooped_phases_of(duration)) {
  if (!distribution_) {
    for (const Axis& axis : lattice.axes()) {
      fixed_.emplace_back(lattice, axis, traffic::mean_of(duration), options);
    }
    return;
  }
  const ResidualTimes times(*distribution_);
  for (const TimeMoments& time : times.from_phase) residuals_.push_back(time.mean);
  schedule_ = phase_schedule(*distribution_);
  if (schedule_.empty()) {
    throw LimitError(Outcome::breakdown, "a duration returns to its phases too often");
  }
  for (const std::size_t phase : schedule_) {
    options.check_time();
    const double rate = -distribution_->s[phase][phase];
    by_rate_.try_emplace(rate, lattice, rate);
  }
}

void Elapse::apply(Vector& values, Workspace& workspace, CycleRecord* record) const {
  if (distribution_) return pass_phases(*distribution_, values, workspace, record);
  Vector other = workspace.take();
  for (const FixedTime& time : fixed_) {
    if (record != nullptr) record->add_waiting_within(time, values);
    time.apply(values, other);
    std::swap(values, other);
  }
  for (const FixedTime& time : fixed_) {
    if (record != nullptr) record->add_refusals_within(time, values);
  }
  workspace.give_back(std::move(other));
}

void Elapse::pass_phases(const traffic::PhaseType& distribution, Vector& values,
                         Workspace& workspace, CycleRecord* record) const {
  // What is about to enter each phase and, after those, what has ended.
  std::vector<Vector> places(distribution.phases() + 1);
  std::vector<double> starts = distribution.alpha;
  starts.push_back(distribution.probability_of_zero);
  share_out(std::move(values), starts, places, workspace);
  for (const std::size_t phase : schedule_) {
    Vector inside = std::exchange(places[phase], {});
    by_rate_.at(-distribution.s[phase][phase]).apply(inside, workspace.batches);
    if (record != nullptr)
      record->add_phase(inside, -distribution.s[phase][phase], residuals_[phase]);
    share_out(std::move(inside), probabilities_from(distribution, phase), places, workspace);
  }
  values = std::exchange(places.back(), {});
  for (Vector& left_out : places) {
    if (!left_out.empty()) workspace.give_back(std::move(left_out));
  }
}

}  // namespace sojourn::polling
