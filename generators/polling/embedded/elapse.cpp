#include "generators/polling/embedded/elapse.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "generators/lyapunov/residual_time.hpp"
#include "generators/reach.hpp"

namespace sojourn::polling {
namespace {

/// The chances of going on to each phase and, after those, of ending.
std::vector<double> chances_from(const traffic::PhaseType& law, std::size_t phase) {
  std::vector<double> chances = law.s[phase];
  chances[phase] = 0;
  chances.push_back(law.exits[phase]);
  for (double& chance : chances) chance /= -law.s[phase][phase];
  return chances;
}

/// Adds shares of `values` to the `places`, of which an empty one counts as zeros.
void share_out(Vector values, const std::vector<double>& chances, std::vector<Vector>& places,
               Workspace& workspace) {
  for (std::size_t p = 0; p < places.size(); ++p) {
    const double chance = chances[p];
    Vector& place = places[p];
    if (chance == 0) continue;
    if (!place.empty()) {
      stationary::for_each_entry(values.size(),
                                 [&](std::size_t i) { place[i] += chance * values[i]; });
    } else if (chance == 1 && std::ranges::count(chances, 0.0) + 1 == std::ssize(chances)) {
      place = std::move(values);
      return;
    } else {
      place = workspace.take();
      stationary::for_each_entry(values.size(),
                                 [&](std::size_t i) { place[i] = chance * values[i]; });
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
  std::optional<traffic::PhaseType> law = traffic::phase_type_of(duration);
  if (!law || law->phases() != 2 || law->s[0][1] == 0 || law->s[1][0] == 0) return law;
  // The new rates are minus the eigenvalues of s. The fast phase comes last, and is entered at once
  // with the chance that keeps the density at 0. Only `half_gap` subtracts.
  const std::vector<double> across{law->s[0][1], law->s[1][0]};
  const std::vector<double>& exits = law->exits;
  const double half_gap = (law->s[1][1] - law->s[0][0]) / 2;
  const double coupling = std::sqrt(across[0]) * std::sqrt(across[1]);
  const double over_slower = std::abs(half_gap) + std::hypot(half_gap, coupling);
  const std::size_t faster = half_gap > 0 ? 0 : 1;
  const double over_faster = coupling * (coupling / over_slower);
  const double fast = over_faster - law->s[faster][faster];
  const double slow = (exits[0] * (exits[1] + across[1]) + exits[1] * across[0]) / fast;
  std::vector<double> alpha(2);
  for (std::size_t phase = 0; phase < 2; ++phase) {
    const double over = phase == faster ? over_faster : over_slower;
    alpha[0] += law->alpha[phase] * (over + across[phase]) / fast;
    alpha[1] += law->alpha[phase] * exits[phase] / fast;
  }
  return traffic::PhaseType{alpha, law->chance_of_zero, {{-slow, slow}, {0, -fast}}, {0, fast}};
}

std::vector<std::size_t> phase_schedule(const traffic::PhaseType& law) {
  constexpr std::size_t longest = 10000;
  // A phase counts by all that it adds to the second moment, which a rare and long one may
  // dominate.
  const ResidualTimes times(law);
  std::vector<double> waiting = law.alpha;
  const auto matters = [&](std::size_t phase) {
    constexpr double left_out = 1e-20;
    return waiting[phase] * (1 + times.from_phase[phase].square / times.whole.square) > left_out;
  };
  std::vector<std::size_t> phases(law.phases());
  std::iota(phases.begin(), phases.end(), 0);
  std::vector<std::size_t> schedule;
  while (std::ranges::any_of(phases, matters)) {
    if (schedule.size() > longest) return {};
    for (const std::size_t phase : phases) {
      if (waiting[phase] == 0) continue;
      schedule.push_back(phase);
      const double chance = std::exchange(waiting[phase], 0);
      const std::vector<double> onward = chances_from(law, phase);
      for (std::size_t next = 0; next < law.phases(); ++next)
        waiting[next] += chance * onward[next];
    }
  }
  return schedule;
}

Elapse::Elapse(const Lattice& lattice, const traffic::Duration& duration,
               const SolveOptions& options)
    : law_(unlooped_phases_of(duration)) {
  if (!law_) {
    for (const Axis& axis : lattice.axes()) {
      fixed_.emplace_back(lattice, axis, traffic::mean_of(duration), options);
    }
    return;
  }
  const ResidualTimes times(*law_);
  for (const TimeMoments& time : times.from_phase) residuals_.push_back(time.mean);
  schedule_ = phase_schedule(*law_);
  if (schedule_.empty()) {
    throw OutOfReach(Outcome::breakdown, "a duration returns to its phases too often");
  }
  for (const std::size_t phase : schedule_) {
    options.check_time();
    const double rate = -law_->s[phase][phase];
    by_rate_.try_emplace(rate, lattice, rate);
  }
}

void Elapse::apply(Vector& values, Workspace& workspace, CycleRecord* record) const {
  if (law_) return pass_phases(*law_, values, workspace, record);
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

void Elapse::pass_phases(const traffic::PhaseType& law, Vector& values, Workspace& workspace,
                         CycleRecord* record) const {
  // What is about to enter each phase and, after those, what has ended.
  std::vector<Vector> places(law.phases() + 1);
  std::vector<double> starts = law.alpha;
  starts.push_back(law.chance_of_zero);
  share_out(std::move(values), starts, places, workspace);
  for (const std::size_t phase : schedule_) {
    Vector inside = std::exchange(places[phase], {});
    by_rate_.at(-law.s[phase][phase]).apply(inside, workspace.batches);
    if (record != nullptr) record->add_phase(inside, -law.s[phase][phase], residuals_[phase]);
    share_out(std::move(inside), chances_from(law, phase), places, workspace);
  }
  values = std::exchange(places.back(), {});
  for (Vector& left_out : places) {
    if (!left_out.empty()) workspace.give_back(std::move(left_out));
  }
}

}  // namespace sojourn::polling
