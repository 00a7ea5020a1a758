#include "engine/analysis/transient/poisson.hpp"

#include <deque>
#include <numeric>

#include "engine/analysis/transient/problem.hpp"

namespace sojourn::transient {

PoissonWeights::PoissonWeights(long double mean) : first_(static_cast<std::size_t>(mean)) {
  std::deque<long double> terms{1};
  for (; first_ > 0 && terms.front() > smallest_kept; --first_) {
    terms.push_front(terms.front() * first_ / mean);
  }
  while (terms.back() > smallest_kept)
    terms.push_back(terms.back() * mean / (first_ + terms.size()));

  const long double total = std::accumulate(terms.begin(), terms.end(), 0.0L);
  weights_.resize(terms.size());
  tails_.resize(terms.size());
  long double tail = 0;
  for (std::size_t k = terms.size(); k-- > 0;) {
    weights_[k] = static_cast<double>(terms[k] / total);
    tails_[k] = rounded_up(static_cast<double>(tail / total));
    tail += terms[k];
  }
}

double PoissonWeights::roundings() const {
  // For each step from the mode: two roundings and that of the mean, in a term and in the total,
  // and the total's addition.
  return 1 + 7 * static_cast<double>(weights_.size()) * long_rounding;
}

}  // namespace sojourn::transient
