#include "engine/petsc/petsc_backend.hpp"

#include "engine/petsc/handle.hpp"

namespace sojourn::petsc {

void PetscBackend::check_index_range(double count, std::string_view what) const {
  petsc::check_index_range(count, what);
}

}  // namespace sojourn::petsc
