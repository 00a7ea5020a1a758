// The port, from the end of one packet's service to the end of the next.
#include <algorithm>
#include <utility>

#include "models/priority/port.hpp"
#include "simulation/sampling/source.hpp"
#include "simulation/simulators.hpp"
#include "simulation/statistics/experiment.hpp"

namespace sojourn::priority {
namespace {

using namespace simulation;

// The tallies.
constexpr std::size_t sent(std::size_t k) { return 1 + 3 * k; }
constexpr std::size_t waiting_time(std::size_t k) { return 2 + 3 * k; }
constexpr std::size_t time_in_port(std::size_t k) { return 3 + 3 * k; }

struct Sender {
  Source source;
  double error_probability;
};

class PortRun {
 public:
  PortRun(std::shared_ptr<const std::vector<Sender>> senders, StreamKey key)
      : random_(key), senders_(std::move(senders)) {
    for (const Sender& sender : *senders_) oldest_.emplace_back(sender.source, random_);
  }

  void operator()(std::uint64_t events, std::span<double> tallies) {
    for (; events > 0; --events) {
      auto packet =
          std::ranges::find_if(oldest_, [&](const OldestPacket& p) { return p.arrival <= now_; });
      if (packet == oldest_.end()) {
        packet = std::ranges::min_element(oldest_, {}, &OldestPacket::arrival);
        restart_clock_at(packet->arrival, tallies);
      }
      send(packet - oldest_.begin(), tallies);
    }
    restart_clock_at(now_, tallies);
  }

 private:
  void send(std::size_t k, std::span<double> tallies) {
    const auto& [source, error_probability] = (*senders_)[k];
    tallies[sent(k)] += 1;
    tallies[waiting_time(k)] += now_ - oldest_[k].arrival;
    do {
      now_ += source.service.draw(random_);
    } while (error_probability > 0 && random_.uniform() < error_probability);
    tallies[time_in_port(k)] += now_ - oldest_[k].arrival;
    oldest_[k].leave(source, random_);
  }

  /// Keeps short services from being lost in the rounding of long pauses.
  void restart_clock_at(double time, std::span<double> tallies) {
    tallies[elapsed] += time;
    now_ = 0;
    for (OldestPacket& packet : oldest_) packet.arrival -= time;
  }

  Random random_;
  std::shared_ptr<const std::vector<Sender>> senders_;
  std::vector<OldestPacket> oldest_;
  double now_ = 0;
};

System system_of(const Port& port) {
  const auto classes = static_cast<double>(port.classes.size());
  System system{.tallies = sent(port.classes.size()),
                .event_cost = 25 + 2 * classes,
                .bytes = classes * sizeof(OldestPacket)};
  double rate = 0;
  for (const PacketClass& packets : port.classes) rate += packets.rate();
  std::vector<Sender> senders;
  for (const PacketClass& packets : port.classes) {
    const Source source(packets.arrivals, packets.service, rate);
    const double moves = source.arrivals.moves_per_arrival() +
                         (0.5 + source.service.moves_per_draw()) / (1 - packets.error_probability);
    system.event_cost += 6 * moves * packets.rate() / rate;
    system.slowest_time = std::max(system.slowest_time, source.slowest_time);
    senders.push_back({source, packets.error_probability});
  }
  system.start = starter<PortRun>(std::move(senders));
  return system;
}

}  // namespace

MethodResult simulate(const Port& port, const SimulationOptions& simulation,
                      const SolveOptions& options) {
  Design design;
  std::vector<Measure> measures;
  for (std::size_t k = 0; k < port.classes.size(); ++k) {
    const std::string& name = port.classes[k].name;
    measures.push_back({"number_mean", name, ratio(time_in_port(k), elapsed)});
    measures.push_back({"delay_mean", name, ratio(time_in_port(k), sent(k))});
    measures.push_back({"wait_mean", name, ratio(waiting_time(k), sent(k))});
    if (port.classes[k].delay_target) {
      design.known.push_back({"max_burst", name, {}, {}, "it is not simulated"});
    }
  }
  design.experiments.push_back(
      observe(system_of(port), std::move(measures), StreamKey(simulation.seed)));
  return run_experiments(std::move(design), simulation, options);
}

}  // namespace sojourn::priority
