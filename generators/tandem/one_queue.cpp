#include "generators/tandem/one_queue.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/rounding.hpp"
#include "engine/dense/logarithmic_reduction.hpp"

namespace sojourn::tandem {
namespace {

using Real = long double;
using Vector = FundamentalMatrix::Vector;
using traffic::Matrix;

/// The rates at which the queue leaves a level upwards, by the phase in which it leaves (row) and
/// first returns. That is D1 G.
Matrix excursion_rates(const traffic::BatchMap& map, double service_rate,
                       const SolveOptions& options) {
  const auto phases = static_cast<Eigen::Index>(map.phases());
  const QbdBlocks<double> blocks{to_dense<double>(map.d0), to_dense<double>(map.d1),
                                 DenseVector<double>::Constant(phases, service_rate)};
  // This is far below a rounding, so that tiny entries get their digits too.
  constexpr double left_out = 1e-60;
  const DenseMatrix<double> rates =
      product(blocks.up, first_passage_matrix(blocks, left_out, options));
  Matrix rows;
  for (const auto& row : rates.rowwise()) rows.emplace_back(row.begin(), row.end());
  return rows;
}

/// With k stages of rate ν, a busy period ends in stage j with probability (μ / ν) x^(j + 1), where
/// x = ν / (ν + s) and s is the root that makes these add up to 1. That spares k³ steps.
Matrix erlang_excursions(const Input& input, double service_rate) {
  const std::uint32_t stages = input.erlang_stages;
  const Real stage_rate = input.batch_rates.back();
  const auto log_x = [&](Real s) { return -std::log1p(s / stage_rate); };
  Real low = service_rate * 1e-30L;
  Real high = service_rate;
  while (high > low * (1 + 1e-18L)) {
    const Real s = std::sqrt(low * high);
    (-std::expm1(stages * log_x(s)) * service_rate > s ? low : high) = s;
  }
  Matrix rates = traffic::zero_matrix(stages);
  for (std::uint32_t j = 0; j < stages; ++j) {
    rates.back()[j] = static_cast<double>(service_rate * std::exp((j + 1) * log_x(low)));
  }
  return rates;
}

/// The queue as it is seen while empty.
Vector idle_distribution(const Input& input, const Matrix& excursions, Real idle_share) {
  Matrix moves = input.map.d0;
  Vector inflow(moves.size());
  for (std::size_t i = 0; i < moves.size(); ++i) {
    for (std::size_t j = 0; j < moves.size(); ++j) {
      moves[i][j] += excursions[i][j];
      inflow[j] += input.phase_distribution[i] * excursions[i][j];
    }
  }
  // Rates may have underflowed, but not those into this phase.
  Vector distribution =
      small_chain_distribution(moves, std::ranges::max_element(inflow) - inflow.begin());
  for (Real& probability : distribution) probability *= idle_share;
  return distribution;
}

/// P(delay > t) = θ exp(-μ (I - R) t) d / λ, with μ R the excursions. Transposed, and scaled by the
/// phases' distribution θ, this is phase-type. Only phases with arrivals are ever entered.
traffic::PhaseType delay_distribution(const Input& input, const Matrix& excursions,
                                      const Vector& idle, double service_rate) {
  const Vector& distribution = input.phase_distribution;
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < distribution.size(); ++i) {
    if (input.batch_rates[i] > 0) kept.push_back(i);
  }
  const Real batch_rate = dot(distribution, input.batch_rates);
  traffic::PhaseType delay;
  for (const std::size_t i : kept) {
    delay.alpha.push_back(static_cast<double>(distribution[i] * input.batch_rates[i] / batch_rate));
    delay.exits.push_back(static_cast<double>(service_rate * idle[i] / distribution[i]));
    std::vector<double>& row = delay.s.emplace_back();
    for (const std::size_t j : kept) {
      row.push_back(static_cast<double>(distribution[j] * excursions[j][i] / distribution[i]));
    }
    const std::size_t own = delay.s.size() - 1;
    row[own] = -(delay.exits.back() + traffic::sum_beside_diagonal(delay.s, own));
  }
  return delay;
}

/// A gap between departures is an idle time, mostly 0, and a service. Two gaps depend on each other
/// only if the second has an idle time, so the first's packet was served alone.
traffic::Interarrival departures_of(const Input& input, const Vector& idle, Real service_rate) {
  const traffic::BatchMap& map = input.map;
  const FundamentalMatrix gap(map.d0, input.batch_rates);
  Vector ends = input.batch_rates;
  for (Real& rate : ends) rate += service_rate;
  const FundamentalMatrix service_alone(map.d0, ends);

  const Real mean = 1 / static_cast<Real>(input.rate);
  const Real service = 1 / service_rate;
  const Real idle_square = 2 * mean * dot(idle, input.waits);
  const Real idle_cube = 6 * mean * dot(idle, gap.gains(input.waits));
  const Real square = idle_square + 2 * mean * service;
  const Real cube = idle_cube + 3 * square * service;
  const Vector idle_after_idle = gap.gains(times(map.d1, service_alone.gains(input.waits)));
  const Real joint = mean * (service + dot(idle, service_alone.lifetimes()) +
                             map.last * service_rate * dot(idle, idle_after_idle));
  const Real variance = square - mean * mean;
  return {{static_cast<double>(mean), static_cast<double>(square), static_cast<double>(cube)},
          static_cast<double>(variance / (mean * mean)),
          static_cast<double>((joint - mean * mean) / variance)};
}

}  // namespace

OneQueue solve_one_queue(const Input& input, double service_rate, const SolveOptions& options) {
  const Real idle_share = (service_rate - static_cast<Real>(input.rate)) / service_rate;
  if (!(idle_share > rounding_error(8))) {
    throw LimitError(Outcome::tolerance_missed, "the load cannot be told from 1");
  }
  // A geometric batch is served in an exponential time, and a packet in it waits like the last.
  const double batch_service_rate = service_rate * input.map.last;
  const Matrix excursions = input.erlang_stages > 0
                                ? erlang_excursions(input, service_rate)
                                : excursion_rates(input.map, batch_service_rate, options);
  const Vector idle = idle_distribution(input, excursions, idle_share);
  OneQueue queue{.delay = delay_distribution(input, excursions, idle, batch_service_rate),
                 .departures = departures_of(input, idle, service_rate)};

  const traffic::PhaseType& delay = queue.delay;
  const FundamentalMatrix wait(delay.s, Vector(delay.exits.begin(), delay.exits.end()));
  const Vector start(delay.alpha.begin(), delay.alpha.end());
  Vector moments = wait.lifetimes();
  queue.mean_delay = static_cast<double>(dot(start, moments));
  // Rounding in the rates is magnified by about the number of services in the longest delay.
  const Real magnification = 1 / idle_share + batch_service_rate * std::ranges::max(moments);
  const auto phases = static_cast<double>(delay.phases());
  queue.relative_error = input.relative_error + rounding_error(2 * (phases + input.roundings + 8) *
                                                               static_cast<double>(magnification));

  // Higher moments are ever more those of the tail.
  constexpr int order = 12;
  Real scale = 1;
  for (int k = 1; k < order; ++k) {
    const Vector next = wait.gains(moments);
    scale = dot(start, next) / dot(start, moments);
    moments = next;
  }
  queue.decay_rate = static_cast<double>(1 / scale);
  queue.tail_weight = static_cast<double>(dot(start, moments) / std::pow(scale, order));
  return queue;
}

}  // namespace sojourn::tandem
