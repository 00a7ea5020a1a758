// An event is a packet that comes to a station, or that a switch has carried. A queue knows at once
// when a packet will leave it. A switch plans its way to the next packet, and changes the plan if
// another comes to a buffer on that way in time.
#include "simulation/packet_network/runs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/core/errors.hpp"
#include "simulation/packet_network/timers.hpp"
#include "simulation/sampling/round_sampler.hpp"
#include "simulation/sampling/samplers.hpp"
#include "simulation/statistics/replications.hpp"

namespace sojourn::packet_network {
namespace {

using namespace simulation;

class LengthSampler {
 public:
  explicit LengthSampler(const Length& length) {
    if (const auto* table = std::get_if<SizeTable>(&length)) {
      sizes_ = table->sizes;
      for (std::uint32_t k = 0; k < sizes_.size(); ++k) shares_.add(k, table->shares[k]);
    } else {
      distribution_.emplace(std::get<traffic::Duration>(length));
    }
  }

  double draw(Random& random) const {
    return distribution_ ? distribution_->draw(random) : sizes_[shares_.draw(random)];
  }

  double moves_per_draw() const { return distribution_ ? distribution_->moves_per_draw() : 1; }

 private:
  std::optional<DurationSampler> distribution_;
  std::vector<double> sizes_;
  Lottery shares_;
};

struct FlowSetting {
  ArrivalSampler arrivals;
  LengthSampler lengths;
  double mean_length;
  std::size_t first_hop;
};

/// The routes' hops lie in one list.
struct HopSetting {
  std::size_t flow;
  std::size_t station;
  std::optional<std::size_t> polled_by;
  double time_of_a_bit;
  bool is_last;
};

struct SwitchSetting {
  std::size_t first_buffer;
  std::size_t buffers;
  DurationSampler switchover;
  RoundSampler empty_cycles;
};

struct NetworkSetting {
  bool keeps_lengths = false;
  std::size_t stations = 0;
  std::vector<FlowSetting> flows;
  std::vector<HopSetting> hops;
  std::vector<SwitchSetting> switches;
  /// The clock is set back to 0 when it passes this, so that the shortest services keep 8 digits.
  double horizon = Timers::off;
  double most_packets = 0;
};

struct Packet {
  /// This is the time at which the packet will leave a queue, or at which it came to a buffer.
  double time;
  double length;
  double deviation;
  std::size_t hop;
};

/// First in, first out, on a ring. Unlike a deque, it allocates nothing once it is wide enough.
class PacketLine {
 public:
  bool empty() const { return first_ == end_; }
  bool is_full() const { return end_ - first_ == ring_.size(); }
  const Packet& front() const { return ring_[first_ & (ring_.size() - 1)]; }
  void pop() { ++first_; }
  /// It must not be full.
  void push(const Packet& packet) { ring_[end_++ & (ring_.size() - 1)] = packet; }

  /// Doubles a full line, and returns the number of places added.
  std::size_t widen() {
    const std::size_t size = ring_.size();
    ring_.resize(2 * size);
    std::copy_n(ring_.data(), size, ring_.data() + size);
    return size;
  }

  void move_earlier(double shift) {
    for (std::size_t k = first_; k < end_; ++k) ring_[k & (ring_.size() - 1)].time -= shift;
  }

 private:
  std::vector<Packet> ring_ = std::vector<Packet>(2);
  std::size_t first_ = 0;
  std::size_t end_ = 0;
};

class NetworkRun {
 public:
  NetworkRun(std::shared_ptr<const NetworkSetting> setting, StreamKey key)
      : random_(key),
        setting_(std::move(setting)),
        timers_(setting_->flows.size() + setting_->stations),
        stations_(setting_->stations),
        servers_(setting_->switches.size()) {
    for (const FlowSetting& flow : setting_->flows) {
      phases_.push_back(flow.arrivals.first_phase(random_));
      timers_.set(phases_.size() - 1, flow.arrivals.next_gap(phases_.back(), random_));
    }
  }

  /// The loop is flattened, so that a packet stays in registers on its way.
  [[gnu::flatten]] void operator()(std::uint64_t events, std::span<double> tallies) {
    tallies_ = tallies;
    tallies_[elapsed] -= now_;
    for (; events > 0; --events) step();
    tallies_[elapsed] += now_;
  }

 private:
  struct StationState {
    PacketLine line;
    /// This is the time at which a queue will have done its work, or a buffer is to be polled.
    double due = 0;
  };

  /// Buffers are counted within the switch.
  struct ServerState {
    std::size_t packets = 0;
    /// The plan polls the buffers from `first` to `target`, and serves that one.
    std::size_t first = 0;
    std::size_t target = 0;
    double idle_since = 0;
  };

  /// The flows' timers come first, so that a whole batch arrives before anything else happens. A
  /// switch has the timer of its first buffer.
  std::size_t timer_of(std::size_t station) const { return phases_.size() + station; }

  void step() {
    now_ = timers_.next_time();
    if (now_ > setting_->horizon) [[unlikely]] {
      reset_clock();
    }
    if (timers_.next() < phases_.size()) return emit(timers_.next());
    const std::size_t station = timers_.next() - phases_.size();
    if (const std::size_t s = switch_at_[station]; s < servers_.size()) return leave_switch(s);
    PacketLine& line = stations_[station].line;
    const Packet packet = line.front();
    line.pop();
    timers_.set(timer_of(station), line.empty() ? Timers::off : line.front().time);
    move_on(packet);
  }

  void emit(std::size_t f) {
    const FlowSetting& flow = setting_->flows[f];
    timers_.set(f, now_ + flow.arrivals.next_gap(phases_[f], random_));
    enter_queue({.length = flow.lengths.draw(random_), .deviation = 0, .hop = flow.first_hop});
  }

  void move_on(Packet packet) {
    const HopSetting& hop = setting_->hops[++packet.hop];
    if (!setting_->keeps_lengths) packet.length = setting_->flows[hop.flow].lengths.draw(random_);
    if (hop.polled_by) return enter_buffer(*hop.polled_by, hop.station, packet);
    enter_queue(packet);
  }

  double service_of(const Packet& packet) const {
    return packet.length * setting_->hops[packet.hop].time_of_a_bit;
  }

  void enter_queue(Packet packet) {
    const HopSetting& hop = setting_->hops[packet.hop];
    StationState& queue = stations_[hop.station];
    const double start = std::max(now_, queue.due);
    queue.due = start + service_of(packet);
    // A packet that comes just as another leaves must not wait for a rounding error.
    const double wait = start - now_;
    record(packet, wait > 1e-15 * setting_->horizon ? wait : 0);
    if (hop.is_last) return;
    packet.time = queue.due;
    if (queue.line.empty()) timers_.set(timer_of(hop.station), packet.time);
    hold(queue.line, packet);
  }

  void enter_buffer(std::size_t s, std::size_t station, Packet packet) {
    const SwitchSetting& bus = setting_->switches[s];
    ServerState& server = servers_[s];
    packet.time = now_;
    hold(stations_[station].line, packet);
    if (++server.packets == 1) return wake(s);
    const auto turn_of = [&](std::size_t buffer) {
      return buffer + (buffer < server.first ? bus.buffers : 0);
    };
    const std::size_t buffer = station - bus.first_buffer;
    if (turn_of(buffer) < turn_of(server.target) && stations_[station].due >= now_) aim(s, buffer);
  }

  /// Finds the first poll from now on of a server that has had nothing to do.
  void wake(std::size_t s) {
    const SwitchSetting& bus = setting_->switches[s];
    double behind = now_ - servers_[s].idle_since;
    bus.empty_cycles.skip(behind, random_);
    std::size_t buffer = servers_[s].target;
    do {
      behind -= bus.switchover.draw(random_);
      if (++buffer == bus.buffers) buffer = 0;
    } while (behind > 0);
    plan(s, buffer, now_ - behind);
  }

  /// `first`, which may be one cycle on, is polled at `time`.
  void plan(std::size_t s, std::size_t first, double time) {
    const SwitchSetting& bus = setting_->switches[s];
    std::size_t buffer = first < bus.buffers ? first : first - bus.buffers;
    servers_[s].first = buffer;
    while (true) {
      StationState& polled = stations_[bus.first_buffer + buffer];
      polled.due = time;
      if (!polled.line.empty()) return aim(s, buffer);
      time += bus.switchover.draw(random_);
      if (++buffer == bus.buffers) buffer = 0;
    }
  }

  void aim(std::size_t s, std::size_t buffer) {
    const std::size_t first_buffer = setting_->switches[s].first_buffer;
    const StationState& target = stations_[first_buffer + buffer];
    servers_[s].target = buffer;
    timers_.set(timer_of(first_buffer), target.due + service_of(target.line.front()));
  }

  void leave_switch(std::size_t s) {
    const SwitchSetting& bus = setting_->switches[s];
    ServerState& server = servers_[s];
    StationState& served = stations_[bus.first_buffer + server.target];
    Packet packet = served.line.front();
    served.line.pop();
    record(packet, served.due - packet.time);
    if (--server.packets > 0) {
      plan(s, server.target + 1, now_ + bus.switchover.draw(random_));
    } else {
      server.idle_since = now_;
      timers_.set(timer_of(bus.first_buffer), Timers::off);
    }
    if (!setting_->hops[packet.hop].is_last) move_on(packet);
  }

  void record(Packet& packet, double wait) {
    const HopSetting& hop = setting_->hops[packet.hop];
    double* const station = &tallies_[first_tally_of(hop.station)];
    station[tally::packets] += 1;
    station[tally::waits] += wait;
    station[tally::services] += service_of(packet);
    packet.deviation +=
        wait + (packet.length - setting_->flows[hop.flow].mean_length) * hop.time_of_a_bit;
    if (!hop.is_last) return;
    double* const flow = &tallies_[first_tally_of(setting_->stations + hop.flow)];
    flow[tally::packets] += 1;
    flow[tally::deviations] += packet.deviation;
    flow[tally::squared_deviations] += packet.deviation * packet.deviation;
  }

  void hold(PacketLine& line, const Packet& packet) {
    if (line.is_full()) [[unlikely]] {
      widen(line);
    }
    line.push(packet);
  }

  [[gnu::noinline]] void widen(PacketLine& line) {
    places_ += static_cast<double>(line.widen());
    if (places_ <= setting_->most_packets) return;
    throw LimitError(
        Outcome::out_of_memory,
        fmt::format(
            "the simulation ran out of memory with room for {:.2g} waiting packets in one run; the "
            "bursts are that large, or the routes' loops make the network unstable",
            places_ / 2));
  }

  [[gnu::noinline]] void reset_clock() {
    tallies_[elapsed] += now_;
    timers_.move_earlier(now_);
    for (StationState& station : stations_) {
      station.due -= now_;
      station.line.move_earlier(now_);
    }
    for (ServerState& server : servers_) server.idle_since -= now_;
    now_ = 0;
  }

  std::vector<std::size_t> switches_by_timer() const {
    std::vector<std::size_t> switches(setting_->stations, setting_->switches.size());
    for (std::size_t s = 0; s < setting_->switches.size(); ++s) {
      switches[setting_->switches[s].first_buffer] = s;
    }
    return switches;
  }

  Random random_;
  std::shared_ptr<const NetworkSetting> setting_;
  Timers timers_;
  std::vector<Phase> phases_;
  std::vector<StationState> stations_;
  std::vector<ServerState> servers_;
  /// For each station, the switch that has its timer, or else the number of switches.
  std::vector<std::size_t> switch_at_ = switches_by_timer();
  double now_ = 0;
  double places_ = 0;
  std::span<double> tallies_;
};

/// These count the events and the random draws in a unit of simulated time.
struct EventRates {
  double events = 0;
  double draws = 0;
};

void add_flows(const Network& network, NetworkSetting& setting, EventRates& rates) {
  for (const Flow& flow : network.flows) {
    const FlowSetting& added = setting.flows.emplace_back(
        FlowSetting{ArrivalSampler(flow.arrivals), LengthSampler(flow.length), flow.mean_length(),
                    setting.hops.size()});
    for (const std::size_t j : flow.route) {
      const Station& station = network.stations[j];
      setting.hops.push_back(
          {setting.flows.size() - 1, j, station.polled_by, 1 / station.bit_rate});
    }
    setting.hops.back().is_last = true;
    const auto hops = static_cast<double>(flow.route.size());
    const double draws = added.lengths.moves_per_draw() * (network.keeps_lengths ? 1 : hops);
    rates.events += flow.rate() * hops;
    rates.draws += flow.rate() * (added.arrivals.moves_per_arrival() + draws);
  }
}

constexpr double services_in_horizon = 1e8;

void add_switches(const Network& network, const std::vector<Offered>& offered,
                  NetworkSetting& setting, EventRates& rates) {
  for (const Switch& bus : network.switches) {
    const SwitchSetting& added = setting.switches.emplace_back(
        SwitchSetting{bus.buffers.front(), bus.buffers.size(), DurationSampler(bus.switchover),
                      RoundSampler(std::vector(bus.buffers.size(), bus.switchover))});
    const Offered all = offered_to_switch(bus, offered);
    if (all.rate == 0) continue;
    const double switchovers = added.empty_cycles.draws_for((1 - all.load) / all.rate) +
                               static_cast<double>(added.buffers) / 2;
    rates.draws += all.rate * switchovers * std::max(0.3, added.switchover.moves_per_draw());
    // The switch-overs need their digits only where they make up the wait.
    const double wait = std::max(bus.cycle_switchover(), all.load * all.load / all.rate);
    setting.horizon = std::min(setting.horizon, services_in_horizon * wait);
  }
}

}  // namespace

System runs_of(const Network& network, double max_memory) {
  // A ring that is widened needs its old place too.
  const double room = std::min(max_memory, 4e9) / (2 * Replications::runs * sizeof(Packet));
  NetworkSetting setting{.keeps_lengths = network.keeps_lengths,
                         .stations = network.stations.size(),
                         .most_packets = room};
  const std::vector<Offered> offered = offered_to_stations(network);
  for (const auto& [rate, load] : offered) {
    if (rate > 0) setting.horizon = std::min(setting.horizon, services_in_horizon * load / rate);
  }
  EventRates rates;
  add_flows(network, setting, rates);
  add_switches(network, offered, setting, rates);

  const std::size_t parts = network.stations.size() + network.flows.size();
  const auto size = static_cast<double>(parts);
  const double resets = std::min(1.0, 1 / (setting.horizon * rates.events));
  System system{.tallies = first_tally_of(parts), .bytes = 300 * size};
  system.event_cost =
      45 + 10 * std::log2(size) + 8 * rates.draws / rates.events + 5 * size * resets;
  system.start = starter<NetworkRun>(std::move(setting));
  return system;
}

}  // namespace sojourn::packet_network
