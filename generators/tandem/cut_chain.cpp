#include "generators/tandem/cut_chain.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>
#include <span>

namespace sojourn::tandem {

CutChain::CutChain(const Input& input, std::size_t queues, double service_rate, std::size_t cut)
    : counts_(queues, cut + 1),
      cut_(cut),
      arrival_rate_(input.rate),
      service_rate_(service_rate),
      phases_(phases_for(input)) {
  const traffic::BatchMap& map = input.map;
  const auto size = static_cast<StateIndex>(map.phases());
  const double feeding_rate = static_cast<double>(queues) * service_rate;
  const double clock_weight = map.has_batches() ? 1 + input.rate / feeding_rate : 1;
  for (StateIndex i = 0; i < size; ++i) {
    Phase& phase = phases_[i];
    phase.clock_weight = clock_weight;
    phase.wait = static_cast<double>(input.waits[i]);
    for (StateIndex j = 0; j < size; ++j) {
      if (j != i && map.d0[i][j] > 0) phase.quiet.push_back({j, map.d0[i][j]});
      if (map.d1[i][j] == 0) continue;
      if (map.has_batches()) {
        phase.quiet.push_back({size + j, map.d1[i][j]});
      } else {
        phase.arriving.push_back({j, map.d1[i][j]});
      }
    }
    if (!map.has_batches()) continue;
    phases_[size + i].arriving = {{i, feeding_rate * map.last},
                                  {size + i, feeding_rate * map.more}};
  }
  for (Phase& phase : phases_) {
    long double rate = 0;
    for (const Transition& move : phase.arriving) rate += move.rate;
    phase.arrival_weight = static_cast<double>(rate * clock_weight / input.rate);
  }
}

void CutChain::list_transitions(StateIndex state, std::vector<Transition>& out) const {
  const std::size_t number = state / phases();
  const std::size_t own = state % phases();
  const Phase& phase = phases_[own];
  const QueueCounts::Sums sums = counts_.sums_of(number);
  const auto add = [&](std::size_t counts, std::size_t next_phase, double rate) {
    out.push_back({static_cast<StateIndex>(counts * phases() + next_phase), rate});
  };
  for (std::size_t queue = sums.size(); phase.clock_weight > 0 && queue-- > 0;) {
    if (QueueCounts::packets_in(sums, queue) == 0) continue;
    add(counts_.after_service(number, sums, queue), own, service_rate_);
  }
  for (const Transition& move : phase.quiet) add(number, move.target, move.rate);
  const std::size_t joined = sums.back() < cut_ ? counts_.after_arrival(sums) : number;
  for (const Transition& move : phase.arriving) add(joined, move.target, move.rate);
}

std::vector<double> CutChain::continued(std::vector<double> distribution,
                                        std::size_t its_cut) const {
  distribution.resize(states());
  if (its_cut >= cut_) return distribution;
  const auto level = [&](std::size_t total) {
    const std::size_t first = counts_.size_up_to(total - 1) * phases();
    return std::span(distribution).subspan(first, counts_.size_up_to(total) * phases() - first);
  };
  const auto mass_of = [&](std::size_t total) {
    return std::accumulate(level(total).begin(), level(total).end(), 0.0);
  };
  // The cut bends the levels just below it.
  const std::size_t trusted = std::max<std::size_t>(2, its_cut - its_cut / 8);
  const double decay = std::min(1.0, mass_of(trusted) / mass_of(trusted - 1));
  for (std::size_t total = trusted + 1; total <= cut_; ++total) {
    for (std::size_t n = counts_.size_up_to(total - 1); n < counts_.size_up_to(total); ++n) {
      // Like the state with one packet less in its longest queue.
      QueueCounts::Sums sums = counts_.sums_of(n);
      const std::size_t longest =
          std::ranges::max(std::views::iota(std::size_t{0}, sums.size()), {},
                           [&](std::size_t j) { return QueueCounts::packets_in(sums, j); });
      for (std::size_t j = longest; j < sums.size(); ++j) --sums[j];
      std::copy_n(&distribution[counts_.number_of(sums) * phases()], phases(),
                  &distribution[n * phases()]);
    }
    const double scale = decay * mass_of(total - 1) / mass_of(total);
    for (double& probability : level(total)) probability *= scale;
  }
  return distribution;
}

double CutChain::delay_reward(const QueueCounts::Sums& sums, std::size_t phase) const {
  return phases_[phase].clock_weight * static_cast<double>(sums.back()) / arrival_rate_;  // Little
}

double CutChain::scv_reward(const QueueCounts::Sums& sums, std::size_t phase,
                            std::size_t queue) const {
  // From a random instant the next departure takes E[X²] / (2 E[X]) on average. It is that of the
  // nearest packet upstream, which has a clear way, or else of the next to arrive.
  std::size_t services = 1;
  while (services <= queue && QueueCounts::packets_in(sums, queue + 1 - services) == 0) ++services;
  const double wait = sums[queue] == 0 ? phases_[phase].wait : 0;
  const double until_departure = wait + static_cast<double>(services) / service_rate_;
  return phases_[phase].clock_weight * (2 * arrival_rate_ * until_departure - 1);
}

}  // namespace sojourn::tandem
