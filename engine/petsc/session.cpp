#include "engine/petsc/session.hpp"

#include <cstdio>
#include <span>
#include <utility>

#include "engine/petsc/handle.hpp"

namespace sojourn::petsc {

Session::Session(std::vector<std::string> options) : words_(std::move(options)) {
  // The program has its own way with signals.
  words_.insert(words_.begin(), {"sojourn", "-no_signal_handler"});
  for (std::string& word : words_) pointers_.push_back(word.data());
  auto count = static_cast<int>(pointers_.size());
  pointers_.push_back(nullptr);
  char** words = pointers_.data();

  // Any thread may be the one that calls MPI, but only one at a time.
  PETSC_MPI_THREAD_REQUIRED = MPI_THREAD_SERIALIZED;
  // Standard output is for the results.
  PETSC_STDOUT = stderr;
  check(PetscInitialize(&count, &words, nullptr, nullptr));
  keep_error_messages();
}

Session::~Session() { PetscFinalize(); }

std::vector<std::string> Session::unused_options() {
  PetscInt count = 0;
  char** names = nullptr;
  check(PetscOptionsLeftGet(nullptr, &count, &names, nullptr));
  std::vector<std::string> unused;
  for (const std::string name : std::span(names, static_cast<std::size_t>(count))) {
    // PETSc looks for these only as it ends.
    if (!name.ends_with("_view") && name != "options_left") unused.push_back("-" + name);
  }
  check(PetscOptionsLeftRestore(nullptr, &count, &names, nullptr));
  return unused;
}

}  // namespace sojourn::petsc
