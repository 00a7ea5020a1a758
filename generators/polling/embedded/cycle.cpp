#include "generators/polling/embedded/cycle.hpp"

#include <algorithm>
#include <cmath>

namespace sojourn::polling {
namespace {

QueueLattice lattice_of(const System& system, const TruncationLevels& levels,
                        const std::vector<std::size_t>& order) {
  std::vector<Axis> axes;
  axes.reserve(order.size());
  for (const std::size_t queue : order) {
    // A queue that is never empty needs no phases.
    const traffic::Arrivals arrivals = levels[queue] == 0
                                           ? traffic::Poisson{system.queues[queue].rate()}
                                           : system.queues[queue].arrivals;
    axes.push_back({traffic::batch_map_of(arrivals), levels[queue]});
  }
  return QueueLattice(std::move(axes));
}

void clear(Vector& values) {
  for_each_entry(values.size(), [&](std::size_t i) { values[i] = 0; });
}

double size_of(const Vector& values) {
  return sum_entries(values.size(), [&](std::size_t i) { return std::abs(values[i]); });
}

}  // namespace

Cycle::Cycle(const System& system, const TruncationLevels& levels,
             const std::vector<std::size_t>& order, const SolveOptions& options)
    : discipline_(system.discipline),
      options_(&options),
      lattice_(lattice_of(system, levels, order)),
      workspace_(lattice_) {
  const auto is_fixed = [](const Queue& queue) {
    return std::holds_alternative<traffic::Deterministic>(queue.switchover);
  };
  double fixed_time = 0;
  for (const Queue& queue : system.queues) {
    if (is_fixed(queue)) fixed_time += traffic::mean_of(queue.switchover);
  }
  for (std::size_t q = 0; q < system.queues.size(); ++q) {
    const Queue& queue = system.queues[q];
    const Axis& axis = lattice_.axes()[std::ranges::find(order, q) - order.begin()];
    Stop& stop = stops_.emplace_back(Stop{q, &axis, FixedTime(lattice_, axis, fixed_time, options),
                                          Elapse(lattice_, queue.service, options)});
    if (!is_fixed(queue)) stop.switchover.emplace(lattice_, queue.switchover, options);
  }
}

void Cycle::apply(const Vector& from, Vector& to, CycleRecord* record) const {
  ++applications_;
  Vector polled = workspace_.take();
  for (const Stop& stop : stops_) {
    const Vector& left = stop.queue == 0 ? from : to;
    stop.fixed_switchovers.apply(left, polled);
    if (record != nullptr) {
      record->add_waiting_within(stop.fixed_switchovers, left);
      record->add_refusals_within(stop.fixed_switchovers, polled);
    }
    if (stop.axis->level == 0) {
      std::swap(polled, to);
      stop.service.apply(to, workspace_, record);
    } else if (discipline_ == Discipline::one_limited) {
      serve_one(stop, polled, to, record);
    } else if (discipline_ == Discipline::exhaustive) {
      serve_all(stop, polled, to, record);
    } else {
      serve_gated(stop, polled, to, record);
    }
    if (stop.switchover) stop.switchover->apply(to, workspace_, record);
  }
  workspace_.give_back(std::move(polled));
}

void Cycle::multiply_left(const Vector& x, double shift, Vector& y) const {
  apply(x, y);
  if (shift != 1) for_each_entry(x.size(), [&](std::size_t i) { y[i] += (shift - 1) * x[i]; });
}

/// Besides those that `values` counts, `gated` packets wait.
void Cycle::serve(const Stop& stop, Vector& values, std::size_t gated, CycleRecord* record) const {
  options_->check_time();
  if (record != nullptr) record->begin_service(stop.queue, values, gated);
  stop.service.apply(values, workspace_, record);
  if (record != nullptr) record->end_service();
}

void Cycle::serve_one(const Stop& stop, const Vector& polled, Vector& left,
                      CycleRecord* record) const {
  lattice_.lower(*stop.axis, polled, left);
  serve(stop, left, 0, record);
  lattice_.add_emptied(*stop.axis, 0, polled, left);
}

void Cycle::serve_all(const Stop& stop, Vector& polled, Vector& left, CycleRecord* record) const {
  clear(left);
  Vector served = workspace_.take();
  std::optional<double> first_size;
  while (true) {
    lattice_.add_emptied(*stop.axis, 0, polled, left);
    lattice_.lower(*stop.axis, polled, served);
    const double size = size_of(served);
    if (!first_size) first_size = size;
    if (!(size > unit_roundoff<> * *first_size)) break;
    serve(stop, served, 0, record);
    std::swap(polled, served);
  }
  // What is left of the visit is less than a rounding, but may be in a very long burst.
  if (record != nullptr) record->add_misplaced(served);
  workspace_.give_back(std::move(served));
}

/// Horner's scheme: the states with k packets at the gate join when k services remain.
void Cycle::serve_gated(const Stop& stop, const Vector& polled, Vector& left,
                        CycleRecord* record) const {
  clear(left);
  for (std::size_t gated = stop.axis->level; gated > 0; --gated) {
    lattice_.add_emptied(*stop.axis, gated, polled, left);
    serve(stop, left, gated - 1, record);
  }
  lattice_.add_emptied(*stop.axis, 0, polled, left);
}

}  // namespace sojourn::polling
