#include "generators/lyapunov/packet_effect.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "engine/analysis/truncation/search.hpp"

namespace sojourn {

void Backlog::add(const Backlog& other, double factor) {
  weight += factor * other.weight;
  for (std::size_t q = 0; q < packets.size(); ++q) packets[q] += factor * other.packets[q];
  residual_time += factor * other.residual_time;
}

PacketEffect::PacketEffect(const SingleServer& server, std::optional<std::size_t> saturated)
    : saturated_(saturated),
      is_one_limited_(server.is_one_limited),
      switching_(server.switchovers.mean),
      usual_work_(switching_ > 0 ? server.switchovers.square / switching_ : 0) {
  std::vector<PhaseEquation> phases;
  for (const SingleServer::Queue& queue : server.queues) {
    const GainBound arrivals = phases.emplace_back(queue.arrivals).promised_packets();
    queues_.push_back({queue.service, arrivals, arrivals.offsets});
  }
  const auto size_of_the_effect = [&] {
    double size = 0;
    for (const Queue& queue : queues_) {
      const GainBound& arrivals = queue.arrivals;
      const double slack = 1 - load() - (is_one_limited_ ? arrivals.rate * switching_ : 0);
      if (!(slack > 0)) return std::numeric_limits<double>::infinity();
      size += arrivals.rate * (1 + std::ranges::max(arrivals.offsets)) / (slack * slack);
    }
    return size;
  };
  for (std::size_t q = 0; q < queues_.size(); ++q) {
    take_peak_if_better(phases[q], queues_[q].arrivals, size_of_the_effect);
  }

  slack_ = idle_ = std::max(0.0, 1 - load());
  for (std::size_t q = 0; q < queues_.size(); ++q) {
    const Queue& queue = queues_[q];
    const std::vector<double>& promised = queue.arrivals.offsets;
    usual_work_ += queue.arrivals.rate * queue.service.square / idle_ +
                   queue.service.mean * std::inner_product(promised.begin(), promised.end(),
                                                           phases[q].distribution().begin(), 0.0);
  }
  if (!saturated) return;
  switching_ += queues_[*saturated].service.mean;
  slack_ += arrivals(*saturated).rate * queues_[*saturated].service.mean;
}

double PacketEffect::load() const {
  double load = 0;
  for (const Queue& queue : queues_) load += queue.arrivals.rate * queue.service.mean;
  return load;
}

/// Under 1-limited service, the work plus a cycle's switch-overs for each of the queue's packets
/// falls at a constant mean rate until the queue is found empty. Under the other disciplines, two
/// cycles serve whatever waits.
double PacketEffect::drain_time(std::size_t queue, const Backlog& backlog) const {
  double work = backlog.residual_time + backlog.weight * (usual_work_ + 2 * switching_);
  for (std::size_t q = 0; q < queues_.size(); ++q) {
    if (!is_saturated(q)) work += queues_[q].service.mean * backlog.packets[q];
  }
  if (!is_one_limited_) return work / slack_;
  return (work + switching_ * backlog.packets[queue]) /
         std::max(0.0, slack_ - arrivals(queue).rate * switching_);
}

double PacketEffect::added_wait(std::size_t queue, std::size_t joined,
                                const Backlog& backlog) const {
  // A long service both delays more packets and delays them more, so it counts as E[S²] / E[S].
  Backlog with_the_packet = backlog;
  with_the_packet.residual_time +=
      backlog.weight * queues_[joined].service.square / queues_[joined].service.mean;
  const double time = drain_time(queue, with_the_packet);
  const double delayed_packets = backlog.packets[queue] + arrivals(queue).rate * time;
  return margin_of_an_estimate *
         (delayed_packets * delay_by(joined) + (queue == joined ? time : 0));
}

double PacketEffect::added_services(std::size_t queue, std::size_t joined) const {
  return arrivals(queue).rate * delay_by(joined) + (queue == joined ? 1 : 0);
}

}  // namespace sojourn
