#include <vector>

#include "engine/petsc/handle.hpp"
#include "engine/petsc/mpi_communicator.hpp"

namespace sojourn::petsc {
namespace {

/// Several values that travel as one.
class Unit {
 public:
  Unit(std::size_t count, MPI_Datatype value) : type_(value), is_derived_(count != 1) {
    // PETSc 3.18 cannot add a derived type of one value.
    if (!is_derived_) return;
    MPI_Type_contiguous(static_cast<int>(count), value, &type_);
    MPI_Type_commit(&type_);
  }
  Unit(const Unit&) = delete;
  Unit& operator=(const Unit&) = delete;
  ~Unit() {
    if (is_derived_) MPI_Type_free(&type_);
  }

  MPI_Datatype type() const { return type_; }

 private:
  MPI_Datatype type_;
  bool is_derived_;
};

class StarForest final : public Halo {
 public:
  StarForest(const Partition& partition, std::size_t rank, std::span<const StateIndex> ghosts,
             std::span<const StateIndex> slots) {
    std::vector<PetscSFNode> originals;
    originals.reserve(ghosts.size());
    for (const StateIndex ghost : ghosts) {
      const std::size_t owner = partition.owner_of(ghost);
      originals.push_back(
          {static_cast<PetscInt>(owner), static_cast<PetscInt>(ghost - partition.begin(owner))});
    }
    std::vector<PetscInt> places(slots.begin(), slots.end());
    check(PetscSFCreate(PETSC_COMM_WORLD, forest_.place()));
    check(PetscSFSetGraph(forest_, static_cast<PetscInt>(partition.count(rank)),
                          static_cast<PetscInt>(ghosts.size()),
                          places.empty() ? nullptr : places.data(), PETSC_COPY_VALUES,
                          originals.data(), PETSC_COPY_VALUES));
    check(PetscSFSetUp(forest_));
  }

  void add_back(double* own, const double* copies, std::size_t width) const override {
    const Unit unit(width, MPI_DOUBLE);
    check(PetscSFReduceBegin(forest_, unit.type(), copies, own, MPI_SUM));
    check(PetscSFReduceEnd(forest_, unit.type(), copies, own, MPI_SUM));
  }

 protected:
  void fetch_bytes(const void* own, void* copies, std::size_t bytes) const override {
    if (bytes == 0) return;
    const bool is_even = bytes % sizeof(double) == 0;
    const Unit unit(bytes / (is_even ? sizeof(double) : sizeof(int)),
                    is_even ? MPI_DOUBLE : MPI_INT);
    check(PetscSFBcastBegin(forest_, unit.type(), own, copies, MPI_REPLACE));
    check(PetscSFBcastEnd(forest_, unit.type(), own, copies, MPI_REPLACE));
  }

 private:
  OwnedStarForest forest_;
};

}  // namespace

std::unique_ptr<Halo> MpiCommunicator::halo(const Partition& partition,
                                            std::span<const StateIndex> ghosts,
                                            std::span<const StateIndex> slots) const {
  return std::make_unique<StarForest>(partition, rank_, ghosts, slots);
}

}  // namespace sojourn::petsc
