#pragma once

#include <functional>
#include <string>

#include "engine/chain/chain.hpp"

namespace sojourn::io {

struct MatrixSource {
  /// The name is used in messages.
  std::string name;
  bool is_symmetric = false;
  /// A matrix in memory counts its rows from 0, and the caller has said that they are the sources.
  bool is_in_memory = false;
  /// Throws LimitError if so many bytes are too many.
  std::function<void(double bytes)> check_memory;
};

/// Decides from its sums whether a matrix is a generator, a stochastic matrix, the transpose of
/// either, or rates without a diagonal, and refuses any other. The chain comes with the diagonal as
/// its self-loops, and leaves as what the matrix means. Its ranks call this together. Returns
/// whether the matrix was transposed.
bool interpret_matrix(const MatrixSource& source, Chain& chain);

}  // namespace sojourn::io
