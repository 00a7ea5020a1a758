#include "engine/analysis/qbd/tail.hpp"

#include "engine/core/checked_sum.hpp"

namespace sojourn::qbd {

template <class Real>
std::vector<TailFit<Real>> fit_tail(const ExcessProblem& problem, const QuadraticTail<Real>& tail,
                                    std::size_t top, std::span<const Real> base, Real gain) {
  const SparseGenerator& generator = problem.phases().generator;
  const std::size_t own = problem.phases().size();
  const Real curvature = tail.curvature();
  // The continuation is defined by these rounded slopes, so their rounding is no error.
  std::vector<Real> slopes(own);
  for (std::size_t phase = 0; phase < own; ++phase) slopes[phase] = tail.slope(phase, gain);
  problem.phases().add_ghosts(slopes);

  std::vector<TailFit<Real>> fits(own);
  for_each_block(own, light_block / 8, [&](std::size_t begin, std::size_t end) {
    for (std::size_t phase = begin; phase < end; ++phase) {
      // The residual is linear in m. These are its two coefficients.
      CheckedSum<Real> constant;
      CheckedSum<Real> growth;
      const auto targets = generator.targets(phase);
      for (std::size_t k = 0; k < targets.size(); ++k) {
        const Real rate = generator.rates(phase)[k];
        constant += rate * (base[targets[k]] - base[phase]);
        growth += rate * (slopes[targets[k]] - slopes[phase]);
      }
      const Real up = problem.chain.level_rates[phase].up;
      const Real down = problem.chain.level_rates[phase].down_limit;
      constant += problem.reward(phase, top) - gain;
      constant += up * (curvature + slopes[phase]);
      constant += down * (curvature - slopes[phase]);
      growth += 1;
      growth += 2 * curvature * up;
      growth += -2 * curvature * down;
      fits[phase] = {.first_step = curvature + slopes[phase],
                     .residual = constant.largest(),
                     .residual_growth = growth.largest()};
    }
  });
  return fits;
}

#define SOJOURN_INSTANTIATE(Real)                                                                \
  template std::vector<TailFit<Real>> fit_tail(const ExcessProblem&, const QuadraticTail<Real>&, \
                                               std::size_t, std::span<const Real>, Real);
SOJOURN_FOR_EACH_PRECISION(SOJOURN_INSTANTIATE)

}  // namespace sojourn::qbd
