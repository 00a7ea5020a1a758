#include "approximations/packet_network/routing/loss_budget.hpp"

#include <algorithm>
#include <cmath>

namespace sojourn::packet_network {

LossBudget::LossBudget(const Network& network, const Topology& topology)
    : network_(&network), topology_(&topology) {
  const auto has_target = [](const Demand& demand) { return demand.loss_target.has_value(); };
  if (std::ranges::none_of(topology.demands, has_target)) return;
  for (const Flow& flow : network.flows) sources_.emplace_back(flow);
  accounts_.resize(topology.links.size());
}

void LossBudget::add(std::size_t flow, const Route& route) {
  const std::size_t limited_buffers = limited_buffers_on(route);
  for (const std::size_t j : route) {
    if (!is_limited(j)) continue;
    Account& account = accounts_[j];
    const double decay_rate = decay_rate_of(flow, j, limited_buffers);
    account.needed = capacity_with(flow, account, decay_rate);
    account.decay_rate = std::max(account.decay_rate, decay_rate);
    account.members.push_back({flow, decay_rate});
  }
}

void LossBudget::remove(std::size_t flow, const Route& route) {
  for (const std::size_t j : route) {
    if (!is_limited(j)) continue;
    Account& account = accounts_[j];
    std::erase_if(account.members, [&](const Member& member) { return member.flow == flow; });
    Account rest{std::move(account.members)};
    double strictest = 0;
    for (const Member& member : rest.members) strictest = std::max(strictest, member.decay_rate);
    // The capacities are summed anew, for the one that leaves may be infinite.
    rest.needed = capacity_of(rest, strictest);
    rest.decay_rate = strictest;
    account = std::move(rest);
  }
}

std::size_t LossBudget::limited_buffers_on(const Route& route) const {
  return std::ranges::count_if(route, [&](std::size_t j) { return is_limited(j); });
}

bool LossBudget::has_room(std::size_t flow, std::size_t station,
                          std::size_t limited_buffers) const {
  return !is_limited(station) ||
         capacity_with(flow, accounts_[station], decay_rate_of(flow, station, limited_buffers)) <=
             network_->stations[station].bit_rate;
}

double LossBudget::needed_at(std::size_t station) const {
  return is_limited(station) ? accounts_[station].needed : 0;
}

double LossBudget::needed_for(std::size_t flow, const Route& route, std::size_t station) const {
  if (!is_limited(station)) return 0;
  return capacity_of(accounts_[station], decay_rate_of(flow, station, limited_buffers_on(route)));
}

double LossBudget::decay_rate_of(std::size_t flow, std::size_t link,
                                 std::size_t limited_buffers) const {
  const std::optional<double>& target = topology_->demands[flow].loss_target;
  if (!target) return 0;
  return std::log(static_cast<double>(limited_buffers) / *target) /
         topology_->links[link].buffer.value();
}

double LossBudget::capacity_of(const Account& account, double decay_rate) const {
  if (decay_rate == 0) return 0;
  if (decay_rate == account.decay_rate) return account.needed;
  double sum = 0;
  for (const Member& member : account.members) sum += sources_[member.flow].capacity(decay_rate);
  return sum;
}

double LossBudget::capacity_with(std::size_t flow, const Account& account,
                                 double decay_rate) const {
  const double strictest = std::max(decay_rate, account.decay_rate);
  return strictest > 0 ? capacity_of(account, strictest) + sources_[flow].capacity(strictest) : 0;
}

}  // namespace sojourn::packet_network
