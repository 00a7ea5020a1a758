// On-off sources into a fluid buffer. An event is one source turning on or off; between two the
// content moves along a straight line, until it is stopped at 0 or at the top.
#include <algorithm>
#include <cmath>

#include "models/multiplexer/link.hpp"
#include "simulation/sampling/rate_tree.hpp"
#include "simulation/simulators.hpp"
#include "simulation/statistics/search.hpp"

namespace sojourn::multiplexer {
namespace {

using namespace simulation;

// The tallies. A lane is one capacity; all lanes see the same sources.
constexpr std::size_t arrived = 1;
constexpr std::size_t met_overflow(std::size_t lane) { return 2 + 3 * lane; }
constexpr std::size_t lost(std::size_t lane) { return 3 + 3 * lane; }
constexpr std::size_t content(std::size_t lane) { return 4 + 3 * lane; }

template <std::size_t Lanes>
struct Setting {
  Link link;

  std::array<double, Lanes> capacities;
};

template <std::size_t Lanes>
class BufferRun {
 public:
  BufferRun(std::shared_ptr<const Setting<Lanes>> setting, StreamKey key)
      : setting_(std::move(setting)), random_(key), clocks_(setting_->link.sources.size()) {
    const Link& link = setting_->link;
    for (const Source& source : link.sources) {
      Class& sources = classes_.emplace_back(
          Class{source.on_rate(), source.off_rate(), source.peak_rate, 1.0 * source.count});
      sources.on = std::floor(sources.count * source.utilization + random_.uniform());
      clocks_.set(classes_.size() - 1, sources.starts() + sources.ends());
    }
    // An overloaded buffer starts full, since a large one could take longer to fill than any run.
    for (std::size_t lane = 0; lane < Lanes; ++lane) {
      contents_[lane] = setting_->capacities[lane] < mean_rate(link) ? link.buffer : 0;
    }
  }

  void operator()(std::uint64_t events, std::span<double> tallies) {
    for (; events > 0; --events) {
      flow_for(random_.exponential() / clocks_.total(), tallies);
      const auto [k, lot] = clocks_.draw(random_.uniform());
      Class& sources = classes_[k];
      const int starts =
          static_cast<int>(lot < sources.starts()) | static_cast<int>(sources.on == 0);
      sources.on += 2 * starts - 1;
      clocks_.set(k, sources.starts() + sources.ends());
    }
  }

 private:
  struct Class {
    double on_rate;
    double off_rate;
    double peak_rate;
    double count;
    double on = 0;

    double starts() const { return (count - on) * on_rate; }
    double ends() const { return on * off_rate; }
  };

  void flow_for(double time, std::span<double> tallies) {
    double input = 0;
    for (const Class& sources : classes_) input += sources.on * sources.peak_rate;
    tallies[elapsed] += time;
    tallies[arrived] += time * input;
    const double buffer = setting_->link.buffer;
    for (std::size_t lane = 0; lane < Lanes; ++lane) {
      const double capacity = setting_->capacities[lane];
      const double rise = input - capacity;
      const double unstopped = contents_[lane] + rise * time;
      if (unstopped >= buffer && rise > 0 && !fills_exactly(input, capacity)) {
        const double time_full = std::max(0.0, time - (buffer - contents_[lane]) / rise);
        tallies[met_overflow(lane)] += time_full * input;
        tallies[lost(lane)] += time_full * rise;
      }
      contents_[lane] = std::min(std::max(unstopped, 0.0), buffer);
      tallies[content(lane)] += contents_[lane] * time;
    }
  }

  std::shared_ptr<const Setting<Lanes>> setting_;
  Random random_;
  RateTree clocks_;
  std::vector<Class> classes_;
  std::array<double, Lanes> contents_{};
};

/// The time in which a class forgets its state, or between two of its bursts or pauses.
double slowest_time_of(const Link& link) {
  double slowest = 0;
  for (const Source& source : link.sources) {
    if (source.count == 0) continue;
    const double cycle = 1 / source.on_rate() + 1 / source.off_rate();
    slowest = std::max({slowest, 1 / (source.on_rate() + source.off_rate()), cycle / source.count});
  }
  return slowest;
}

template <std::size_t Lanes>
System system_of(const Link& link, const std::array<double, Lanes>& capacities) {
  const auto classes = static_cast<double>(link.sources.size());
  System system{
      .tallies = met_overflow(Lanes),
      .event_cost = 35 + 6 * Lanes + 2 * classes + 10 * RateTree::depth(link.sources.size()),
      .slowest_time = slowest_time_of(link),
      .bytes = 72 * classes};
  system.start = starter<BufferRun<Lanes>>(Setting<Lanes>{link, capacities});
  return system;
}

/// Says whether the classes from `first` on can send at a rate between the two. In doubt, they can.
bool can_send_between(const Link& link, std::size_t first, double low, double high, int& tries) {
  if (low <= 0) return high >= 0;
  if (first == link.sources.size()) return false;
  const Source& source = link.sources[first];
  const double most = std::min<double>(source.count, std::floor(high / source.peak_rate));
  if (first + 1 == link.sources.size()) return most * source.peak_rate >= low;
  for (auto on = static_cast<std::int64_t>(most); on >= 0; --on) {
    const double rate = static_cast<double>(on) * source.peak_rate;
    if (--tries < 0) return true;
    if (can_send_between(link, first + 1, low - rate, high - rate, tries)) return true;
  }
  return false;
}

Search search_capacity(const Link& link, double loss_target) {
  const double mean = mean_rate(link);
  return {
      .measure = "capacity",
      .of = "link",
      .system = [link](const Grid& grid) { return system_of(link, grid); },
      .probability = [](const Totals& t, std::size_t k) { return t[met_overflow(k)] / t[arrived]; },
      .anchor = [](const Totals& t, std::size_t k) { return t[content(k)] / t[elapsed]; },
      .target = loss_target,
      // Below mean * (1 - target) the lost share alone is above the target.
      .near = 0.9 * mean * (1 - loss_target),
      .far = std::min(peak_rate(link), mean + 8 * rate_deviation(link)),
      // The overflow probability drops by a step at each rate that the sources can have.
      .may_jump =
          [link](double low, double high) {
            int tries = 10000;
            return can_send_between(link, 0, low * (1 - same_rate_tolerance),
                                    high * (1 + same_rate_tolerance), tries);
          }};
}

}  // namespace

MethodResult simulate(const Link& link, const SimulationOptions& simulation,
                      const SolveOptions& options) {
  const StreamKey key(simulation.seed);
  Design design;
  if (link.capacity && can_overflow(link, *link.capacity)) {
    const Statistic mean_content = ratio(content(0), elapsed);
    design.experiments.push_back(
        observe(system_of<1>(link, {*link.capacity}),
                {{"overflow_probability", "link", ratio(met_overflow(0), arrived), mean_content},
                 {"loss_fraction", "link", ratio(lost(0), arrived), mean_content}},
                key.child(0)));
  } else if (link.capacity) {
    for (const char* measure : {"overflow_probability", "loss_fraction"}) {
      design.known.push_back(certain(measure, "link", 0, "the link can carry every peak at once"));
    }
  }
  if (link.loss_target) {
    design.experiments.push_back(
        search_root(search_capacity(link, *link.loss_target), key.child(1)));
  }
  return run_experiments(std::move(design), simulation, options);
}

}  // namespace sojourn::multiplexer
