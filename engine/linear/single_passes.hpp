// The passes over the vectors of BiCGStab in single precision. Memory sets their pace, so each
// updates all the vectors and forms all the sums that it can.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace sojourn {

/// A pass that starts a product leaves its factor in t. It gives the inner product of the weighted
/// residual with the shadow, and the largest weighted entries of r and u. A pass that finishes a
/// product adds t to it, and gives the product's imbalance as its last sum.
enum class Pass {
  imbalance,      ///< gives that of r
  start,          ///< sets t = d = r
  finish_first,   ///< finishes v, and gives its inner product with the shadow
  half_step,      ///< adds alpha t to u, and sets t = r = r - alpha v
  finish_second,  ///< finishes s, and gives the inner products s r, s s, r r and shadow s
  whole_step,  ///< adds omega t to u, takes omega s from r, and sets t = d = r + beta (d - omega v)
};

struct PassTotals {
  std::array<double, 5> sums{};
  std::array<double, 2> maxima{};

  PassTotals operator+(PassTotals other) const {
    for (std::size_t k = 0; k < sums.size(); ++k) other.sums[k] += sums[k];
    for (std::size_t k = 0; k < maxima.size(); ++k)
      other.maxima[k] = std::max(maxima[k], other.maxima[k]);
    return other;
  }
};

struct SinglePasses {
  /// These are the residual, the solution's flows, the direction, the preconditioned vector, and
  /// the products for the direction and for the residual.
  float *r, *u, *d, *t, *v, *s;
  /// The residual has the weights w. A vector's inner product with `retained` is its imbalance.
  const float *w, *retained;
  float alpha = 0;
  float omega = 0;
  float beta = 0;

  /// Sums run in 16 lanes on every processor, so that their digits are the same.
  PassTotals run(Pass pass, std::size_t begin, std::size_t end) const;
};

}  // namespace sojourn
