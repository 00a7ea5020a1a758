#include "simulation/sampling/samplers.hpp"

#include <algorithm>

#include "engine/dense/fundamental_matrix.hpp"

namespace sojourn::simulation {

void Lottery::add(std::uint32_t outcome, double weight) {
  if (weight > 0) tickets_.push_back({(tickets_.empty() ? 0 : total()) + weight, outcome});
}

PhaseWalk::PhaseWalk(const traffic::Matrix& silent, const traffic::Matrix& signalling)
    : stays_(silent.size()) {
  for (Phase from = 0; from < stays_.size(); ++from) {
    Lottery& moves = stays_[from].moves;
    for (Phase to = 0; to < signalling[from].size(); ++to) {
      moves.add(2 * to + 1, signalling[from][to]);
    }
    for (Phase to = 0; to < stays_.size(); ++to) {
      if (to != from) moves.add(2 * to, silent[from][to]);
    }
    stays_[from].mean = 1 / moves.total();
  }
}

DurationSampler::DurationSampler(const traffic::Duration& duration) {
  const std::optional<traffic::PhaseType> distribution = traffic::phase_type_of(duration);
  if (!distribution) {
    fixed_ = traffic::mean_of(duration);
    start_.add(no_phase, 1);
    return;
  }
  traffic::Matrix ends;
  for (Phase phase = 0; phase < distribution->phases(); ++phase) {
    start_.add(phase, distribution->alpha[phase]);
    ends.push_back({distribution->exits[phase]});
  }
  start_.add(no_phase, distribution->probability_of_zero);
  walk_ = PhaseWalk(distribution->s, ends);
  const FundamentalMatrix::Vector stays =
      FundamentalMatrix(distribution->s, {distribution->exits.begin(), distribution->exits.end()})
          .times_from({distribution->alpha.begin(), distribution->alpha.end()});
  for (Phase phase = 0; phase < distribution->phases(); ++phase) {
    moves_per_draw_ -= static_cast<double>(stays[phase]) * distribution->s[phase][phase];
  }
}

ArrivalSampler::ArrivalSampler(const traffic::Arrivals& arrivals) {
  const traffic::BatchMap map = traffic::batch_map_of(arrivals);
  const std::vector<double> distribution = traffic::phase_distribution_of(arrivals);
  double moves = 0;
  for (Phase phase = 0; phase < map.phases(); ++phase) {
    start_.add(phase, distribution[phase]);
    moves -= distribution[phase] * map.d0[phase][phase];
  }
  walk_ = PhaseWalk(map.d0, map.d1);
  more_ = map.more;
  moves_per_arrival_ = std::max(1.0, moves / traffic::mean_rate_of(arrivals));
}

}  // namespace sojourn::simulation
