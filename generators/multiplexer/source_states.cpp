#include "generators/multiplexer/source_states.hpp"

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <numeric>

namespace sojourn::multiplexer {
namespace {

using Real = long double;

/// Equal sources, and the binomial law of the number of active ones.
struct SourceClass {
  const Source* source;
  std::uint64_t count;
  /// The law covers the numbers from `first` on.
  std::uint64_t first = 0;
  std::deque<Real> law;
  Real likeliest = 0;

  /// Outwards from the mode, so that no factorial is formed.
  void find_law(Real least) {
    const Real share = source->utilization;
    const Real odds = share / (1 - share);
    const Real smallest = std::min(least, 1e-25L);
    first = std::min(count, static_cast<std::uint64_t>(static_cast<Real>(count + 1) * share));
    law = {1};
    for (std::uint64_t k = first; k < count && law.back() >= smallest; ++k) {
      law.push_back(law.back() * odds * static_cast<Real>(count - k) / static_cast<Real>(k + 1));
    }
    for (; first > 0 && law.front() >= smallest; --first) {
      law.push_front(law.front() / odds * first / static_cast<Real>(count - first + 1));
    }
    const Real total = std::accumulate(law.begin(), law.end(), Real{0});
    for (Real& probability : law) probability /= total;
    likeliest = 1 / total;
  }
};

std::vector<SourceClass> classes_of(const Link& link, Real least) {
  std::vector<SourceClass> classes;
  for (const Source& source : link.sources) {
    if (source.count == 0) continue;
    const auto same = std::ranges::find_if(classes, [&](const SourceClass& other) {
      return other.source->peak_rate == source.peak_rate &&
             other.source->utilization == source.utilization &&
             other.source->mean_burst == source.mean_burst;
    });
    if (same == classes.end()) {
      classes.push_back({&source, source.count});
    } else {
      same->count += source.count;
    }
  }
  for (SourceClass& each : classes) each.find_law(least);
  return classes;
}

using Counts = std::vector<std::uint64_t>;

struct State {
  Counts active;
  Real input_rate = 0;
  Real probability = 1;
};

/// Adds one class at a time. A partial state stays if its likeliest completion does, so no list on
/// the way is longer than the last.
std::optional<std::vector<State>> list_states(const std::vector<SourceClass>& classes, Real least,
                                              std::size_t most_states) {
  Real likeliest_rest = 1;
  for (const SourceClass& each : classes) likeliest_rest *= each.likeliest;
  if (likeliest_rest * static_cast<Real>(most_states) < 0.5L) return std::nullopt;
  std::vector<State> states(1);
  for (const SourceClass& each : classes) {
    likeliest_rest /= each.likeliest;
    std::vector<State> longer;
    for (const State& state : states) {
      for (std::size_t k = 0; k < each.law.size(); ++k) {
        if (state.probability * each.law[k] * likeliest_rest < least) continue;
        if (longer.size() == most_states) return std::nullopt;
        State& added = longer.emplace_back(state);
        added.active.push_back(each.first + k);
        added.input_rate += static_cast<Real>(each.first + k) * each.source->peak_rate;
        added.probability *= each.law[k];
      }
    }
    states = std::move(longer);
  }
  std::ranges::stable_sort(states, {}, &State::input_rate);
  return states;
}

}  // namespace

std::optional<SourceStates> likely_states(const Link& link, Real least, std::size_t most_states) {
  const std::vector<SourceClass> classes = classes_of(link, least);
  const std::optional<std::vector<State>> states = list_states(classes, least, most_states);
  if (!states) return std::nullopt;
  std::map<Counts, StateIndex> index_of;
  for (const State& state : *states) index_of.emplace(state.active, index_of.size());

  SourceStates result;
  std::vector<std::vector<Transition>> rows;
  for (const State& state : *states) {
    result.input_rates.push_back(state.input_rate);
    result.probabilities.push_back(state.probability);
    std::vector<Transition>& row = rows.emplace_back();
    Counts next = state.active;
    const auto move = [&](std::size_t k, std::uint64_t active, double rate) {
      next[k] = active;
      if (const auto found = index_of.find(next); found != index_of.end()) {
        row.push_back({found->second, rate});
      } else {
        result.escape_rate += state.probability * rate;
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
