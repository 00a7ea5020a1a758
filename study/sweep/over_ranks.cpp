// Deals the points of a sweep out to the ranks of a communicator, a round at a time.
#include <algorithm>
#include <mutex>

#include "study/run/resources.hpp"
#include "study/sweep/packing.hpp"
#include "study/sweep/schedule.hpp"

namespace sojourn {
namespace {

class Rounds {
 public:
  Rounds(const Sweep& sweep, const SolveOptions& options, const OnEnd& on_end)
      : sweep_(sweep), communicator_(sweep.communicator), options_(options), on_end_(on_end) {}

  void run() {
    while (ended_ < sweep_.points.size()) {
      const Clock::time_point start = Clock::now();
      std::vector<PointResults> round;
      std::vector<std::size_t> too_large;
      try {
        round = run_apart(plan_round(), too_large);
      } catch (const LimitError& limit) {
        return give_up(options_.is_interrupted() ? options_.stop_reason() : limit.what());
      }
      // Ranks wait for each other at the end of a round, which counts for less in a long one.
      constexpr double long_round = 2;
      if (seconds_since(start) < long_round) round_size_ = 2 * round.size();
      for (std::size_t p = 0; p < round.size(); ++p) {
        if (std::ranges::binary_search(too_large, p))
          round[p] = run_together(sweep_.points[ended_].point);
        take(std::move(round[p]));
      }
      options_.report(progress_of_sweep(ended_, sweep_.points.size(), start_, options_));
    }
  }

 private:
  /// The root holds all the rows, so it says how many more points fit. Throws LimitError if
  /// none does.
  std::size_t plan_round() {
    std::size_t count = std::max(round_size_, communicator_.size() * available_threads());
    count = std::min(count, sweep_.points.size() - ended_);
    communicator_.together("planning a round of a sweep", [&] {
      communicator_.check_time(options_);
      while (count > 1 && !sweep_.budget.reason_against(2 * count).empty()) count /= 2;
      count = communicator_.gather(count).front();
      const std::string reason = communicator_.text_of(0, sweep_.budget.reason_against(count));
      if (!reason.empty()) throw LimitError(Outcome::out_of_time, reason);
      // Every rank must leave the root the time to print.
      const Footprint held = sweep_.budget.held();
      sweep_.budget.reset({held.bytes, communicator_.gather(held.rows).front()});
    });
    return count;
  }

  /// Runs the next points, of which each rank takes every n-th. Only the root gets their results.
  std::vector<PointResults> run_apart(std::size_t count, std::vector<std::size_t>& too_large) {
    std::vector<std::vector<char>> parcels(communicator_.size());
    {
      const std::string bytes = pack(run_own(count, too_large));
      parcels.front().assign(bytes.begin(), bytes.end());
    }
    communicator_.together("the results of a round of a sweep", [&] {
      parcels = communicator_.exchange(std::move(parcels));
      too_large = communicator_.concatenate(too_large);
    });
    std::ranges::sort(too_large);
    std::vector<PointResults> round(count);
    for (std::size_t rank = 0; communicator_.is_root() && rank < communicator_.size(); ++rank) {
      const std::vector<char> parcel = std::move(parcels[rank]);
      std::vector<PointResults> theirs = unpack({parcel.data(), parcel.size()});
      for (std::size_t k = 0; k < theirs.size(); ++k) {
        round[rank + k * communicator_.size()] = std::move(theirs[k]);
      }
    }
    return round;
  }

  /// Adds to `too_large` the positions in the round of the points that need all ranks' memory.
  std::vector<PointResults> run_own(std::size_t count, std::vector<std::size_t>& too_large) {
    std::vector<PointResults> own;
    for (std::size_t p = communicator_.rank(); p < count; p += communicator_.size()) {
      own.push_back({sweep_.points[ended_ + p].point});
    }
    std::mutex guard;
    const PointWork work = [&](const Point& point, const SolveOptions& share,
                               const MethodRunner& runner) {
      return sweep_.work(point, share, [&](const Method& method, const SolveOptions& limits) {
        MethodRun run = runner(method, limits);
        if (!options_.is_distributed() || method.name != exact_name || !run.ran_out_of_memory())
          return run;
        const auto is_this = [&](const PointResults& other) { return &other.point == &point; };
        const std::size_t k = std::ranges::find_if(own, is_this) - own.begin();
        const std::scoped_lock lock(guard);
        too_large.push_back(communicator_.rank() + k * communicator_.size());
        // A LimitError would let the simulation stand in, but this ends the point.
        throw std::runtime_error("the chain needs the memory of all ranks");
      });
    };
    SolveOptions alone = options_.for_a_side_task();
    alone.on_progress = nullptr;
    const Footprint before = sweep_.budget.held();
    run_points(own, work, sweep_.budget, alone, [](PointResults& point) {
      point.has_lost_views = point.results.views.distributions || point.results.views.network;
    });
    sweep_.budget.reset(before);
    return own;
  }

  PointResults run_together(const Point& point) {
    const Footprint before = sweep_.budget.held();
    PointResults together{point};
    settle_point(together, options_, [&] {
      // With one budget, all ranks make the same choices.
      communicator_.together("a shared point",
                             [&] { sweep_.budget.reset(communicator_.gather(before).front()); });
      return sweep_.work(point, options_, run_method);
    });
    sweep_.budget.reset(before);
    return together;
  }

  void take(PointResults results) {
    PointResults& point = sweep_.points[ended_++];
    if (!communicator_.is_root()) return;
    results.point = std::move(point.point);
    point = std::move(results);
    sweep_.budget.add(footprint_of(point.results));
    if (point.has_run) sweep_.budget.note_point(point.results);
    on_end_(point);
  }

  void give_up(std::string_view reason) {
    while (ended_ < sweep_.points.size()) take({.note = std::string(reason)});
  }

  const Sweep& sweep_;
  const Communicator& communicator_;
  const SolveOptions& options_;
  const OnEnd& on_end_;
  const Clock::time_point start_ = Clock::now();
  std::size_t ended_ = 0;
  std::size_t round_size_ = 0;
};

}  // namespace

void run_sweep(const Sweep& sweep, const SolveOptions& options, const OnEnd& on_end) {
  if (sweep.communicator.size() > 1) return Rounds(sweep, options, on_end).run();
  run_points(sweep.points, sweep.work, sweep.budget, options.for_a_side_task(), on_end);
}

}  // namespace sojourn
