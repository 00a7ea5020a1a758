#pragma once

#include <vector>

#include "engine/core/solve_options.hpp"
#include "generators/polling/embedded/combine.hpp"
#include "generators/polling/embedded/lattice.hpp"

namespace sojourn::polling {

/// What a fixed time does to one axis of a lattice: a banded matrix, applied along that axis.
class FixedTime {
 public:
  /// The lattice must outlive this. Throws LimitError.
  FixedTime(const QueueLattice& lattice, const Axis& axis, double time,
            const SolveOptions& options);

  const Axis& axis() const { return *axis_; }
  double time() const { return time_; }
  /// From each phase: the mean of all the waiting that the arrivals do until the end of the time.
  const std::vector<double>& waiting_of_arrivals() const { return waiting_of_arrivals_; }

  void apply(const Vector& from, Vector& to) const;

 private:
  void apply_across_rows(const Vector& from, Vector& to) const;
  void apply_along_rows(const Vector& from, Vector& to) const;

  const QueueLattice* lattice_;
  const Axis* axis_;
  double time_;
  std::vector<double> waiting_of_arrivals_;
  /// The band is the largest number of arrivals that counts. More are taken for that many.
  std::size_t band_;
  /// For each count and then phase at the end of the time, these list the states that lead there.
  /// Along rows there are only two counts: the truncation level, and `band_`, which stands for all
  /// below it.
  std::vector<std::vector<Term>> sources_;
};

}  // namespace sojourn::polling
