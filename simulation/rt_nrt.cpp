// Calls and transfers in one cell, event by event. Each arrival process has the time of its next
// call; all that is exponential takes part in one race, which starts afresh after every event.
#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "models/rt_nrt/cell.hpp"
#include "simulation/sampling/samplers.hpp"
#include "simulation/simulators.hpp"
#include "simulation/statistics/experiment.hpp"

namespace sojourn::rt_nrt {
namespace {

using namespace simulation;

// The tallies.
constexpr std::size_t transfer_area = 1;
constexpr std::size_t time_full = 2;
constexpr std::size_t time_open = 3;
constexpr std::size_t offered(std::size_t k) { return 4 + 2 * k; }
constexpr std::size_t lost(std::size_t k) { return 5 + 2 * k; }

constexpr double never = std::numeric_limits<double>::infinity();

struct Setting {
  Cell cell;
  /// Each class has a sampler, unless its input is overflow.
  std::vector<std::optional<ArrivalSampler>> samplers;
};

/// The small cells of one class, each with its own calls.
class SmallCells {
 public:
  SmallCells() = default;
  explicit SmallCells(const CallClass& calls)
      : arrival_rate_(calls.overflow()->cells * calls.overflow()->rate),
        end_rate_(1 / calls.mean_holding),
        room_(calls.room_in_a_small_cell()),
        held_(calls.overflow()->cells) {}

  double rate() const { return arrival_rate_ + static_cast<double>(cell_of_.size()) * end_rate_; }

  /// A call arrives or ends, by a lot below `rate`. Returns whether one overflows.
  bool move(double lot, Random& random) {
    const bool arrives = lot < arrival_rate_ || cell_of_.empty();
    const auto choices = static_cast<double>(arrives ? held_.size() : cell_of_.size());
    const auto chosen = static_cast<std::uint32_t>(random.uniform() * choices);
    if (!arrives) {
      --held_[cell_of_[chosen]];
      cell_of_[chosen] = cell_of_.back();
      cell_of_.pop_back();
    } else if (held_[chosen] == room_) {
      return true;
    } else {
      ++held_[chosen];
      cell_of_.push_back(chosen);
    }
    return false;
  }

 private:
  double arrival_rate_ = 0;
  double end_rate_ = 0;
  std::uint32_t room_ = 0;
  std::vector<std::uint32_t> held_;
  /// This gives the small cell of each call in progress.
  std::vector<std::uint32_t> cell_of_;
};

class CellRun {
 public:
  CellRun(std::shared_ptr<const Setting> setting, StreamKey key)
      : random_(key), setting_(std::move(setting)), service_rate_(cell().transfer_rate(0)) {
    for (std::size_t k = 0; k < cell().rt.size(); ++k) {
      Class& calls = classes_.emplace_back(Class{.end_rate = 1 / cell().rt[k].mean_holding});
      if (const auto& sampler = setting_->samplers[k]) {
        calls.phase = sampler->first_phase(random_);
        calls.until_call = sampler->next_gap(calls.phase, random_);
      } else {
        calls.small_cells = SmallCells(cell().rt[k]);
      }
    }
  }

  void operator()(std::uint64_t events, std::span<double> tallies) {
    tallies_ = tallies;
    for (; events > 0; --events) step();
  }

 private:
  struct Class {
    double end_rate = 0;
    double calls = 0;
    double until_call = never;
    Phase phase = 0;
    SmallCells small_cells;
    /// The rate of ending calls and of all that happens in the small cells.
    double rate() const { return calls * end_rate + small_cells.rate(); }
  };

  const Cell& cell() const { return setting_->cell; }
  bool is_full() const { return std::cmp_equal(transfers_, cell().nrt.max_calls); }

  void step() {
    const double starts = is_full() ? 0 : cell().nrt.rate;
    const double transfer_rates = starts + (transfers_ > 0 ? service_rate_ : 0);
    double total = transfer_rates;
    std::size_t due = 0;
    for (std::size_t k = 0; k < classes_.size(); ++k) {
      total += classes_[k].rate();
      if (classes_[k].until_call < classes_[due].until_call) due = k;
    }
    const double race = random_.exponential() / total;
    if (classes_[due].until_call <= race) {
      wait(classes_[due].until_call);
      classes_[due].until_call =
          setting_->samplers[due].value().next_gap(classes_[due].phase, random_);
      return offer(due);
    }
    wait(race);
    const double lot = random_.uniform() * total;
    if (lot >= transfer_rates) return call_event(lot - transfer_rates);
    transfers_ += 2 * static_cast<int>(lot < starts) - 1;
  }

  void wait(double time) {
    tallies_[elapsed] += time;
    tallies_[transfer_area] += time * static_cast<double>(transfers_);
    tallies_[is_full() ? time_full : time_open] += time;
    for (Class& calls : classes_) calls.until_call -= time;
  }

  /// A lot that rounding has left beyond the last class picks nothing.
  void call_event(double lot) {
    for (std::size_t k = 0; k < classes_.size(); ++k) {
      Class& calls = classes_[k];
      const double ends = calls.calls * calls.end_rate;
      if (lot < ends) return add_calls(k, -1);
      if (lot < calls.rate()) {
        if (calls.small_cells.move(lot - ends, random_)) offer(k);
        return;
      }
      lot -= calls.rate();
    }
  }

  void offer(std::size_t k) {
    tallies_[offered(k)] += 1;
    if (used_ + cell().rt[k].channels <= cell().rt_channels) return add_calls(k, 1);
    tallies_[lost(k)] += 1;
  }

  void add_calls(std::size_t k, double change) {
    classes_[k].calls += change;
    used_ += change * cell().rt[k].channels;
    service_rate_ = cell().transfer_rate(used_);
  }

  Random random_;
  std::shared_ptr<const Setting> setting_;
  std::vector<Class> classes_;
  /// The channels that calls hold.
  double used_ = 0;
  std::int64_t transfers_ = 0;
  /// However the transfers share the capacity, their sizes are exponential, so one ends this fast.
  double service_rate_;
  std::span<double> tallies_;
};

System system_of(const Cell& cell) {
  Setting setting{cell};
  System system{.tallies = offered(cell.rt.size())};
  double event_rate = cell.nrt.rate;
  double move_rate = 0;
  for (const CallClass& calls : cell.rt) {
    double rate = 0;
    double cycle = 0;
    if (const Overflow* overflow = calls.overflow()) {
      setting.samplers.emplace_back();
      rate = overflow->cells * overflow->rate;
      cycle = 1 / rate;
      const double calls_held =
          std::min<double>(calls.room_in_a_small_cell(), 1 + overflow->rate * calls.mean_holding);
      system.bytes += 4.0 * overflow->cells * (1 + 2 * calls_held);
    } else {
      const auto& arrivals = std::get<traffic::Arrivals>(calls.arrivals);
      const ArrivalSampler sampler(arrivals);
      rate = traffic::mean_rate_of(arrivals);
      cycle = traffic::slowest_cycle_of(arrivals);
      move_rate += rate * sampler.moves_per_arrival();
      setting.samplers.emplace_back(sampler);
    }
    event_rate += rate;
    // A class too faint to hold channels for a noticeable share of the time slows nothing down.
    if (rate * calls.mean_holding < 1e-6) continue;
    system.slowest_time = std::max({system.slowest_time, cycle, calls.mean_holding});
  }
  system.event_cost = 60 + 10 * static_cast<double>(cell.rt.size()) + 20 * move_rate / event_rate;
  system.start = starter<CellRun>(std::move(setting));
  return system;
}

}  // namespace

MethodResult simulate(const Cell& cell, const SimulationOptions& simulation,
                      const SolveOptions& options) {
  std::vector<Measure> measures;
  measures.reserve(cell.rt.size() + 3);
  for (std::size_t k = 0; k < cell.rt.size(); ++k) {
    measures.push_back({"rt_blocking", cell.rt[k].name, ratio(lost(k), offered(k))});
  }
  const Statistic number = ratio(transfer_area, elapsed);
  measures.push_back({"nrt_blocking", "nrt", ratio(time_full, elapsed), number});
  measures.push_back({"nrt_number", "nrt", number});
  measures.push_back({"nrt_delay", "nrt", [rate = cell.nrt.rate](const Totals& totals) {
                        return totals[transfer_area] / (rate * totals[time_open]);
                      }});
  Design design;
  design.experiments.push_back(
      observe(system_of(cell), std::move(measures), StreamKey(simulation.seed)));
  return run_experiments(std::move(design), simulation, options);
}

}  // namespace sojourn::rt_nrt
