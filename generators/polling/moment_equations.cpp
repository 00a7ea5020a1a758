// A queue's wait follows from the first two moments of one interval: the time between its visits
// under exhaustive service, and between its polls under gated service. Every packet stands for the
// arrivals during its service, so the system is a branching process. Going back in time from the
// interval's end, each service and switch-over adds its own variance to that of the interval
// (Konheim, Levy and Srinivasan, "Descendant set: an efficient approach for the analysis of polling
// systems"). All terms are positive, and grow with every parameter.
#include <algorithm>

#include "engine/core/parallel.hpp"
#include "engine/core/rounding.hpp"
#include "generators/polling/closed_forms.hpp"
#include "generators/polling/methods.hpp"

namespace sojourn::polling {
namespace {

using Real = long double;

struct Span {
  Real mean;
  Real variance;
};

struct Station {
  Real rate;
  /// The mean number of packets ahead of one in its batch.
  Real ahead;
  Span service;
  Span switchover;

  Real load() const { return rate * service.mean; }
};

/// What the arrivals of a unit of time add to the interval.
struct Yield {
  Real mean = 0;
  Real variance = 0;

  Yield plus(const Station& station, Real worth) const {
    return {mean + station.rate * worth,
            variance + station.rate * (1 + 2 * station.ahead) * worth * worth};
  }

  Yield operator+(const Yield& other) const {
    return {mean + other.mean, variance + other.variance};
  }
  Real variance_over(const Span& span) const {
    return span.mean * variance + span.variance * mean * mean;
  }
};

/// The system with every parameter moved to one end of its uncertainty.
class Extreme {
 public:
  /// `side` is 1 or -1.
  Extreme(const System& system, int side)
      : is_gated_(system.discipline == Discipline::gated), side_(side) {
    const double moment_error = moment_error_of(system);
    // This covers the roundings of the sums below too, as changes of the parameters.
    const Real factor =
        1 +
        side * (moment_error + rounding_error<Real>(4 * static_cast<double>(system.queues.size())));
    const auto span_of = [&](const traffic::Duration& duration) {
      const Real mean = traffic::mean_of(duration);
      const Real scv = traffic::scv_of(duration);
      const Real error = scv == 0 ? 0 : 4 * moment_error * (1 + scv);
      return Span{mean * factor, (scv + side * error) * mean * mean};
    };
    Real load = 0;
    for (const Queue& queue : system.queues) {
      const traffic::BatchMap arrivals = traffic::batch_map_of(queue.arrivals);
      stations_.push_back({queue.rate() * factor, arrivals.more / arrivals.last * factor,
                           span_of(queue.service), span_of(queue.switchover)});
      load += stations_.back().load();
      cycle_ += stations_.back().switchover.mean;
    }
    cycle_ /= 1 - load;
  }

  bool is_stable() const { return cycle_ > 0; }

  Real wait(std::size_t queue, const Extreme& opposite, const SolveOptions& options) const {
    const Station& own = stations_[queue];
    // The mean of the interval is a factor in one term, and a divisor in the other.
    const Real share = is_gated_ ? 1 : 1 - opposite.stations_[queue].load();
    const Real opposite_share = is_gated_ ? 1 : 1 - own.load();
    const Real residual =
        (cycle_ * share + variance(queue, options) / (opposite.cycle_ * opposite_share)) / 2;
    const Real in_batch = own.ahead * own.service.mean;
    if (is_gated_) return (1 + own.load()) * residual + in_batch;
    const Real square = own.service.variance + own.service.mean * own.service.mean;
    return residual + (own.rate * square / 2 + in_batch) / (1 - own.load());
  }

 private:
  /// Takes `worths`, the mean that a packet at each queue adds to the interval, back through the
  /// cycle that starts with the poll of `queue`. Returns the variance that this cycle adds.
  Real go_back(std::size_t queue, std::vector<Real>& worths, bool is_in_interval) const {
    const std::size_t size = stations_.size();
    const auto at = [&](std::size_t place) { return (queue + place) % size; };
    std::vector<Yield> before(size + 1);
    for (std::size_t place = 0; place < size; ++place) {
      before[place + 1] = before[place].plus(stations_[at(place)], worths[at(place)]);
    }
    Yield after;
    Real variance = 0;
    for (std::size_t place = size; place-- > 0;) {
      const Station& station = stations_[at(place)];
      Real& worth = worths[at(place)];
      const Yield moving = before[place + 1] + after + Yield{is_in_interval ? 1.0L : 0.0L};
      const Yield others = before[place] + after + Yield{is_in_interval && place > 0 ? 1.0L : 0.0L};
      worth = station.service.mean * (is_gated_ ? moving.mean : others.mean / (1 - station.load()));
      const Yield serving = is_gated_ ? moving : others.plus(station, worth);
      variance += moving.variance_over(station.switchover) +
                  station.rate * cycle_ * serving.variance_over(station.service);
      after = after.plus(station, worth);
    }
    return variance;
  }

  /// If one cycle scales every worth by between two factors, so does each earlier one. That holds
  /// the rest of the sum between two geometric series.
  Real variance(std::size_t queue, const SolveOptions& options) const {
    std::vector<Real> worths(stations_.size());
    Real sum = go_back(queue, worths, true);
    constexpr int most_cycles = 100000;
    for (int cycles = 0;; ++cycles) {
      options.check_time();
      const std::vector<Real> later = worths;
      const Real added = go_back(queue, worths, false);
      sum += added;
      if (added == 0) return sum;
      Real least = 1;
      Real most = 0;
      for (std::size_t i = 0; i < worths.size(); ++i) {
        if (worths[i] == 0 && later[i] == 0) continue;
        least = std::min(least, worths[i] / later[i]);
        most = std::max(most, worths[i] / later[i]);
      }
      const auto rest = [&](Real ratio) {
        return ratio < 1 ? added * ratio * ratio / (1 - ratio * ratio)
                         : std::numeric_limits<Real>::infinity();
      };
      const bool has_settled = most - least < 64 * unit_roundoff<Real>;
      if (rest(most) - rest(least) < unit_roundoff<> * sum || has_settled ||
          cycles == most_cycles) {
        return sum + rest(side_ > 0 ? most : least);
      }
    }
  }

  bool is_gated_;
  int side_;
  std::vector<Station> stations_;
  Real cycle_ = 0;
};

}  // namespace

bool has_moment_equations(const System& system) {
  return system.discipline != Discipline::one_limited &&
         std::ranges::all_of(system.queues, traffic::has_poisson_batches, &Queue::arrivals);
}

std::vector<BoundedValue> waits_by_moments(const System& system, const SolveOptions& options) {
  const Extreme low(system, -1);
  const Extreme high(system, 1);
  std::vector<BoundedValue> waits(system.queues.size());
  if (!high.is_stable()) return waits;
  for_each_task(waits.size(), [&](std::size_t queue) {
    const Real least = low.wait(queue, high, options);
    const Real most = high.wait(queue, low, options);
    const auto middle = static_cast<double>((least + most) / 2);
    waits[queue] = {middle,
                    rounded_up(static_cast<double>(most - least) / 2) + middle * rounding_error(8),
                    BoundKind::proved};
  });
  return waits;
}

}  // namespace sojourn::polling
