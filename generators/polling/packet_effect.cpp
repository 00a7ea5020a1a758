#include "generators/polling/packet_effect.hpp"

#include <numeric>

namespace sojourn::polling {

void Backlog::add(const Backlog& other, double factor) {
  weight += factor * other.weight;
  for (std::size_t q = 0; q < packets.size(); ++q) packets[q] += factor * other.packets[q];
  residual_time += factor * other.residual_time;
}

PacketEffect::PacketEffect(const System& system, std::optional<std::size_t> saturated)
    : saturated_(saturated),
      is_one_limited_(system.discipline == Discipline::one_limited),
      idle_(1 - system.load()),
      switching_(system.switchover_mean()),
      load_(system.load()) {
  double switchover_squares = 0;
  for (const polling::Queue& queue : system.queues) {
    const PhaseEquation phases(queue.arrivals);
    const double mean = traffic::mean_of(queue.service);
    const double square = traffic::moment_of(queue.service, 2);
    const std::vector<double>& promised =
        queues_
            .emplace_back(
                Queue{queue.rate(), mean, square / mean, phases.promised_packets().offsets})
            .promised;
    const double usually_promised =
        std::inner_product(promised.begin(), promised.end(), phases.distribution().begin(), 0.0);
    usual_work_ += queue.rate() * square / idle_ + mean * usually_promised;
    switchover_squares += traffic::moment_of(queue.switchover, 2);
  }
  usual_work_ += switchover_squares / switching_;
  if (!saturated) return;
  switching_ += queues_[*saturated].service_mean;
  load_ -= system.queues[*saturated].load();
}

/// Under 1-limited service, the work plus a cycle's switch-overs for each of the queue's packets
/// falls at a constant mean rate until the queue is found empty. Under the other disciplines, two
/// cycles serve whatever waits.
double PacketEffect::drain_time(std::size_t queue, const Backlog& backlog) const {
  double work = backlog.residual_time + backlog.weight * (usual_work_ + 2 * switching_);
  for (std::size_t q = 0; q < queues_.size(); ++q) {
    if (!is_saturated(q)) work += queues_[q].service_mean * backlog.packets[q];
  }
  if (!is_one_limited_) return work / (1 - load_);
  return (work + switching_ * backlog.packets[queue]) /
         (1 - load_ - queues_[queue].rate * switching_);
}

double PacketEffect::added_wait(std::size_t queue, std::size_t joined,
                                const Backlog& backlog) const {
  Backlog with_the_packet = backlog;
  with_the_packet.residual_time += backlog.weight * queues_[joined].biased_service;
  const double time = drain_time(queue, with_the_packet);
  const double delayed_packets = backlog.packets[queue] + queues_[queue].rate * time;
  return delayed_packets * delay_by(joined) + (queue == joined ? time : 0);
}

}  // namespace sojourn::polling
