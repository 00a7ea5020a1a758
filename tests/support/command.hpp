// Runs the built program as a user would.
#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>

#include "tests/support/scratch_folder.hpp"

namespace sojourn::test {

struct CommandResult {
  /// -1 if a signal ended the program.
  int exit_code;
  std::string out;
  std::string err;
};

inline std::string contents_of(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

/// Runs a line of shell at the root of the source tree, with `sojourn` on the path.
inline CommandResult shell(const std::string& line) {
  const ScratchFolder folder;
  const std::string out = folder.path() / "out";
  const std::string err = folder.path() / "err";
  const std::string script = "cd '" SOJOURN_SOURCE_DIR "' && PATH='" SOJOURN_PROGRAM_DIR
                             "':$PATH && { " +
                             line + "\n} >'" + out + "' 2>'" + err + "'";
  const int status = std::system(script.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents_of(out), contents_of(err)};
}

}  // namespace sojourn::test
