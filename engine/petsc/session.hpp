#pragma once

#include <string>
#include <vector>

namespace sojourn::petsc {

/// What MPI allows the threads of a process.
enum class ThreadLevel {
  single,      ///< there may be only one
  funneled,    ///< only the main one may call MPI
  serialized,  ///< any may call MPI, one at a time
};

/// MPI and PETSc, from start to end. A program has at most one.
class Session {
 public:
  /// `options` are PETSc's own, as on its command line. From here on C's `stdout` is `stderr`.
  explicit Session(std::vector<std::string> options);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// The level that MPI has granted, which may be below the one that was asked for.
  static ThreadLevel thread_level();

  /// The options that nothing has asked for, and that may be mistyped.
  static std::vector<std::string> unused_options();

 private:
  /// PETSc keeps pointers to these.
  std::vector<std::string> words_;
  std::vector<char*> pointers_;
};

}  // namespace sojourn::petsc
