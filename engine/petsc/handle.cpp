#include "engine/petsc/handle.hpp"

#include <fmt/core.h>

#include <exception>
#include <new>
#include <string>

#include "engine/core/errors.hpp"

namespace sojourn::petsc {
namespace {

// Only one thread at a time is in PETSc.
std::string last_message;
std::exception_ptr deferred;

PetscErrorCode keep_message(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/,
                            const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                            const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL) last_message = message == nullptr ? "" : message;
  return code;
}

}  // namespace

void keep_error_messages() { check(PetscPushErrorHandler(keep_message, nullptr)); }

PetscErrorCode defer_exception() noexcept {
  deferred = std::current_exception();
  return PETSC_ERR_USER;
}

void check(PetscErrorCode code) {
  if (code == 0) return;
  if (deferred) std::rethrow_exception(std::exchange(deferred, nullptr));
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  std::string message = std::exchange(last_message, "");
  message = "PETSc: " + (message.empty() ? fmt::format("error {}", code) : message);
  // Only the user's options can ask for a method that is not there, or does not suit the matrix.
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_SUP) throw InputError(message);
  throw LimitError(Outcome::breakdown, message);
}

void check_options(PetscErrorCode code) {
  try {
    check(code);
  } catch (const LimitError& fault) {
    throw InputError(fault.what());
  }
}

void check_index_range(double count, std::string_view what) {
  if (count <= static_cast<double>(PETSC_MAX_INT)) return;
  throw LimitError(
      Outcome::out_of_memory,
      fmt::format("the chain has at least {:.3g} {}, and this PETSc counts only to {}; build "
                  "sojourn against one with 64-bit indices (--with-64-bit-indices, or Debian's "
                  "libpetsc64-real-dev)",
                  count, what, PETSC_MAX_INT));
}

}  // namespace sojourn::petsc
