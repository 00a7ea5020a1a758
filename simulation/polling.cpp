// The server's walk, from one service to the next. While all queues are empty it skips whole
// cycles.
#include <algorithm>
#include <utility>

#include "models/polling/system.hpp"
#include "simulation/sampling/round_sampler.hpp"
#include "simulation/sampling/source.hpp"
#include "simulation/simulators.hpp"
#include "simulation/statistics/experiment.hpp"

namespace sojourn::polling {
namespace {

using namespace simulation;

// The tallies.
constexpr std::size_t cycles = 1;
constexpr std::size_t served(std::size_t i) { return 2 + 2 * i; }
constexpr std::size_t waited(std::size_t i) { return 3 + 2 * i; }

struct Tour {
  Discipline discipline;
  std::vector<Source> sources;
  std::vector<DurationSampler> switchovers;
  RoundSampler empty_cycles;
};

class ServerRun {
 public:
  ServerRun(std::shared_ptr<const Tour> tour, StreamKey key)
      : random_(key), tour_(std::move(tour)) {
    for (const Source& source : tour_->sources) oldest_.emplace_back(source, random_);
  }

  void operator()(std::uint64_t events, std::span<double> tallies) {
    tallies_ = tallies;
    for (; events > 0; --events) {
      if (!visit_goes_on()) walk_to_a_packet();
      serve();
    }
    move_origin_to(now_);
  }

 private:
  bool visit_goes_on() const {
    if (tour_->discipline == Discipline::one_limited) return false;
    return oldest_[at_].arrival <= (tour_->discipline == Discipline::gated ? gate_ : now_);
  }

  void walk_to_a_packet() {
    if (!walk(oldest_.size())) {
      skip_empty_cycles();
      while (!walk(oldest_.size())) continue;
    }
    gate_ = now_;
  }

  /// Returns whether it found a packet within that many steps.
  bool walk(std::size_t steps) {
    // These are copies, for the compiler cannot tell that no tally is one of the members.
    double now = now_;
    std::size_t at = at_;
    bool found = false;
    for (; steps > 0 && !found; --steps) {
      now += tour_->switchovers[at].draw(random_);
      if (++at == oldest_.size()) {
        at = 0;
        tallies_[cycles] += 1;
      }
      found = oldest_[at].arrival <= now;
    }
    now_ = now;
    at_ = at;
    return found;
  }

  void skip_empty_cycles() {
    const double next = std::ranges::min(oldest_, {}, &OldestPacket::arrival).arrival;
    if (next <= now_) return;
    // Near the origin even the tiniest switch-over moves the clock.
    move_origin_to(next);
    double gap = -now_;
    tallies_[cycles] += tour_->empty_cycles.skip(gap, random_);
    now_ = -gap;
  }

  void serve() {
    const Source& source = tour_->sources[at_];
    tallies_[served(at_)] += 1;
    tallies_[waited(at_)] += now_ - oldest_[at_].arrival;
    now_ += source.service.draw(random_);
    oldest_[at_].leave(source, random_);
  }

  void move_origin_to(double origin) {
    tallies_[elapsed] += origin;
    now_ -= origin;
    gate_ -= origin;
    for (OldestPacket& packet : oldest_) packet.arrival -= origin;
  }

  Random random_;
  std::shared_ptr<const Tour> tour_;
  std::vector<OldestPacket> oldest_;
  std::size_t at_ = 0;
  double now_ = 0;
  /// The visit began at this time.
  double gate_ = 0;
  std::span<double> tallies_;
};

/// The switch-overs that are drawn for each packet, at most. Nearly every empty spell ends with the
/// arrival of one.
double steps_per_packet(const System& polled, const RoundSampler& empty_cycles, double rate) {
  const auto queues = static_cast<double>(polled.queues.size());
  const double all = queues / (rate * polled.cycle_mean());
  return std::min(
      all, queues * (2 - polled.load()) + (1 - polled.load()) * empty_cycles.draws_for(1 / rate));
}

simulation::System system_of(const System& polled) {
  std::vector<traffic::Duration> switchovers;
  switchovers.reserve(polled.queues.size());
  for (const Queue& queue : polled.queues) switchovers.push_back(queue.switchover);
  Tour tour{.discipline = polled.discipline, .empty_cycles = RoundSampler(switchovers)};
  simulation::System system{
      .tallies = served(polled.queues.size()),
      .bytes = static_cast<double>(polled.queues.size() * sizeof(OldestPacket))};
  const double cycle = polled.cycle_mean();
  double rate = 0;
  for (const Queue& queue : polled.queues) rate += queue.rate();
  double moves = 0;
  double step_cost = 0;
  for (const Queue& queue : polled.queues) {
    const Source& source = tour.sources.emplace_back(queue.arrivals, queue.service, rate);
    const DurationSampler& switchover = tour.switchovers.emplace_back(queue.switchover);
    const double scv = traffic::scv_of(queue.switchover);
    system.slowest_time = std::max({system.slowest_time, source.slowest_time, (1 + scv) * cycle});
    moves += queue.rate() * (source.arrivals.moves_per_arrival() + source.service.moves_per_draw());
    step_cost += (2 + 3 * switchover.moves_per_draw()) / static_cast<double>(polled.queues.size());
  }
  system.event_cost =
      15 + 5 * moves / rate + step_cost * steps_per_packet(polled, tour.empty_cycles, rate);
  system.start = starter<ServerRun>(std::move(tour));
  return system;
}

}  // namespace

MethodResult simulate(const System& system, const SimulationOptions& simulation,
                      const SolveOptions& options) {
  std::vector<Measure> measures;
  for (std::size_t i = 0; i < system.queues.size(); ++i) {
    const Queue& queue = system.queues[i];
    const Statistic wait = ratio(waited(i), served(i));
    measures.push_back({"wait_mean", queue.name, wait});
    measures.push_back({"number_mean", queue.name,
                        [wait, rate = queue.rate(), load = queue.load()](const Totals& totals) {
                          return rate * wait(totals) + load;
                        }});
  }
  measures.push_back({"cycle_mean", "server", ratio(elapsed, cycles)});
  Design design;
  design.experiments.push_back(
      observe(system_of(system), std::move(measures), StreamKey(simulation.seed)));
  return run_experiments(std::move(design), simulation, options);
}

}  // namespace sojourn::polling
