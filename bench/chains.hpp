// Plain sparse chains of any size.
#pragma once

#include "engine/chain/sparse_generator.hpp"

namespace sojourn::bench {

/// Three queues in a row at a load of 0.9. A full queue stops the one before it.
SparseGenerator three_queues(StateIndex places);

/// Four machines with so many cards each (Ciardo and Tilgner, "On the use of Kronecker operators
/// for the solution of generalized stochastic Petri nets").
SparseGenerator kanban(StateIndex cards);

/// Of the whole matrix in compressed rows, with 32-bit indices.
inline double csr_bytes(const SparseGenerator& chain) {
  return 12 * static_cast<double>(chain.transitions()) + 16 * static_cast<double>(chain.states());
}

}  // namespace sojourn::bench
