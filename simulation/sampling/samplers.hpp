// Draws from the arrival processes and durations. A sampler never changes, so all runs share it.
#pragma once

#include <cstdint>
#include <vector>

#include "models/traffic/arrivals.hpp"
#include "simulation/sampling/random.hpp"

namespace sojourn::simulation {

using Phase = std::uint32_t;

/// A choice among weighted outcomes.
class Lottery {
 public:
  /// Passes over an outcome without weight.
  void add(std::uint32_t outcome, double weight);

  double total() const { return tickets_.back().upto; }

  std::uint32_t draw(Random& random) const {
    if (tickets_.size() == 1) return tickets_.front().outcome;
    const double lot = random.uniform() * total();
    std::size_t k = 0;
    while (k + 1 < tickets_.size() && lot >= tickets_[k].upto) ++k;
    return tickets_[k].outcome;
  }

 private:
  struct Ticket {
    double upto;
    std::uint32_t outcome;
  };

  std::vector<Ticket> tickets_;
};

/// A chain of phases, some of whose moves give a signal.
class PhaseWalk {
 public:
  PhaseWalk() = default;
  /// The diagonal of `silent` is ignored.
  PhaseWalk(const traffic::Matrix& silent, const traffic::Matrix& signalling);

  /// Moves `phase` up to and including the next signal, and returns the time taken.
  double until_signal(Phase& phase, Random& random) const {
    double time = 0;
    while (true) {
      const Stay& stay = stays_[phase];
      time += random.exponential() * stay.mean;
      const std::uint32_t move = stay.moves.draw(random);
      phase = move / 2;
      if (move % 2 == 1) return time;
    }
  }

 private:
  struct Stay {
    double mean = 0;
    /// An outcome is twice the next phase, plus one for a signal.
    Lottery moves;
  };

  std::vector<Stay> stays_;
};

class DurationSampler {
 public:
  explicit DurationSampler(const traffic::Duration& duration);

  double draw(Random& random) const {
    Phase phase = start_.draw(random);
    return phase == no_phase ? fixed_ : walk_.until_signal(phase, random);
  }

  /// The mean number of phases that `draw` passes through.
  double moves_per_draw() const { return moves_per_draw_; }

 private:
  static constexpr Phase no_phase = traffic::max_phases;

  Lottery start_;
  PhaseWalk walk_;
  /// The time that a start in no phase takes.
  double fixed_ = 0;
  double moves_per_draw_ = 0;
};

class ArrivalSampler {
 public:
  explicit ArrivalSampler(const traffic::Arrivals& arrivals);

  /// The phase is drawn from the stationary distribution, so even the slowest needs no warm-up.
  Phase first_phase(Random& random) const { return start_.draw(random); }

  /// The time to the next single arrival, which is 0 within a batch.
  double next_gap(Phase& phase, Random& random) const {
    if (more_ > 0 && random.uniform() < more_) return 0;
    return walk_.until_signal(phase, random);
  }

  /// The mean number of phase changes that `next_gap` makes, the arrival's own included.
  double moves_per_arrival() const { return moves_per_arrival_; }

 private:
  Lottery start_;
  PhaseWalk walk_;
  double more_ = 0;
  double moves_per_arrival_ = 0;
};

}  // namespace sojourn::simulation
