#pragma once

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/vectors.hpp"
#include "engine/petsc/handle.hpp"

namespace sojourn::petsc {

/// The balance of a chain's flows as PETSc's matrix S (I - P') / S, where P holds the probabilities
/// of the jumps. The diagonal S lets unlikely states count in a Krylov method's inner products, and
/// changes nothing else of an incomplete factorisation. All ranks call every function together.
class JumpMatrix {
 public:
  JumpMatrix(const SparseGenerator& chain, const Vector& exit_rates);

  Mat matrix() const { return matrix_; }
  const Vector& scales() const { return scales_; }
  /// The most transitions that lead to, or from, one of this rank's states.
  std::size_t most_neighbours() const { return most_neighbours_; }

  /// Makes S about the weights, unless it is near them already.
  void scale_to(const Vector& weights);

 private:
  const Communicator* communicator_;
  OwnedMat matrix_;
  /// Powers of two, which change no digit.
  Vector scales_;
  std::size_t most_neighbours_ = 0;
};

/// A vector of PETSc's over this rank's `values`, which must outlive it.
OwnedVec vector_over(Vector& values);

}  // namespace sojourn::petsc
