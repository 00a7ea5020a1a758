#pragma once

#include <vector>

#include "generators/polling/embedded/combine.hpp"
#include "generators/polling/embedded/lattice.hpp"

namespace sojourn::polling {

/// What an exponential time does to a lattice. With D the generator of all arrivals, x becomes the
/// y of y (rate - D) = rate x. Counts only rise, so that system is triangular but for the phases.
class ExponentialTime {
 public:
  /// The lattice must outlive this.
  ExponentialTime(const QueueLattice& lattice, double rate);

  /// `batches` is room for one vector for each axis, which is sized here if it is needed.
  void apply(Vector& values, std::vector<Vector>& batches) const;

 private:
  /// An arrival, between the phases of the whole lattice.
  struct Arrival {
    std::size_t from;
    std::size_t to;
    double rate;
  };
  class Sweep;

  /// The mean time in each phase (column) from each (row) until the next arrival or the end, while
  /// the axes of the set bits are full. Each row goes on with the probabilities of each phase after
  /// an arrival at the last axis.
  std::vector<double> stays_with(std::size_t full_axes) const;

  const QueueLattice* lattice_;
  double rate_;
  /// The arrivals are listed for each axis, and the stays for each set of full axes.
  std::vector<std::vector<Arrival>> arrivals_;
  std::vector<std::vector<double>> stays_;
  /// For each set of axes that hold packets, the last apart, and each phase: what flows into a row
  /// of a block, by single arrivals and from the start.
  std::vector<std::vector<Term>> inflows_;
};

}  // namespace sojourn::polling
