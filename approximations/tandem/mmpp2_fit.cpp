#include "approximations/tandem/mmpp2_fit.hpp"

#include <algorithm>
#include <cmath>

namespace sojourn::tandem {

traffic::Arrivals fit_mmpp2(const traffic::Interarrival& gaps) {
  const double mean = gaps.moments[0];
  if (gaps.scv <= 1 + 1e-6) return traffic::Poisson{1 / mean};
  // Times are in units of the mean gap. The gaps are a mixture of two exponential times, whose
  // means have the sum a and the product b.
  using Real = long double;
  const Real n2 = (Real{gaps.scv} + 1) / 2;
  const Real n3 = Real{gaps.moments[2]} / mean / mean / mean / 6;
  Real a = (n3 - n2) / (n2 - 1);
  Real b = (n3 - n2 * n2) / (n2 - 1);
  if (b <= 1e-9L) {
    a = 2 * n2;
    b = n2;
  }
  // The correlations fall by the factor g from one lag to the next.
  const Real g = std::clamp(gaps.lag1 * gaps.scv / (n2 - 1), 0.0L, 0.999999L);
  const Real switching = (1 - g) / b;
  // The rates are the roots of x² - (a / b - switching) x + g / b. Their distances from the mean
  // rate 1 have this difference and this product, and are found without cancellation.
  const Real difference = a / b - switching - 2;
  const Real product = (n2 - 1) / b;
  const Real distance = std::sqrt(difference * difference + 4 * product);
  const Real larger = (distance + std::abs(difference)) / 2;
  const Real above = difference >= 0 ? larger : product / larger;
  const Real below = product / above;
  const auto rate = [&](Real scaled) { return static_cast<double>(scaled / mean); };
  return traffic::Mmpp2{{rate(g / b / (1 + above)), rate(1 + above)},
                        {rate(switching * below / distance), rate(switching * above / distance)}};
}

}  // namespace sojourn::tandem
