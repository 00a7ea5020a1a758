#include "tests/engine/stationary/reference.hpp"

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <numeric>

#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

using Real = boost::multiprecision::cpp_bin_float_100;
using Line = std::vector<Real>;

/// Skips one state after another, and hands its rates and its share of the start on. A state that
/// then leads nowhere stays, as the last of its closed class.
struct Reduction {
  /// The last row is the start.
  std::vector<Line> rates;
  Line exits;

  void skip(std::size_t k) {
    rates[k][k] = 0;
    for (std::size_t j = 0; j < exits.size(); ++j) {
      if (remains(j, k)) exits[k] += rates[k][j];
    }
    if (exits[k] == 0) return;
    for (std::size_t i = k + 1; i < rates.size(); ++i) {
      if (rates[i][k] == 0) continue;
      const Real share = rates[i][k] / exits[k];
      for (std::size_t j = 0; j < exits.size(); ++j) {
        if (remains(j, k) && rates[k][j] != 0) rates[i][j] += share * rates[k][j];
      }
    }
  }

  bool remains(std::size_t state, std::size_t skipped) const {
    return state > skipped || (state < skipped && exits[state] == 0);
  }

  Line weights_in_class_of(std::size_t last) const {
    Line weights(last + 1);
    weights[last] = 1;
    for (std::size_t k = last; k-- > 0;) {
      for (std::size_t i = k + 1; i <= last && exits[k] != 0; ++i) {
        weights[k] += weights[i] * rates[i][k] / exits[k];
      }
    }
    return weights;
  }
};

long double mean_of(const Reward& reward, std::span<const long double> distribution) {
  return std::inner_product(distribution.begin(), distribution.end(), reward.values.begin(), 0.0L);
}

}  // namespace

std::vector<long double> reference_steady_state(const SparseGenerator& generator,
                                                std::span<const StateWeight> start) {
  const std::size_t states = generator.states();
  Reduction chain{std::vector(states + 1, Line(states)), Line(states)};
  for (std::size_t i = 0; i < states; ++i) {
    for (std::size_t k = 0; k < generator.targets(i).size(); ++k) {
      chain.rates[i][generator.targets(i)[k]] = generator.rates(i)[k];
    }
  }
  Line& probabilities = chain.rates.back();
  for (const auto& [state, weight] : start) probabilities[state] += weight;
  const Real total = std::accumulate(probabilities.begin(), probabilities.end(), Real(0));
  for (std::size_t k = 0; k < states; ++k) chain.skip(k);

  std::vector<long double> distribution(states);
  for (std::size_t last = 0; last < states; ++last) {
    if (chain.exits[last] != 0) continue;
    const Line weights = chain.weights_in_class_of(last);
    const Real scale =
        probabilities[last] / total / std::accumulate(weights.begin(), weights.end(), Real(0));
    for (std::size_t i = 0; i <= last; ++i)
      distribution[i] += static_cast<long double>(scale * weights[i]);
  }
  return distribution;
}

void check_bounds_hold(const Solution& result, const DistributionRequest& request,
                       std::span<const long double> truth) {
  if (result.distribution.empty()) {
    CHECK_FALSE(result.summary.solved());
    CHECK_FALSE(result.mass.is_known());
    return;
  }
  REQUIRE(result.distribution.size() == truth.size());
  CHECK(std::ranges::min(result.distribution) >= 0);
  long double distance = 0;
  for (std::size_t i = 0; i < truth.size(); ++i)
    distance += std::abs(result.distribution[i] - truth[i]);
  CHECK(distance <= result.mass.error_bound);
  CHECK(result.mass.kind == BoundKind::proved);
  for (std::size_t r = 0; r < request.rewards.size(); ++r) {
    const BoundedValue& mean = result.rewards.at(r);
    CHECK(std::abs(mean.value - mean_of(request.rewards[r], truth)) <= mean.error_bound);
    CHECK(mean.kind == BoundKind::proved);
  }
}

void check_solved(const Solution& result, const DistributionRequest& request,
                  std::span<const long double> truth, double tolerance) {
  INFO(result.summary.brief());
  REQUIRE(result.summary.solved());
  check_bounds_hold(result, request, truth);
  CHECK(result.mass.meets(tolerance));
  for (const BoundedValue& mean : result.rewards) CHECK(mean.meets(tolerance));
  if (!request.every_state) return;
  std::size_t misses = 0;
  for (std::size_t i = 0; i < truth.size(); ++i) {
    const bool is_close = std::abs(result.distribution[i] - truth[i]) <= tolerance * truth[i] ||
                          std::max<long double>(result.distribution[i], truth[i]) <= negligible;
    misses += is_close ? 0 : 1;
  }
  CHECK(misses == 0);
}

}  // namespace sojourn::test
