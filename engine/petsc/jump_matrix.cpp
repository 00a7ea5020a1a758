#include "engine/petsc/jump_matrix.hpp"

#include <vector>

namespace sojourn::petsc {
namespace {

/// Where a factorisation drops nothing it is exact, and so singular. A slight leak from every state
/// keeps its pivots clear of 0, and refinement makes up for it.
constexpr double leak = 1e-13;

void preallocate(Mat matrix, const SparseGenerator& inflows) {
  std::vector<PetscInt> within;
  std::vector<PetscInt> across;
  for (std::size_t own = 0; own < inflows.own_states(); ++own) {
    const std::span<const StateIndex> sources = inflows.row(own).targets;
    const auto held =
        std::ranges::count_if(sources, [&](StateIndex i) { return inflows.holds(i); });
    within.push_back(static_cast<PetscInt>(held + 1));
    across.push_back(static_cast<PetscInt>(std::ssize(sources) - held));
  }
  check(MatXAIJSetPreallocation(matrix, 1, within.data(), across.data(), nullptr, nullptr));
}

void set_rows(Mat matrix, const SparseGenerator& inflows) {
  std::vector<PetscInt> columns;
  std::vector<double> values;
  for (std::size_t own = 0; own < inflows.own_states(); ++own) {
    const ChainRow row = inflows.row(own);
    const auto state = static_cast<PetscInt>(inflows.first() + own);
    columns.assign(row.targets.begin(), row.targets.end());
    values.clear();
    for (const double probability : row.rates) values.push_back(-probability);
    const auto diagonal = std::ranges::lower_bound(columns, state) - columns.begin();
    columns.insert(columns.begin() + diagonal, state);
    values.insert(values.begin() + diagonal, 1 + leak);
    check(MatSetValues(matrix, 1, &state, static_cast<PetscInt>(columns.size()), columns.data(),
                       values.data(), INSERT_VALUES));
  }
}

}  // namespace

OwnedVec vector_over(Vector& values) {
  OwnedVec vector;
  check(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, static_cast<PetscInt>(values.size()),
                              PETSC_DETERMINE, values.data(), vector.place()));
  return vector;
}

JumpMatrix::JumpMatrix(const SparseGenerator& chain, const Vector& exit_rates)
    : communicator_(&chain.communicator()), scales_(filled(chain.own_states(), 1.0)) {
  const SparseGenerator inflows = chain.transposed(exit_rates);
  check_index_range(
      static_cast<double>(communicator_->max(inflows.transitions() + inflows.own_states())),
      "transitions on one rank");
  for (std::size_t row = 0; row < chain.own_states(); ++row) {
    most_neighbours_ = std::max({most_neighbours_, chain.row(row).size(), inflows.row(row).size()});
  }
  const auto own = static_cast<PetscInt>(chain.own_states());
  const auto states = static_cast<PetscInt>(chain.states());
  check(MatCreate(PETSC_COMM_WORLD, matrix_.place()));
  check(MatSetSizes(matrix_, own, own, states, states));
  check(MatSetType(matrix_, MATAIJ));
  preallocate(matrix_, inflows);
  check(MatSetOption(matrix_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  check(MatSetOption(matrix_, MAT_USE_INODES, PETSC_FALSE));
  set_rows(matrix_, inflows);
  check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
}

void JumpMatrix::scale_to(const Vector& weights) {
  // Each change costs a new factorisation.
  constexpr double slack = 8;
  const auto misfit = [&](std::size_t i) {
    return Largest{std::max(weights[i] / scales_[i], scales_[i] / weights[i])};
  };
  const double worst = communicator_->worst(sum_entries(weights.size(), misfit).size);
  if (worst <= slack || !std::isfinite(worst)) return;
  Vector of_rows(weights.size());
  Vector of_columns(weights.size());
  for_each_entry(weights.size(), [&](std::size_t i) {
    of_rows[i] = std::ldexp(1 / scales_[i], std::ilogb(weights[i]));
    of_columns[i] = 1 / of_rows[i];
    scales_[i] *= of_rows[i];
  });
  check(MatDiagonalScale(matrix_, vector_over(of_rows), vector_over(of_columns)));
}

}  // namespace sojourn::petsc
