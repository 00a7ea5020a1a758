#include "generators/lyapunov/phase_equation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/core/rounding.hpp"

namespace sojourn {
namespace {

/// Covers a sum over the phases, and the roundings in its rates.
double error_of_a_sum(std::size_t phases) {
  return rounding_error(2 * static_cast<double>(phases) + 32);
}

}  // namespace

GainBound GainBound::peak(const std::vector<double>& gains) {
  return {std::ranges::max(gains) * (1 + error_of_a_sum(gains.size())),
          std::vector<double>(gains.size())};
}

PhaseEquation::PhaseEquation(const traffic::Arrivals& arrivals)
    : map_(traffic::batch_map_of(arrivals)),
      distribution_(traffic::phase_distribution_of(arrivals)),
      likeliest_(std::ranges::max_element(distribution_) - distribution_.begin()),
      moves_(map_.phase_rates()),
      to_likeliest_(FundamentalMatrix::entering(moves_, likeliest_)),
      hitting_times_(to_likeliest_.lifetimes()) {
  hitting_times_[likeliest_] = 0;
}

std::vector<double> PhaseEquation::packet_rates() const {
  std::vector<double> rates;
  rates.reserve(map_.phases());
  for (const std::vector<double>& row : map_.d1) {
    rates.push_back(std::reduce(row.begin(), row.end()) * map_.mean_batch());
  }
  return rates;
}

FundamentalMatrix::Vector PhaseEquation::solve(const std::vector<double>& gains) const {
  const FundamentalMatrix::Vector wide(gains.begin(), gains.end());
  const long double mean = dot(wide, {distribution_.begin(), distribution_.end()});
  FundamentalMatrix::Vector solution = to_likeliest_.gains(wide);
  for (std::size_t i = 0; i < solution.size(); ++i) solution[i] -= mean * hitting_times_[i];
  solution[likeliest_] = 0;
  return solution;
}

GainBound PhaseEquation::bound(const std::vector<double>& gains) const {
  const FundamentalMatrix::Vector solution = solve(gains);
  const long double least = std::ranges::min(solution);
  GainBound bound;
  for (const long double value : solution) {
    bound.offsets.push_back(static_cast<double>(value - least));
  }
  for (std::size_t i = 0; i < gains.size(); ++i) {
    double drift = gains[i];
    double gross = gains[i];
    for (std::size_t j = 0; j < gains.size(); ++j) {
      const double term = moves_[i][j] * (bound.offsets[j] - bound.offsets[i]);
      drift += term;
      gross += std::abs(term);
    }
    bound.rate = worse(bound.rate, drift + error_of_a_sum(gains.size()) * gross);
  }
  return bound;
}

std::vector<double> PhaseEquation::after_arrival(const std::vector<double>& values) const {
  std::vector<double> means = values;
  for (std::size_t i = 0; i < means.size(); ++i) {
    const std::vector<double>& rates = map_.d1[i];
    if (const double total = std::reduce(rates.begin(), rates.end()); total > 0) {
      means[i] = std::inner_product(rates.begin(), rates.end(), values.begin(), 0.0) / total;
    }
  }
  return means;
}

void take_peak_if_better(const PhaseEquation& phases, GainBound& packets,
                         const std::function<double()>& cost) {
  if (phases.map().phases() == 1) return;
  const double cost_before = cost();
  GainBound before = std::exchange(packets, GainBound::peak(phases.packet_rates()));
  if (!(cost() < cost_before)) packets = std::move(before);
}

}  // namespace sojourn
