#include "engine/analysis/qbd/depth.hpp"

#include <cmath>

#include "engine/analysis/qbd/motion.hpp"

namespace sojourn::qbd {
namespace {

/// Takes the level for a diffusion, and solves dispersion x^2 + fall_rate x = relaxation_rate.
double forgetting_rate(double fall_rate, double dispersion, double relaxation_rate) {
  const double rate =
      2 / (fall_rate / relaxation_rate +
           std::sqrt(std::pow(fall_rate / relaxation_rate, 2) + 4 * dispersion / relaxation_rate));
  return std::min(rate, 1.0);  // beyond that the level is no diffusion
}

}  // namespace

DepthForecast::DepthForecast(const Qbd& chain) {
  const double fall_rate = chain.mean_descent();
  const double relaxation_rate = slowest_relaxation_rate(*chain.phases);
  std::vector<double> drift_bias;
  drift_bias.reserve(chain.level_rates.size());
  for (const LevelRates& rates : chain.level_rates) {
    drift_bias.push_back((rates.drift() + fall_rate) / relaxation_rate);
  }
  const double variance_rate = dispersion(chain, drift_bias);
  forgetting_ = forgetting_rate(fall_rate, variance_rate, relaxation_rate);
  rarity_rate_ = fall_rate / variance_rate / 2;
  log_rarity_ = -rarity_rate_ * static_cast<double>(chain.first_uniform_level());
}

DepthForecast::DepthForecast(const Qbd& chain, std::span<const double> drift_bias,
                             const TailDecay& decay)
    : rarity_rate_(decay.rate) {
  const double fall_rate = chain.mean_descent();
  const double variance_rate = dispersion(chain, drift_bias);
  forgetting_ = forgetting_rate(fall_rate, variance_rate, slowest_relaxation_rate(*chain.phases));
  if (!decay.is_proved()) return;
  log_rarity_ = chain.phases->at_likeliest([&](std::size_t p) { return decay.log_weights[p]; }) - 2;
}

double DepthForecast::levels_to_add(std::size_t top, double log_fall, double gain_share) const {
  const double head_start =
      std::min(0.0, log_rarity_ + std::log(gain_share) + rarity_rate_ * static_cast<double>(top));
  return std::min(log_fall / forgetting_, (log_fall - head_start) / (forgetting_ + rarity_rate_));
}

}  // namespace sojourn::qbd
