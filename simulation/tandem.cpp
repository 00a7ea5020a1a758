// Packets through queues in a row, by Lindley's recursion: a packet starts its service at a queue
// once it has left the one before and its predecessor has left this one. An event is one packet.
#include <algorithm>
#include <bit>
#include <cstring>
#include <type_traits>
#include <utility>

#include "engine/core/vector_width.hpp"
#include "models/tandem/path.hpp"
#include "simulation/sampling/samplers.hpp"
#include "simulation/sampling/vectors.hpp"
#include "simulation/simulators.hpp"
#include "simulation/statistics/search.hpp"

namespace sojourn::tandem {
namespace {

using namespace simulation;

// The tallies. A lane is one service rate; all lanes see the same arrivals and packet sizes.
constexpr std::size_t packets = 1;
constexpr std::size_t beyond(std::size_t point) { return 2 + point; }
constexpr std::size_t delays(std::size_t lane) { return beyond(grid_points) + lane; }
constexpr std::size_t squared_gaps(std::size_t queue, std::size_t lane, std::size_t lanes) {
  return delays(lanes * (queue + 1) + lane);
}

/// A setting has either one service rate with a grid of delays, or a grid of rates with one delay.
template <std::size_t Lanes>
struct Setting {
  std::shared_ptr<const ArrivalSampler> arrivals;
  std::size_t queues = 0;
  std::array<double, Lanes> mean_services{};
  Grid delays{};
  /// If this is set, `beyond` counts the packets within the delay instead, for they are the fewer.
  bool counts_quick = false;
};

template <std::size_t Lanes>
class PathRun {
 public:
  PathRun(std::shared_ptr<const Setting<Lanes>> setting, StreamKey key)
      : setting_(std::move(setting)),
        random_(key),
        phase_(setting_->arrivals->first_phase(random_)),
        queues_(setting_->queues) {}

  void operator()(std::uint64_t events, std::span<double> tallies) {
    events += events % together;
    Sums sums;
    run_vectorised([&]<std::size_t Width>() { send<Width>(events, sums); });
    const auto count = static_cast<double>(events);
    tallies[elapsed] += sums.time;
    tallies[packets] += count;
    for (std::size_t k = 0; k < grid_points; ++k) {
      tallies[beyond(k)] += setting_->counts_quick ? count - sums.late[k] : sums.late[k];
    }
    for (std::size_t lane = 0; lane < Lanes; ++lane) {
      tallies[delays(lane)] += sums.delays[lane];
      for (std::size_t q = 0; q < queues_.size(); ++q) {
        tallies[squared_gaps(q, lane, Lanes)] += std::exchange(queues_[q].squared_gaps[lane], 0);
      }
    }
  }

 private:
  using Values = std::array<double, Lanes>;
  /// Packets go in pairs, so that the processor has work while one waits for its last result.
  static constexpr std::size_t together = 2;

  struct alignas(sizeof(Values)) Queue {
    /// The last packet's age when it left. Ages, unlike clock times, keep their digits for ever.
    Values last_age{};
    Values squared_gaps{};
  };

  struct Sums {
    double time = 0;
    Values delays{};
    Grid late{};
  };

  template <std::size_t Width>
  void send(std::uint64_t events, Sums& sums) {
    using Reals = typename Vectors<Width>::Reals;
    using Ages = std::conditional_t<Lanes == 1, double, Reals>;
    constexpr std::size_t width = std::min(Lanes, Width);
    // These are local, so that the compiler can keep them in registers.
    const auto mean_services =
        std::bit_cast<std::array<Ages, Lanes / width>>(setting_->mean_services);
    const auto limits = std::bit_cast<std::array<Reals, grid_points / Width>>(setting_->delays);
    std::array<Reals, grid_points / Width> late{};
    std::array<Ages, Lanes / width> delays{};
    double time = 0;
    for (; events > 0; events -= together) {
      std::array<double, together> gaps{};
      for (double& gap : gaps) time += gap = setting_->arrivals->next_gap(phase_, random_);
      const double* const sizes = random_.exponentials(together * queues_.size()).data();
      for (std::size_t part = 0; part < Lanes / width; ++part) {
        std::array<Ages, together> ages{};
        pass(part * width, gaps, sizes, mean_services[part], ages);
        for (const Ages& age : ages) {
          delays[part] += age;
          // With one lane an age meets every limit, and else each lane meets its own.
          for (std::size_t k = part; k < (Lanes == 1 ? late.size() : part + 1); ++k) {
            late[k] = age > limits[k] ? late[k] + 1 : late[k];
          }
        }
      }
    }
    sums = {time, std::bit_cast<Values>(delays), std::bit_cast<Grid>(late)};
  }

  /// Takes some packets through all queues, in the lanes from `lane` on.
  template <class Ages>
  void pass(std::size_t lane, const std::array<double, together>& gaps, const double* sizes,
            const Ages& mean_service, std::array<Ages, together>& ages) {
    for (Queue& queue : queues_) {
      Ages last_age;
      Ages squared_gaps;
      std::memcpy(&last_age, &queue.last_age[lane], sizeof(Ages));
      std::memcpy(&squared_gaps, &queue.squared_gaps[lane], sizeof(Ages));
      for (std::size_t k = 0; k < together; ++k) {
        const Ages free_at = last_age - gaps[k];
        ages[k] = (free_at > ages[k] ? free_at : ages[k]) + *sizes++ * mean_service;
        squared_gaps += (ages[k] - free_at) * (ages[k] - free_at);
        last_age = ages[k];
      }
      std::memcpy(&queue.last_age[lane], &last_age, sizeof(Ages));
      std::memcpy(&queue.squared_gaps[lane], &squared_gaps, sizeof(Ages));
    }
  }

  std::shared_ptr<const Setting<Lanes>> setting_;
  Random random_;
  Phase phase_;
  std::vector<Queue> queues_;
};

/// The search for the x at which the share `percentile` of the packets is in time. `place` puts a
/// grid of x into the setting.
template <std::size_t Lanes, class Place>
Search search_for(const char* measure, const Path& path, const Place& place) {
  const Setting<Lanes> blank{.arrivals = std::make_shared<const ArrivalSampler>(path.arrivals),
                             .queues = path.queues,
                             .counts_quick = path.percentile < 0.5};
  const System outline{.tallies = squared_gaps(path.queues, 0, Lanes),
                       .event_cost = 5 + 20 * blank.arrivals->moves_per_arrival() +
                                     (Lanes == 1 ? 8.0 : 11.0) * path.queues,
                       .slowest_time = traffic::slowest_cycle_of(path.arrivals),
                       .bytes = (16.0 * Lanes + 64) * path.queues};
  return {
      .measure = measure,
      .of = "path",
      .system =
          [=](const Grid& grid) {
            Setting<Lanes> setting = blank;
            place(grid, setting);
            System system = outline;
            system.start = starter<PathRun<Lanes>>(setting);
            return system;
          },
      .probability = [](const Totals& t, std::size_t k) { return t[beyond(k)] / t[packets]; },
      .anchor = [](const Totals& t, std::size_t k) { return t[delays(k % Lanes)] / t[packets]; },
      .target = std::min(path.percentile, 1 - path.percentile),
      .rising = blank.counts_quick};
}

/// The gaps between departures add up to the elapsed time, but for the ends of a run.
double departure_scv(const Totals& totals, std::size_t squares) {
  return totals[squares] / totals[elapsed] * (totals[packets] / totals[elapsed]) - 1;
}

Search search_percentile(const Path& path, double service_rate) {
  Search search =
      search_for<1>("delay_percentile", path, [=](const Grid& grid, Setting<1>& setting) {
        setting.mean_services = {1 / service_rate};
        setting.delays = grid;
      });
  const double poisson_delay = path.queues / (service_rate - traffic::mean_rate_of(path.arrivals));
  search.near = poisson_delay / 4;
  search.far = poisson_delay * 32;
  const Statistic mean_delay = ratio(delays(0), packets);
  search.others.push_back({"delay_mean", "path", mean_delay});
  for (std::size_t q = 0; q < path.queues; ++q) {
    search.others.push_back(
        {"departure_scv", queue_name(q),
         [q](const Totals& totals) { return departure_scv(totals, squared_gaps(q, 0, 1)); },
         mean_delay});
  }
  return search;
}

Search search_bandwidth(const Path& path, double delay_target) {
  Search search = search_for<grid_points>(
      "bandwidth", path, [=](const Grid& grid, Setting<grid_points>& setting) {
        std::ranges::transform(grid, setting.mean_services.begin(), [](double r) { return 1 / r; });
        setting.delays.fill(delay_target);
      });
  search.floor = traffic::mean_rate_of(path.arrivals);
  search.near = path.queues / delay_target / 2;
  search.far = search.near * 128;
  if (path.service_rate) return search;
  for (std::size_t q = 0; q < path.queues; ++q) {
    search.at_root.push_back(
        {"departure_scv", queue_name(q), [q](const Totals& totals, std::size_t lane) {
           return departure_scv(totals, squared_gaps(q, lane, grid_points));
         }});
  }
  return search;
}

}  // namespace

MethodResult simulate(const Path& path, const SimulationOptions& simulation,
                      const SolveOptions& options) {
  const StreamKey key(simulation.seed);
  Design design;
  if (path.service_rate) {
    design.experiments.push_back(
        search_root(search_percentile(path, *path.service_rate), key.child(0)));
  }
  if (path.delay_target) {
    design.experiments.push_back(
        search_root(search_bandwidth(path, *path.delay_target), key.child(1)));
  }
  return run_experiments(std::move(design), simulation, options);
}

}  // namespace sojourn::tandem
