#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "engine/solve_options.hpp"
#include "study/chain_file.hpp"
#include "study/export.hpp"
#include "study/output/formats.hpp"

namespace sojourn::cli {

enum class Command { print_text, compare, solve, simulate, export_chain, example };

/// The command line, checked.
struct Arguments {
  Command command = Command::print_text;
  /// The file to read, the example's name, or the help or version to print.
  std::string subject;
  Format format = formats.front();
  bool quiet = false;
  std::vector<std::string> methods;
  /// Each is KEY=VALUE.
  std::vector<std::string> settings;
  /// 0 stands for all processors.
  std::size_t threads = 0;
  SolveOptions options;
  SimulationOptions simulation;
  ChainQuestion chain;
  ExportRequest export_request;
};

/// Throws InputError for bad usage. A time limit starts to run here.
Arguments parse_arguments(int argc, const char* const* argv);

}  // namespace sojourn::cli
