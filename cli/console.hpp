// Results go to standard output; progress and messages go to standard error.
#pragma once

#include <string_view>

#include "engine/core/context.hpp"

namespace sojourn::cli {

/// Throws LimitError if the text could not all be written.
void print_output(std::string_view text);

void print_message(std::string_view text);

/// The progress is one line of standard error that is written over as work goes on, and wiped at
/// the end.
class ProgressLine {
 public:
  static bool is_possible();

  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(std::string_view status);
  void wipe();

 private:
  Clock::time_point start_ = Clock::now();
  bool shown_ = false;
};

}  // namespace sojourn::cli
