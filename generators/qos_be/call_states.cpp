#include "generators/qos_be/call_states.hpp"

#include <cmath>
#include <compare>
#include <limits>
#include <map>
#include <tuple>

#include "engine/core/parallel.hpp"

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
  /// The number of its first state.
  std::size_t start() const { return start_; }

  bool advance() {
    start_ += length();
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
  std::size_t start_ = 0;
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

/// The states whose numbers lie in [begin, end).
Lattice list_states(const Network& network, std::span<const CallClass> classes, std::size_t begin,
                    std::size_t end) {
  Lattice lattice{.dimensions = classes.size()};
  if (classes.empty()) return lattice;
  lattice.coordinates.reserve((end - begin) * classes.size());
  Runs runs(network, classes);
  do {
    const std::size_t stop = std::min(end, runs.start() + runs.length());
    for (std::size_t state = std::max(begin, runs.start()); state < stop; ++state) {
      lattice.coordinates.insert(lattice.coordinates.end(), runs.calls().begin(),
                                 runs.calls().end());
      lattice.coordinates.back() = static_cast<std::uint32_t>(state - runs.start());
    }
  } while (runs.advance() && runs.start() < end);
  return lattice;
}

constexpr StateIndex no_state = max_states;

/// The number of the state that has one call of class `k` more, or less, than each listed state.
/// That step keeps the order of the states, so one pass finds them all.
std::vector<StateIndex> find_neighbours(Runs runs, const Lattice& lattice, std::size_t k,
                                        bool has_more) {
  std::vector<StateIndex> neighbours(lattice.coordinates.size() / lattice.dimensions, no_state);
  std::vector<std::uint32_t> wanted(lattice.dimensions);
  const auto order_of_run = [&] {
    return std::lexicographical_compare_three_way(runs.calls().begin(), runs.calls().end() - 1,
                                                  wanted.begin(), wanted.end() - 1);
  };
  for (std::size_t state = 0; state < neighbours.size(); ++state) {
    if (!has_more && lattice.at(state, k) == 0) continue;
    std::ranges::copy(lattice.point(state), wanted.begin());
    wanted[k] = has_more ? wanted[k] + 1 : wanted[k] - 1;
    while (std::is_lt(order_of_run())) {
      if (!runs.advance()) return neighbours;
    }
    if (std::is_eq(order_of_run()) && wanted.back() < runs.length()) {
      neighbours[state] = static_cast<StateIndex>(runs.start() + wanted.back());
    }
  }
  return neighbours;
}

/// The product form: the probability of x is proportional to the product of a^x / x!.
std::vector<long double> product_form(std::span<const CallClass> classes, const Lattice& lattice,
                                      std::size_t states) {
  // The logarithms are large and nearly cancel, so they are kept wide until they are normalised.
  std::vector<long double> logs(states);
  for (std::size_t k = 0; k < classes.size(); ++k) {
    const long double load = static_cast<long double>(classes[k].rate) / classes[k].service_rate;
    std::vector<long double> factors{0};
    for (std::size_t state = 0; state < states; ++state) {
      const std::uint32_t calls = lattice.at(state, k);
      while (calls >= factors.size()) {
        factors.push_back(factors.back() + std::log(load / factors.size()));
      }
      logs[state] += factors[calls];
    }
  }
  return logs;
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

PhaseProcess call_process(const Network& network, std::span<const CallClass> classes,
                          const Context& context) {
  const auto states =
      static_cast<std::size_t>(count_call_states(network, classes, max_states).states);
  std::size_t first = 0;
  // For each class, the states with one call more, and then those with one less.
  std::vector<std::vector<StateIndex>> neighbours(2 * classes.size());
  PhaseProcess calls;
  const auto list_points = [&](std::size_t begin, std::size_t end) {
    Lattice lattice = list_states(network, classes, first = begin, end);
    for_each_task(neighbours.size(), [&](std::size_t i) {
      neighbours[i] = find_neighbours(Runs(network, classes), lattice, i / 2, i % 2 == 0);
    });
    return lattice;
  };
  const auto list_row = [&](StateIndex state, std::vector<Transition>& out) {
    for (std::size_t k = 0; k < classes.size(); ++k) {
      const StateIndex more = neighbours[2 * k][state - first];
      const StateIndex fewer = neighbours[2 * k + 1][state - first];
      if (more != no_state) out.push_back({more, classes[k].rate});
      if (fewer != no_state) {
        out.push_back({fewer, calls.lattice.at(state - first, k) * classes[k].service_rate});
      }
    }
  };
  calls.generate(states, context, list_points, list_row);
  calls.set_log_weights(product_form(classes, calls.lattice, calls.size()));
  return calls;
}

void order_for_partitioning(const Network& network, std::vector<CallClass>& classes) {
  std::ranges::stable_sort(classes, std::greater(), [&](const CallClass& call_class) {
    return Runs(network, {&call_class, 1}).length();
  });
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
