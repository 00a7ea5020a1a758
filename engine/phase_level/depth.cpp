#include "engine/phase_level/depth.hpp"

#include <cmath>

#include "engine/phase_level/lumping.hpp"

namespace sojourn::phase_level {
namespace {

/// Takes the level for a diffusion, and solves dispersion x^2 + descent x = relaxation rate.
double forgetting_rate(double descent, double dispersion, double relaxation_rate) {
  const double rate =
      2 / (descent / relaxation_rate +
           std::sqrt(std::pow(descent / relaxation_rate, 2) + 4 * dispersion / relaxation_rate));
  return std::min(rate, 1.0);  // beyond that the level is no diffusion
}

}  // namespace

DepthForecast::DepthForecast(const PhaseLevelChain& chain) {
  const double descent = chain.mean_descent();
  const double relaxation_rate = slowest_relaxation_rate(*chain.phases);
  std::vector<double> lead;
  lead.reserve(chain.level_rates.size());
  for (const LevelRates& rates : chain.level_rates) {
    lead.push_back((rates.drift() + descent) / relaxation_rate);
  }
  const double spread = dispersion(chain, lead);
  forgetting_ = forgetting_rate(descent, spread, relaxation_rate);
  rarity_rate_ = descent / spread / 2;
  log_rarity_ = -rarity_rate_ * static_cast<double>(chain.first_uniform_level());
}

DepthForecast::DepthForecast(const PhaseLevelChain& chain, std::span<const double> lead,
                             const TailDecay& decay)
    : forgetting_(forgetting_rate(chain.mean_descent(), dispersion(chain, lead),
                                  slowest_relaxation_rate(*chain.phases))),
      rarity_rate_(decay.rate),
      log_rarity_(decay.log_weights.empty() ? 0
                                            : decay.log_weights[chain.phases->likeliest()] - 2) {}

double DepthForecast::levels_to_add(std::size_t top, double log_fall, double gain_share) const {
  const double head_start =
      std::min(0.0, log_rarity_ + std::log(gain_share) + rarity_rate_ * static_cast<double>(top));
  return std::min(log_fall / forgetting_, (log_fall - head_start) / (forgetting_ + rarity_rate_));
}

}  // namespace sojourn::phase_level
