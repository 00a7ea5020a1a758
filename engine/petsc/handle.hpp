// PETSc's error codes as exceptions, and its objects with destructors.
#pragma once

#include <petscksp.h>
#include <petscsf.h>

#include <string_view>
#include <utility>

namespace sojourn::petsc {

/// Makes PETSc keep its messages for `check`, where it would print them on every rank.
void keep_error_messages();

/// Throws what a callback threw, std::bad_alloc, InputError for an option that PETSc does not know,
/// or else LimitError with PETSc's message.
void check(PetscErrorCode code);

/// For a call that reads the user's options, and so throws InputError for any fault.
void check_options(PetscErrorCode code);

template <class Object>
bool has_type(Object object, const char* type) {
  PetscBool matches = PETSC_FALSE;
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-reinterpret-cast): PETSc's way to a base class
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(object), type, &matches));
  return matches == PETSC_TRUE;
}

/// Throws LimitError, with the remedy, if `count` of `what` do not fit PetscInt.
void check_index_range(double count, std::string_view what);

/// Keeps the exception that is being handled for `check`.
PetscErrorCode defer_exception() noexcept;

/// The body of a function that PETSc calls, for no exception may pass through its C.
template <class Work>
PetscErrorCode callback(const Work& work) noexcept {
  try {
    work();
    return 0;
  } catch (...) {
    return defer_exception();
  }
}

template <class Object, PetscErrorCode (*Destroy)(Object*)>
class Handle {
 public:
  Handle() = default;
  Handle(Handle&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Handle() { Destroy(&object_); }

  // NOLINTNEXTLINE(google-explicit-constructor): it stands for the object in PETSc's calls
  operator Object() const { return object_; }

  /// For the function that creates the object.
  Object* place() {
    Destroy(&object_);
    return &object_;
  }

 private:
  Object object_ = nullptr;
};

using OwnedVec = Handle<Vec, VecDestroy>;
using OwnedMat = Handle<Mat, MatDestroy>;
using OwnedKsp = Handle<KSP, KSPDestroy>;
using OwnedStarForest = Handle<PetscSF, PetscSFDestroy>;

}  // namespace sojourn::petsc
