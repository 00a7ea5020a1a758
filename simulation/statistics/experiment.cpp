#include "simulation/statistics/experiment.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/forecast_text.hpp"

namespace sojourn::simulation {
namespace {

class Observation : public Experiment {
 public:
  Observation(System system, std::vector<Measure> measures, StreamKey key)
      : data_(std::move(system), key), measures_(std::move(measures)) {
    for (const Measure& measure : measures_) readings.push_back({measure.measure, measure.of});
  }

  Replications& data() override { return data_; }

  void review(double /*precision*/) override {
    for (std::size_t m = 0; m < measures_.size(); ++m) {
      readings[m].interval = interval_of(data_, measures_[m].value, measures_[m].anchor);
    }
  }

 private:
  Replications data_;
  std::vector<Measure> measures_;
};

/// These are the reasons for which an experiment ends.
enum class Stop { not_yet, precise, budget, hopeless, too_costly, time, memory };

struct Job {
  Experiment* experiment;
  double events = 0;
  double work = 0;
  Stop stop = Stop::not_yet;
};

class Schedule {
 public:
  Schedule(const Design& design, const SimulationOptions& simulation, const SolveOptions& options)
      : simulation_(simulation), options_(options) {
    for (const auto& experiment : design.experiments) {
      if (wanted_readings(*experiment).empty()) continue;
      const double bytes = experiment->data().bytes();
      const bool fits = bytes_ + bytes <= options.memory_left();
      bytes_ += fits ? bytes : 0;
      bytes_needed_ += bytes;
      jobs_.push_back(
          {.experiment = experiment.get(), .stop = fits ? Stop::not_yet : Stop::memory});
    }
  }

  void run() {
    const Clock::time_point start = Clock::now();
    const auto turn = [](const Job& job) { return std::pair(job.stop, job.work); };
    while (!jobs_.empty()) {
      Job& job = *std::ranges::min_element(jobs_, {}, turn);
      if (job.stop != Stop::not_yet) break;
      job.stop = advance(job);
    }
    seconds_taken_ = seconds_since(start);
  }

  void add_estimates(std::vector<Estimate>& estimates) const {
    for (const Job& job : jobs_) {
      for (const Reading* reading : wanted_readings(*job.experiment)) {
        estimates.push_back(estimate_of(*reading, job));
      }
    }
  }

  SolveSummary summary(const std::vector<Estimate>& estimates) const {
    SolveSummary summary{.outcome = Outcome::solved,
                         .method = "independent replications",
                         .choice = fmt::format("seed {}", simulation_.seed),
                         .message = "",
                         .iterations = static_cast<std::size_t>(events_)};
    const auto missed = std::ranges::find_if(estimates, &Estimate::missed_limit);
    if (missed == estimates.end()) return summary;
    summary.message = missed->note;
    summary.outcome = Outcome::tolerance_missed;
    for (const Job& job : jobs_) {
      if (job.stop == Stop::time) summary.outcome = Outcome::out_of_time;
      if (job.stop == Stop::memory) summary.outcome = Outcome::out_of_memory;
    }
    return summary;
  }

 private:
  /// Without a time limit, a precision that would take this many budgets is given up.
  static constexpr double most_budgets = 1000;

  std::vector<const Reading*> wanted_readings(const Experiment& experiment) const {
    std::vector<const Reading*> wanted;
    for (const Reading& reading : experiment.readings) {
      if (simulation_.wants(reading.measure, reading.of)) wanted.push_back(&reading);
    }
    return wanted;
  }

  /// Estimates the factor by which the runs must grow.
  double growth_needed(const Interval& interval) const {
    // A half-width says little of how far off runs are that have not settled.
    if (interval.verdict == Verdict::unsettled) return 100;
    const double ratio = interval.half_width / (simulation_.target() * std::abs(interval.value));
    return std::isnan(ratio) ? std::numeric_limits<double>::infinity() : ratio * ratio;
  }

  bool is_worth_going_on(const Job& job) const {
    if (options_.deadline) return true;
    return std::ranges::any_of(wanted_readings(*job.experiment), [&](const Reading* reading) {
      return !reading->interval.meets(simulation_.target()) &&
             job.work * growth_needed(reading->interval) <= most_budgets * simulation_.budget;
    });
  }

  Stop advance(Job& job) {
    Replications& data = job.experiment->data();
    const double events = data.next_events();
    const double work = events * data.system().event_cost;
    if (job.events == 0 && work > simulation_.budget) return Stop::too_costly;
    if (!simulation_.precision && work_ + work > simulation_.budget) return Stop::budget;
    if (job.work + work > simulation_.budget && !is_worth_going_on(job)) return Stop::hopeless;
    if (!data.grow(options_)) return Stop::time;
    job.events += events;
    job.work += work;
    events_ += events;
    work_ += work;
    job.experiment->review(simulation_.target());

    const std::vector<const Reading*> wanted = wanted_readings(*job.experiment);
    const auto precise = std::ranges::count_if(wanted, [&](const Reading* reading) {
      return reading->interval.meets(simulation_.target());
    });
    options_.report(fmt::format("{:.2e} events, {} of {} values within {:g}%", events_, precise,
                                wanted.size(), 100 * simulation_.target()));
    return precise == std::ssize(wanted) ? Stop::precise : Stop::not_yet;
  }

  std::string cause_of(Stop stop) const {
    if (stop == Stop::time) return options_.stop_reason();
    if (stop == Stop::budget) return "the default number of events was used up";
    if (stop == Stop::hopeless) return "the precision would take too long to reach";
    if (stop == Stop::too_costly) {
      return "even the shortest runs would take too long: the model is huge, or its phases change "
             "far more often than anything arrives";
    }
    return options_.lack_of_memory("the simulation", bytes_needed_).what();
  }

  static std::string lack_of(const Interval& interval, double events) {
    const std::string hint = std::isfinite(interval.value) && interval.value != 0
                                 ? fmt::format(" (they suggest about {:.2g})", interval.value)
                                 : "";
    if (interval.verdict == Verdict::unsettled) {
      return fmt::format("the runs had not settled after {:.2g} events{}", events, hint);
    }
    if (interval.value == 0) return fmt::format("never seen in {:.2g} events", events);
    return fmt::format("too rare for an interval: hardly seen in {:.2g} events{}", events, hint);
  }

  /// Says what a run would need to settle, or to reach the precision. Unless the clock has ended
  /// the run, it is told from the nominal work, so that the note is the same on every machine.
  std::string remedy_for(const Interval& interval, const Job& job) const {
    constexpr double work_in_a_second = 2e9;  // nanoseconds, on two cores
    const double growth =
        interval.is_settled() ? growth_needed(interval) : interval.growth_to_settle;
    if (!std::isfinite(growth) || options_.is_interrupted()) return "";
    const double spent =
        std::max(work_ / work_in_a_second, job.stop == Stop::time ? seconds_taken_ : 0);
    const double seconds = spent * (1 + (growth - 1) * job.work / work_);
    const std::string option = time_limit_option(seconds);
    std::string need = fmt::format("; it needs {} {:.2g} events, which take {}",
                                   interval.is_settled() ? "about" : "at least about",
                                   growth * job.events, format_duration(seconds));
    if (option.empty()) return need;
    return fmt::format("{}; pass --precision {:g} and {} or more", need, simulation_.target(),
                       option);
  }

  Estimate estimate_of(const Reading& reading, const Job& job) const {
    const Interval& interval = reading.interval;
    Estimate estimate{.measure = reading.measure, .of = reading.of};
    if (interval.is_settled()) {
      estimate.value = interval.value;
      estimate.bound = ErrorBound{interval.half_width, BoundKind::confidence};
    }
    if (interval.meets(simulation_.target())) return estimate;
    estimate.note = cause_of(job.stop);
    if (interval.is_settled()) {
      estimate.note += fmt::format("; the half-width is above {:g}%", 100 * simulation_.target());
    } else if (job.events > 0) {
      estimate.note = fmt::format("{}; {}", lack_of(interval, job.events), estimate.note);
    }
    // Without --precision a wide interval and a rare event are answers. An unsettled run is none.
    estimate.missed_limit = job.stop != Stop::budget || interval.verdict == Verdict::unsettled;
    if (estimate.missed_limit && job.events > 0 && interval.verdict != Verdict::rare) {
      estimate.note += remedy_for(interval, job);
    }
    return estimate;
  }

  const SimulationOptions& simulation_;
  const SolveOptions& options_;
  std::vector<Job> jobs_;
  double events_ = 0;
  double work_ = 0;
  double seconds_taken_ = 0;
  double bytes_ = 0;
  double bytes_needed_ = 0;
};

}  // namespace

std::unique_ptr<Experiment> observe(System system, std::vector<Measure> measures, StreamKey key) {
  return std::make_unique<Observation>(std::move(system), std::move(measures), key);
}

Estimate certain(std::string measure, std::string of, double value, std::string reason) {
  return {std::move(measure), std::move(of), value, ErrorBound{0, BoundKind::proved},
          std::move(reason)};
}

MethodResult run_experiments(Design design, const SimulationOptions& simulation,
                             const SolveOptions& options) {
  const Clock::time_point start = Clock::now();
  Schedule schedule(design, simulation, options);
  schedule.run();
  MethodResult result;
  schedule.add_estimates(result.estimates);
  for (Estimate& estimate : design.known) {
    if (!simulation.wants(estimate.measure, estimate.of)) continue;
    result.estimates.push_back(std::move(estimate));
  }
  result.solves.push_back({"model", schedule.summary(result.estimates)});
  result.solves.back().summary.seconds = seconds_since(start);
  return result;
}

}  // namespace sojourn::simulation
