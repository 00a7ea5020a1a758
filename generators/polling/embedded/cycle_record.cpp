#include "generators/polling/embedded/cycle_record.hpp"

#include <cmath>

namespace sojourn::polling {

CycleRecord::CycleRecord(const Lattice& lattice, const System& system, const PacketEffect& effect,
                         const std::vector<std::size_t>& order)
    : lattice_(&lattice),
      effect_(&effect),
      order_(order),
      services_(order.size()),
      waiting_(order.size()),
      refusals_(lattice, system, effect, order),
      misplaced_(order.size(), Backlog(order.size())) {}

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
  refusals_.add_phase(leaving, rate, residual, gated_);
}

void CycleRecord::add_waiting_within(const FixedTime& time, const Vector& before) {
  const std::size_t axis = lattice_->number_of(time.axis());
  for_each_row(before, [&](std::size_t row, double mass, double counts) {
    waiting_[order_[axis]] += waiting_in(axis, row, mass, counts) * time.time() +
                              mass * time.waiting_of_arrivals()[time.axis().phase_in(row)];
  });
}

void CycleRecord::add_refusals_within(const FixedTime& time, const Vector& after) {
  refusals_.add_fixed_time(after, time.axis(), time.time(), gated_);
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
    describe_row(*lattice_, order_, *effect_, row, first);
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
