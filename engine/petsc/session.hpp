#pragma once

#include <string>
#include <vector>

namespace sojourn::petsc {

/// MPI and PETSc, from start to end. A program has at most one.
class Session {
 public:
  /// `options` are PETSc's own, as on its command line. From here on C's `stdout` is `stderr`.
  explicit Session(std::vector<std::string> options);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// The options that nothing has asked for, and that may be mistyped.
  static std::vector<std::string> unused_options();

 private:
  /// PETSc keeps pointers to these.
  std::vector<std::string> words_;
  std::vector<char*> pointers_;
};

}  // namespace sojourn::petsc
