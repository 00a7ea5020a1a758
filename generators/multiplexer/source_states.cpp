#include "generators/multiplexer/source_states.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <numeric>

#include "models/multiplexer/equivalent_capacity.hpp"

namespace sojourn::multiplexer {
namespace {

using Real = long double;

/// Equal sources, and the binomial distribution of the number of active ones.
struct SourceClass {
  const Source* source;
  std::uint64_t count;
  /// Each active source multiplies the martingale by the exponential of this.
  Real log_factor;
  Binomial active;
};

std::vector<SourceClass> classes_of(const Link& link, const Martingale& martingale, Real least) {
  std::vector<SourceClass> classes;
  for (std::size_t k = 0; k < link.sources.size(); ++k) {
    const Source& source = link.sources[k];
    if (source.count == 0) continue;
    const auto same = std::ranges::find_if(classes, [&](const SourceClass& other) {
      return other.source->peak_rate == source.peak_rate &&
             other.source->utilization == source.utilization &&
             other.source->mean_burst == source.mean_burst;
    });
    if (same == classes.end()) {
      classes.push_back({&source, source.count, martingale.log_factors[k]});
    } else {
      same->count += source.count;
    }
  }
  for (SourceClass& each : classes)
    each.active = Binomial(each.count, each.source->utilization, std::min(least, 1e-25L));
  return classes;
}

using Counts = std::vector<std::uint64_t>;

/// From the middle of the buffer, a path reaches either end with a probability of at most t, so the
/// importance is P min(1, t)². That is the least of P, P t and P t², which are products over the
/// classes. These are their logarithms.
using Bounds = std::array<Real, 3>;

Bounds bounds_of(Real log_probability, Real log_crossing) {
  return {log_probability, log_probability + log_crossing, log_probability + 2 * log_crossing};
}

Bounds operator+(const Bounds& a, const Bounds& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

struct State {
  Counts active;
  Real input_rate = 0;
  Real probability = 1;
  Bounds bounds{};

  Real log_crossing() const { return bounds[1] - bounds[0]; }
};

/// Adds one class at a time. A partial state stays while each bound could still be met.
std::optional<std::vector<State>> list_states(const std::vector<SourceClass>& classes,
                                              Real log_crossing_of_none, Real least,
                                              std::size_t most_states) {
  std::vector<std::vector<Bounds>> terms(classes.size());
  std::vector<Bounds> best_from(classes.size() + 1);
  for (std::size_t k = classes.size(); k-- > 0;) {
    const SourceClass& each = classes[k];
    Bounds best;
    best.fill(-std::numeric_limits<Real>::infinity());
    for (std::size_t n = 0; n < each.active.probabilities.size(); ++n) {
      terms[k].push_back(bounds_of(std::log(each.active.probabilities[n]),
                                   each.log_factor * (each.active.first + n)));
      std::ranges::transform(best, terms[k].back(), best.begin(), std::ranges::max);
    }
    best_from[k] = best + best_from[k + 1];
  }
  const Real log_least = std::log(least);
  std::vector<State> states{{.bounds = bounds_of(0, log_crossing_of_none)}};
  for (std::size_t k = 0; k < classes.size(); ++k) {
    const SourceClass& each = classes[k];
    const std::size_t room = k + 1 == classes.size() ? most_states : 4 * most_states;
    std::vector<State> longer;
    for (const State& state : states) {
      for (std::size_t n = 0; n < each.active.probabilities.size(); ++n) {
        if (std::ranges::min(state.bounds + terms[k][n] + best_from[k + 1]) < log_least) continue;
        if (longer.size() == room) return std::nullopt;
        State& added = longer.emplace_back(state);
        added.active.push_back(each.active.first + n);
        added.input_rate += static_cast<Real>(each.active.first + n) * each.source->peak_rate;
        added.probability *= each.active.probabilities[n];
        added.bounds = state.bounds + terms[k][n];
      }
    }
    states = std::move(longer);
  }
  std::ranges::stable_sort(states, {}, &State::input_rate);
  return states;
}

}  // namespace

Binomial::Binomial(std::uint64_t count, Real share, Real smallest)
    : first(std::min(count, static_cast<std::uint64_t>(static_cast<Real>(count + 1) * share))) {
  const Real odds = share / (1 - share);
  for (std::uint64_t k = first; k < count && probabilities.back() >= smallest; ++k) {
    probabilities.push_back(probabilities.back() * odds * static_cast<Real>(count - k) /
                            static_cast<Real>(k + 1));
  }
  for (; first > 0 && probabilities.front() >= smallest; --first) {
    probabilities.push_front(probabilities.front() / odds * first /
                             static_cast<Real>(count - first + 1));
  }
  const Real total = std::accumulate(probabilities.begin(), probabilities.end(), Real{0});
  for (Real& probability : probabilities) probability /= total;
}

std::optional<SourceStates> important_states(const Link& link, double capacity, Real least,
                                             std::size_t most_states) {
  const Martingale martingale(link, capacity);
  const std::vector<SourceClass> classes = classes_of(link, martingale, least);
  const std::optional<std::vector<State>> states = list_states(
      classes, -martingale.log_floor - martingale.decay_rate * link.buffer / 2, least, most_states);
  if (!states) return std::nullopt;
  std::map<Counts, StateIndex> index_of;
  for (const State& state : *states) index_of.emplace(state.active, index_of.size() + 1);

  SourceStates result{.input_rates = {0}, .probabilities = {0}};
  std::vector<std::vector<Transition>> rows(1);
  for (const State& state : *states) {
    result.input_rates.push_back(state.input_rate);
    result.probabilities.push_back(state.probability);
    result.importance += std::exp(std::ranges::min(state.bounds));
    std::vector<Transition>& row = rows.emplace_back();
    Counts next = state.active;
    const auto move = [&](std::size_t k, std::uint64_t active, double rate) {
      next[k] = active;
      if (const auto found = index_of.find(next); found != index_of.end()) {
        row.push_back({found->second, rate});
      } else {
        const Real step = (active > state.active[k] ? 1 : -1) * classes[k].log_factor;
        result.escape_rate +=
            state.probability * rate * std::exp(std::min(2 * state.log_crossing() + step, 0.0L));
        row.push_back({0, rate});
      }
      next[k] = state.active[k];
    };
    for (std::size_t k = 0; k < classes.size(); ++k) {
      const std::uint64_t on = state.active[k];
      const std::uint64_t off = classes[k].count - on;
      if (off > 0) move(k, on + 1, static_cast<double>(off) * classes[k].source->on_rate());
      if (on > 0) move(k, on - 1, static_cast<double>(on) * classes[k].source->off_rate());
    }
  }
  result.generator =
      SparseGenerator::assemble(rows.size(), [&](StateIndex state, std::vector<Transition>& out) {
        out.insert(out.end(), rows[state].begin(), rows[state].end());
      });
  return result;
}

}  // namespace sojourn::multiplexer
