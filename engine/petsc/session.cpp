#include "engine/petsc/session.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <cstdio>
#include <span>
#include <utility>

#include "engine/petsc/handle.hpp"

namespace sojourn::petsc {
namespace {

/// SuperLU_DIST, which PETSc links, tells malloc as it loads never to give memory back. The holes
/// then left by arrays that grow would take a solve far past its memory limit.
void let_malloc_return_memory() {
#ifdef __GLIBC__
  // NOLINTBEGIN(concurrency-mt-unsafe): there is only one thread yet
  mallopt(M_MMAP_MAX, 1 << 16);
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
  // NOLINTEND(concurrency-mt-unsafe)
#endif
}

}  // namespace

Session::Session(std::vector<std::string> options) : words_(std::move(options)) {
  // The program has its own way with signals.
  words_.insert(words_.begin(), {"sojourn", "-no_signal_handler"});
  for (std::string& word : words_) pointers_.push_back(word.data());
  auto count = static_cast<int>(pointers_.size());
  pointers_.push_back(nullptr);
  char** words = pointers_.data();

  // Before MPI starts, for some of its transports have needs of their own.
  let_malloc_return_memory();
  // Any thread may be the one that calls MPI, but only one at a time.
  PETSC_MPI_THREAD_REQUIRED = MPI_THREAD_SERIALIZED;
  // The results are written to the descriptor, which PETSc and its libraries must leave to them.
  stdout = stderr;
  keep_error_messages();
  check_options(PetscInitialize(&count, &words, nullptr, nullptr));
}

Session::~Session() { PetscFinalize(); }

ThreadLevel Session::thread_level() {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  if (level >= MPI_THREAD_SERIALIZED) return ThreadLevel::serialized;
  return level == MPI_THREAD_FUNNELED ? ThreadLevel::funneled : ThreadLevel::single;
}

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
