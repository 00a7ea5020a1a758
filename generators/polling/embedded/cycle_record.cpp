#include "generators/polling/embedded/cycle_record.hpp"

#include <algorithm>
#include <cmath>

namespace sojourn::polling {

CycleRecord::CycleRecord(const QueueLattice& lattice, const System& system,
                         const PacketEffect& effect, const std::vector<std::size_t>& order)
    : lattice_(&lattice),
      effect_(&effect),
      order_(order),
      services_(order.size()),
      waiting_(order.size()),
      refused_(order.size(), Backlog(order.size())),
      misplaced_(refused_) {
  for (std::size_t a = 0; a < order_.size(); ++a) {
    const Axis& axis = lattice.axes()[a];
    const PhaseEquation phases(system.queues[order_[a]].arrivals);
    AxisRates& rates = rates_.emplace_back(
        AxisRates{phases.packet_rates(), phases.after_arrival(effect.arrivals(order_[a]).offsets)});
    for (std::size_t count = 0; count <= axis.level; ++count) {
      rates.refused_share.push_back(std::pow(axis.arrivals.more, axis.level - count));
    }
  }
}

template <class Use>
void CycleRecord::for_each_row(const Vector& values, const Use& use) const {
  const std::size_t length = lattice_->row_length();
  for (std::size_t row = 0; row < values.size(); row += length) {
    double mass = 0;
    double counts = 0;
    // From the far end, so that small terms are not lost. Each tail sum adds one to its counts.
    for (std::size_t count = length; count-- > 0;) {
      counts += mass;
      mass += values[row + count];
    }
    use(row, mass, counts);
  }
}

double CycleRecord::waiting_in(std::size_t axis, std::size_t row, double mass,
                               double counts) const {
  const std::size_t packets =
      lattice_->axes()[axis].count_in(row) + (order_[axis] == gated_.queue ? gated_.packets : 0);
  return static_cast<double>(packets) * mass + (axis + 1 == order_.size() ? counts : 0);
}

void CycleRecord::describe_row(std::size_t row, Backlog& backlog) const {
  for (std::size_t a = 0; a < order_.size(); ++a) {
    const Axis& axis = lattice_->axes()[a];
    backlog.packets[order_[a]] = static_cast<double>(axis.count_in(row)) +
                                 effect_->arrivals(order_[a]).offsets[axis.phase_in(row)];
  }
}

void CycleRecord::begin_service(std::size_t queue, const Vector& values, std::size_t gated) {
  gated_ = {queue, gated};
  for_each_row(values, [&](std::size_t, double mass, double) { services_[queue] += mass; });
}

/// The mean time spent in a state is what leaves it, over the rate.
void CycleRecord::add_phase(const Vector& leaving, double rate, double residual) {
  for_each_row(leaving, [&](std::size_t row, double mass, double counts) {
    for (std::size_t axis = 0; axis < order_.size(); ++axis) {
      waiting_[order_[axis]] += waiting_in(axis, row, mass, counts) / rate;
    }
  });
  for (std::size_t a = 0; a < order_.size(); ++a) {
    std::vector<double> refused = rates_[a].packets;
    for (double& packets : refused) packets /= rate;
    add_refusals(leaving, a, refused, false, residual);
  }
}

void CycleRecord::add_waiting_within(const FixedTime& time, const Vector& before) {
  const std::size_t axis = lattice_->number_of(time.axis());
  for_each_row(before, [&](std::size_t row, double mass, double counts) {
    waiting_[order_[axis]] += waiting_in(axis, row, mass, counts) * time.time() +
                              mass * time.waiting_of_arrivals()[time.axis().phase_in(row)];
  });
}

/// Counts only rise within the time, so a refusal leaves its state at the truncation level. What
/// was refused is at most the rest of the batch that filled the queue, and all the arrivals of a
/// whole time.
void CycleRecord::add_refusals_within(const FixedTime& time, const Vector& after) {
  const Axis& axis = time.axis();
  const std::size_t a = lattice_->number_of(axis);
  const GainBound& bound = effect_->arrivals(order_[a]);
  const double arrivals = std::min(std::ranges::max(rates_[a].packets) * time.time(),
                                   bound.rate * time.time() + std::ranges::max(bound.offsets));
  const double rest_of_a_batch = time.time() > 0 ? axis.arrivals.more / axis.arrivals.last : 0;
  add_refusals(after, a, std::vector(axis.phases(), arrivals + rest_of_a_batch), true, time.time());
}

void CycleRecord::add_refusals(const Vector& values, std::size_t a,
                               const std::vector<double>& refused, bool is_full, double residual) {
  const std::size_t queue = order_[a];
  if (effect_->is_saturated(queue)) return;
  const Axis& axis = lattice_->axes()[a];
  const std::vector<double>& shares = rates_[a].refused_share;
  const std::size_t least_count = axis.arrivals.has_batches() && !is_full ? 0 : axis.level;
  const bool is_along_rows = a + 1 == order_.size();
  const std::size_t length = lattice_->row_length();
  // A refused packet also meets the others of its batch.
  const double own_packets =
      static_cast<double>(axis.level) + 2 * axis.arrivals.more / axis.arrivals.last;
  Backlog met(order_.size());
  met.weight = 1;
  met.residual_time = residual;
  for (std::size_t row = 0; row < values.size(); row += length) {
    if (!is_along_rows && axis.count_in(row) < least_count) continue;
    double mass = 0;
    double counts = 0;
    for (std::size_t count = is_along_rows ? least_count : 0; count < length; ++count) {
      const double entry = std::abs(values[row + count]) * (is_along_rows ? shares[count] : 1);
      mass += entry;
      counts += entry * static_cast<double>(count);
    }
    if (mass == 0) continue;
    const std::size_t phase = axis.phase_in(row);
    describe_row(row, met);
    met.packets[order_.back()] += counts / mass;
    met.packets[queue] = own_packets + std::max(effect_->arrivals(queue).offsets[phase],
                                                rates_[a].promised_after[phase]);
    met.packets[gated_.queue] += static_cast<double>(gated_.packets);
    refused_[queue].add(met,
                        mass * refused[phase] * (is_along_rows ? 1 : shares[axis.count_in(row)]));
  }
}

/// A state differs from an empty one by its packets, those that its phases promise included. If
/// they are added one by one, each meets half of the others on average.
void CycleRecord::add_misplaced(const Vector& values) {
  const std::size_t last = order_.back();
  const std::size_t length = lattice_->row_length();
  Backlog first(order_.size());
  for (std::size_t row = 0; row < values.size(); row += length) {
    // The moments of the count along the row.
    double mass = 0;
    double counts = 0;
    double squares = 0;
    for (std::size_t count = 0; count < length; ++count) {
      const double entry = std::abs(values[row + count]);
      mass += entry;
      counts += entry * static_cast<double>(count);
      squares += entry * static_cast<double>(count * count);
    }
    misplaced_probability_ += mass;
    describe_row(row, first);
    for (std::size_t a = 0; a < order_.size(); ++a) {
      const Axis& axis = lattice_->axes()[a];
      const std::size_t queue = order_[a];
      const double at_the_start = static_cast<double>(axis.count_in(row)) +
                                  effect_->beyond_the_mean(queue)[axis.phase_in(row)];
      const double packets = at_the_start * mass + (queue == last ? counts : 0);
      Backlog& sum = misplaced_[queue];
      sum.add(first, packets / 2);
      sum.weight += packets;
      sum.packets[last] += (at_the_start * counts + (queue == last ? squares : 0)) / 2;
    }
  }
}

}  // namespace sojourn::polling
