// `link-chain`: the packets' measures from a chain of one link alone. It is ours, not the paper's.
// With a_jk and g from the reduced-load fixed point, the units u that calls use move
//
//     to u + b_k at rate mu_k a_jk, if that fits,
//     to u - b_k at rate mu_k a_jk g(u - b_k) / g(u),
//
// which has the distribution g. The pair (u, packets) is then solved exactly for w, and y = w +
// beta / mu. It assumes that calls reach the link in Poisson streams and that u alone tells how
// fast they leave. It is exact for one flow on one link. It is too low where slow calls block on
// other links, or share the link with quick ones.

#include <algorithm>
#include <numeric>

#include "approximations/qos_be/link_by_link.hpp"
#include "approximations/qos_be/methods.hpp"
#include "engine/analysis/qbd/solve.hpp"
#include "engine/core/errors.hpp"
#include "generators/qos_be/packet_queue.hpp"
#include "models/qos_be/checks.hpp"

namespace sojourn::qos_be {
namespace {

/// The numbers of used units that can occur, which are the phases.
struct Occupancies {
  explicit Occupancies(const LinkTraffic& calls)
      : weights(calls.occupancy_weights()), phase_of(weights.size()) {
    for (std::uint32_t units = 0; units <= calls.capacity; ++units) {
      if (weights[units].is_zero()) continue;
      phase_of[units] = static_cast<StateIndex>(used.size());
      used.push_back(units);
    }
  }

  /// These two are indexed by the number of used units.
  std::vector<WideDouble> weights;
  std::vector<StateIndex> phase_of;
  /// This is indexed by the phase.
  std::vector<std::uint32_t> used;
};

SparseGenerator call_generator(const LinkTraffic& calls, const Occupancies& occupancies) {
  const auto transitions = [&](StateIndex phase, std::vector<Transition>& out) {
    const std::vector<WideDouble>& g = occupancies.weights;
    const std::uint32_t u = occupancies.used[phase];
    for (const CallStream& stream : calls.streams) {
      if (stream.load == 0) continue;
      const std::uint32_t b = stream.units;
      if (b <= calls.capacity - u)
        out.push_back({occupancies.phase_of[u + b], stream.arrival_rate});
      if (b > u || g[u - b].is_zero()) continue;
      const WideDouble leaving = WideDouble(stream.arrival_rate) * g[u - b] / g[u];
      out.push_back({occupancies.phase_of[u - b], leaving.narrowed()});
    }
  };
  return SparseGenerator::assemble(occupancies.used.size(), transitions);
}

PhaseProcess call_process(const LinkTraffic& calls, const Occupancies& occupancies) {
  const auto& [weights, phase_of, used] = occupancies;
  const WideDouble total = std::accumulate(weights.begin(), weights.end(), WideDouble());
  std::uint32_t spacing = 0;
  for (const std::uint32_t units : used) spacing = std::gcd(spacing, units);

  PhaseProcess process{.generator = call_generator(calls, occupancies),
                       .lattice = {.dimensions = 1}};
  for (const std::uint32_t units : used) {
    process.log_distribution.push_back((weights[units] / total).log());
    process.lattice.coordinates.push_back(units / std::max(spacing, 1U));
  }
  return process;
}

PacketMeans solve_link(const Link& link, const LinkTraffic& calls, double be_service_rate,
                       const SolveOptions& options) {
  const Occupancies occupancies(calls);
  const PhaseProcess process = call_process(calls, occupancies);
  std::vector<std::uint32_t> free_units = occupancies.used;
  for (std::uint32_t& units : free_units) units = link.capacity - units;

  const Solution solution = solve_mean_excess(
      packet_queue(process, free_units, link.be_rate, be_service_rate), free_units, options);
  const SolveSummary& summary = solution.summary;
  const BoundedValue& waiting = solution.rewards.front();
  PacketMeans means{.solve = summary};
  if (!summary.solved()) {
    means.note = summary.message;
    means.missed_limit = true;
  }
  // An approximation is shown without a bound, so one that missed a limit must still be this sure.
  constexpr double digits_shown = 1e-6;
  if (summary.solved() || waiting.meets(digits_shown)) {
    means.number = waiting.value + link.be_rate / be_service_rate;
    means.waiting = waiting.value;
  }
  return means;
}

}  // namespace

MethodResult link_chain(const Network& network, const SolveOptions& options) {
  const auto formula = [&](const Link& link, const LinkTraffic& calls, const SolveOptions& limits) {
    if (!is_stable(network, link, calls.carried_units())) {
      return PacketMeans{.note = "the link's own chain is unstable"};
    }
    try {
      return solve_link(link, calls, network.be_service_rate, limits);
    } catch (const InputError& refusal) {
      // The user's input is sound: it is this chain, at the edge of stability, that was refused.
      return PacketMeans{.note = refusal.what(), .missed_limit = true};
    }
  };
  return link_by_link(network, options, formula);
}

}  // namespace sojourn::qos_be
