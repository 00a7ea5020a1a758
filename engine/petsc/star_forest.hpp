#pragma once

#include <memory>
#include <span>

#include "engine/core/halo.hpp"
#include "engine/core/partition.hpp"

namespace sojourn::petsc {

/// Implements Communicator::halo by PETSc's star forest.
std::unique_ptr<Halo> make_halo(const Partition& partition, std::size_t rank,
                                std::span<const StateIndex> ghosts,
                                std::span<const StateIndex> slots);

}  // namespace sojourn::petsc
