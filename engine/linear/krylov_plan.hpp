#pragma once

#include "engine/chain/sparse_generator.hpp"

namespace sojourn {

/// How a back end is to solve the equations of a sparse chain, unless the user's options say more.
struct KrylovPlan {
  enum class Method { bicgstab, gmres };

  Method method = Method::bicgstab;
  /// The levels of fill in each rank's incomplete factors: 0 or 1.
  int fill = 0;
  /// If not, each rank sweeps its block instead.
  bool factorises = true;
};

/// A bound on the entries that one level of fill adds to the factors of this rank's own block. It
/// is also the work of factorising that without fill.
double entries_of_fill(const SparseGenerator& chain);

}  // namespace sojourn
