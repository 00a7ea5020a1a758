#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "study/output/formats.hpp"
#include "study/study.hpp"

namespace sojourn::cli {

enum class Command { print_text, compare, solve, simulate, size, export_chain, report, example };

/// The command line, checked.
struct Arguments {
  Command command = Command::print_text;
  /// The file to read, the example's name, or the help or version to print.
  std::string subject;
  Format format = formats.front();
  bool quiet = false;
  bool summary_only = false;
  /// The request's files have not been read yet, nor has its sizing question.
  StudyRequest request;
  std::optional<std::string> against;
  std::optional<std::filesystem::path> report;
  std::optional<std::filesystem::path> distributions;
  std::optional<std::filesystem::path> checkpoint;
  std::optional<Clock::duration> checkpoint_interval;
  std::string vary;
  std::vector<std::string> requirements;
  /// The words of the command line are as they were typed.
  std::vector<std::string> words;
  /// 0 stands for all processors.
  std::size_t threads = 0;
  bool has_memory_limit = false;
  SolveOptions options;
  ExportRequest export_request;
};

std::string version();

/// Throws InputError for bad usage. A time limit starts to run here.
Arguments parse_arguments(int argc, const char* const* argv);

}  // namespace sojourn::cli
