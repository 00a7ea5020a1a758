#include "generators/qos_be/call_states.hpp"

#include <cmath>
#include <limits>
#include <map>
#include <tuple>

#include "engine/parallel.hpp"

namespace sojourn::qos_be {
namespace {

/// Steps through the states in lexicographic order, a run at a time. The states of a run differ
/// only in the calls of the last class.
class Runs {
 public:
  Runs(const Network& network, std::span<const CallClass> classes)
      : classes_(classes), calls_(classes.size()) {
    for (const Link& link : network.links) free_.push_back(link.capacity);
  }

  /// The first state of the run.
  std::span<const std::uint32_t> calls() const { return calls_; }
  std::size_t length() const { return classes_.empty() ? 1 : 1 + room_for(classes_.back()); }

  bool advance() {
    for (std::size_t next = classes_.size(); next > 1; --next) {
      const CallClass& call_class = classes_[next - 2];
      std::uint32_t& calls = calls_[next - 2];
      if (room_for(call_class) > 0) {
        for (const std::size_t link : call_class.route) free_[link] -= call_class.units;
        ++calls;
        return true;
      }
      for (const std::size_t link : call_class.route) free_[link] += calls * call_class.units;
      calls = 0;
    }
    return false;
  }

 private:
  std::size_t room_for(const CallClass& call_class) const {
    std::uint32_t free = std::numeric_limits<std::uint32_t>::max();
    for (const std::size_t link : call_class.route) free = std::min(free, free_[link]);
    return free / call_class.units;
  }

  std::span<const CallClass> classes_;
  std::vector<std::uint32_t> calls_;
  std::vector<std::uint32_t> free_;
};

/// Every vector of calls with a part of the capacity each is a state, which gives a count at once.
double states_in_a_box(const Network& network, std::span<const CallClass> classes) {
  std::vector<std::uint32_t> free;
  free.reserve(network.links.size());
  for (const Link& link : network.links) free.push_back(link.capacity);
  std::vector<double> sides(classes.size(), 1);
  constexpr int most_rounds = 1000;
  for (int round = 0; round < most_rounds; ++round) {
    for (std::size_t k = 0; k < classes.size(); ++k) {
      const CallClass& call_class = classes[k];
      const auto fits = [&](std::size_t link) { return free[link] >= call_class.units; };
      if (!std::ranges::all_of(call_class.route, fits)) continue;
      for (const std::size_t link : call_class.route) free[link] -= call_class.units;
      ++sides[k];
    }
  }
  double states = 1;
  for (const double side : sides) states = std::min(states * side, 1e100);
  return states;
}

Lattice list_states(const Network& network, std::span<const CallClass> classes) {
  Lattice lattice{.dimensions = classes.size()};
  if (classes.empty()) return lattice;
  Runs runs(network, classes);
  do {
    for (std::uint32_t last = 0; last < runs.length(); ++last) {
      lattice.coordinates.insert(lattice.coordinates.end(), runs.calls().begin(),
                                 runs.calls().end());
      lattice.coordinates.back() = last;
    }
  } while (runs.advance());
  return lattice;
}

constexpr StateIndex no_state = max_states;

/// For each state and class, the state with one more call of the class, and the one with one less.
struct Neighbours {
  std::vector<StateIndex> more;
  std::vector<StateIndex> fewer;
};

Neighbours find_neighbours(const Lattice& lattice, std::size_t states) {
  const std::size_t classes = lattice.dimensions;
  Neighbours neighbours{std::vector<StateIndex>(states * classes, no_state),
                        std::vector<StateIndex>(states * classes, no_state)};
  // Taking a call away keeps the order of the states, so one pass pairs them all.
  for_each_task(classes, [&](std::size_t k) {
    const auto is_one_less = [&](std::size_t lower, std::size_t state) {
      for (std::size_t d = classes; d-- > 0;) {
        if (lattice.at(lower, d) + (d == k ? 1 : 0) != lattice.at(state, d)) return false;
      }
      return true;
    };
    StateIndex lower = 0;
    for (StateIndex state = 0; state < states; ++state) {
      if (lattice.at(state, k) == 0) continue;
      while (!is_one_less(lower, state)) ++lower;
      neighbours.more[k * states + lower] = state;
      neighbours.fewer[k * states + state] = lower;
    }
  });
  return neighbours;
}

/// The product form: the probability of x is proportional to the product of a^x / x!.
std::vector<double> product_form(std::span<const CallClass> classes, const Lattice& lattice,
                                 std::size_t states) {
  // The logarithms are large and nearly cancel, so they are kept wide until they are normalised.
  std::vector<long double> logs(states);
  for (std::size_t k = 0; k < classes.size(); ++k) {
    const long double load = static_cast<long double>(classes[k].rate) / classes[k].service_rate;
    std::vector<long double> factors{0};
    for (std::size_t state = 0; state < states; ++state) {
      const std::uint32_t calls = lattice.at(state, k);
      if (calls == factors.size()) factors.push_back(factors.back() + std::log(load / calls));
      logs[state] += factors[calls];
    }
  }
  const long double largest = std::ranges::max(logs);
  long double total = 0;
  for (const long double log : logs) total += std::exp(static_cast<double>(log - largest));
  const long double log_total = largest + std::log(total);
  std::vector<double> log_law(states);
  std::ranges::transform(logs, log_law.begin(),
                         [&](long double log) { return static_cast<double>(log - log_total); });
  return log_law;
}

}  // namespace

std::vector<CallClass> call_classes(const Network& network, std::span<const std::size_t> flows) {
  std::vector<CallClass> classes;
  std::vector<long double> rates;
  std::map<std::tuple<std::vector<std::size_t>, std::uint32_t, double>, std::size_t> known;
  for (const std::size_t index : flows) {
    const Flow& flow = network.flows[index];
    if (!carries_calls(network, flow)) continue;
    std::vector<std::size_t> route = flow.route;
    std::ranges::sort(route);
    const auto [place, is_new] =
        known.try_emplace({route, flow.units, flow.service_rate}, classes.size());
    if (is_new) {
      classes.push_back({.service_rate = flow.service_rate, .units = flow.units, .route = route});
      rates.push_back(0);
    }
    classes[place->second].flows.push_back(index);
    classes[place->second].rate = static_cast<double>(rates[place->second] += flow.rate);
  }
  return classes;
}

StateCount count_call_states(const Network& network, std::span<const CallClass> classes,
                             double enough) {
  StateCount count;
  const double in_a_box = states_in_a_box(network, classes);
  if (in_a_box > enough) return {.states = in_a_box};
  Runs runs(network, classes);
  do {
    count.states += static_cast<double>(runs.length());
    count.is_complete = !runs.advance();
  } while (!count.is_complete && count.states <= enough);
  return count;
}

PhaseProcess call_process(const Network& network, std::span<const CallClass> classes) {
  PhaseProcess calls{.lattice = list_states(network, classes)};
  const std::size_t states =
      classes.empty() ? 1 : calls.lattice.coordinates.size() / classes.size();
  const Neighbours neighbours = find_neighbours(calls.lattice, states);
  calls.generator = SparseGenerator::assemble(states, [&](StateIndex state, auto& out) {
    for (std::size_t k = 0; k < classes.size(); ++k) {
      const StateIndex more = neighbours.more[k * states + state];
      const StateIndex fewer = neighbours.fewer[k * states + state];
      if (more != no_state) out.push_back({more, classes[k].rate});
      if (fewer != no_state) {
        out.push_back({fewer, calls.lattice.at(state, k) * classes[k].service_rate});
      }
    }
  });
  calls.log_law = product_form(classes, calls.lattice, states);
  return calls;
}

std::vector<std::uint32_t> free_units(const Network& network, std::span<const CallClass> classes,
                                      const PhaseProcess& calls, std::size_t link) {
  std::vector<std::uint32_t> free(calls.size(), network.links[link].capacity);
  for (std::size_t k = 0; k < classes.size(); ++k) {
    if (!std::ranges::binary_search(classes[k].route, link)) continue;
    for (std::size_t phase = 0; phase < free.size(); ++phase) {
      free[phase] -= calls.lattice.at(phase, k) * classes[k].units;
    }
  }
  return free;
}

}  // namespace sojourn::qos_be
