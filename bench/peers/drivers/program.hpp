#pragma once

#include <exception>
#include <iostream>
#include <string>
#include <vector>

namespace sojourn::peers {

/// Those after the program's name.
using Arguments = std::vector<std::string>;

inline int run_program(int argc, char** argv, void (*body)(const Arguments&)) {
  try {
    body({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

}  // namespace sojourn::peers
