// Chains of any size whose stationary distributions have closed forms.
#pragma once

#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "engine/chain/request.hpp"
#include "engine/chain/sparse_generator.hpp"

namespace sojourn::test {

struct KnownChain {
  std::string name;
  TransitionFunction transitions;
  /// From state 0.
  std::vector<long double> distribution;

  SparseGenerator stored() const {
    return SparseGenerator::assemble(distribution.size(), transitions);
  }
  /// The state's number, and the probability of the last state.
  DistributionRequest request() const {
    Reward number{std::vector<double>(distribution.size())};
    Reward last = number;
    std::iota(number.values.begin(), number.values.end(), 0);
    last.values.back() = 1;
    return {.rewards = {number, last}};
  }
};

template <class Weight>
std::vector<long double> distribution_from(std::size_t states, const Weight& weight_of) {
  std::vector<long double> distribution(states);
  for (StateIndex state = 0; state < states; ++state) distribution[state] = weight_of(state);
  const long double total = std::accumulate(distribution.begin(), distribution.end(), 0.0L);
  for (long double& probability : distribution) probability /= total;
  return distribution;
}

inline KnownChain single_queue(StateIndex states, double load) {
  return {"single queue",
          [=](StateIndex n, auto& out) {
            if (n + 1 < states) out.push_back({n + 1, load});
            if (n > 0) out.push_back({n - 1, 1});
          },
          distribution_from(states, [=](StateIndex n) { return std::pow<long double>(load, n); })};
}

/// Periodic, and numbered against its direction.
inline KnownChain backward_ring(StateIndex states) {
  return {"ring",
          [=](StateIndex n, auto& out) {
            out.push_back({(n + states - 1) % states, 1.0 + n});
          },
          distribution_from(states, [](StateIndex n) { return 1 / (1.0L + n); })};
}

/// Queues side by side, each `slowness` times as slow as the one before. Their distribution is a
/// product.
inline KnownChain parallel_queues(StateIndex queues, StateIndex places, double load,
                                  double slowness) {
  const auto states = static_cast<StateIndex>(std::pow(places, queues));
  return {"parallel queues",
          [=](StateIndex state, auto& out) {
            double pace = 1;
            for (StateIndex stride = 1; stride < states; stride *= places) {
              const StateIndex count = state / stride % places;
              if (count + 1 < places) out.push_back({state + stride, load * pace});
              if (count > 0) out.push_back({state - stride, pace});
              pace /= slowness;
            }
          },
          distribution_from(states, [=](StateIndex state) {
            StateIndex total = 0;
            for (; state > 0; state /= places) total += state % places;
            return std::pow<long double>(load, total);
          })};
}

/// Two queues in tandem that admit fewer than `places` customers in all. It is not reversible, but
/// has Jackson's product form.
inline KnownChain window_tandem(StateIndex places, double arrivals, double second_rate) {
  // The states with n customers follow those with fewer, in order of the number at the second
  // queue.
  const auto total_in = [](StateIndex state) {
    return static_cast<StateIndex>((std::sqrt(8.0 * state + 1) - 1) / 2);
  };
  const auto second_in = [=](StateIndex state) {
    return state - total_in(state) * (total_in(state) + 1) / 2;
  };
  return {"tandem",
          [=](StateIndex state, auto& out) {
            const StateIndex total = total_in(state);
            if (total + 1 < places) out.push_back({state + total + 1, arrivals});
            if (second_in(state) < total) out.push_back({state + 1, 1});
            if (second_in(state) > 0) out.push_back({state - total - 1, second_rate});
          },
          distribution_from(places * (places + 1) / 2, [=](StateIndex state) {
            return std::pow<long double>(arrivals, total_in(state)) /
                   std::pow<long double>(second_rate, second_in(state));
          })};
}

/// A gambler who wins with odds of 2 to 1 starts at state 0, with 1 of the `goal` that is sought.
/// Ruin is the state before the last, and the goal is the last.
inline KnownChain gambler(StateIndex goal) {
  const long double wins = 0.5L / (1 - std::pow(0.5L, goal));
  std::vector<long double> distribution(goal + 1);
  distribution[goal - 1] = 1 - wins;
  distribution[goal] = wins;
  return {"gambler",
          [=](StateIndex state, auto& out) {
            if (state + 1 >= goal) return;
            out.push_back({state + 2 == goal ? goal : state + 1, 2});
            out.push_back({state == 0 ? goal - 1 : state - 1, 1});
          },
          distribution};
}

}  // namespace sojourn::test
