#include "cli/console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "engine/core/errors.hpp"
#include "study/output/terminal.hpp"

namespace sojourn::cli {
namespace {

constexpr const char* wipe_line = "\r\x1b[K";

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void print_output(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(STDOUT_FILENO, text.data(), text.size());
    if (written < 0 && errno != EINTR) {
      throw LimitError(Outcome::breakdown, fmt::format("the output could not be written: {}",
                                                       std::generic_category().message(errno)));
    }
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
}

void print_message(std::string_view text) {
  std::fputs(fmt::format("sojourn: {}\n", printable(text)).c_str(), stderr);
}

bool ProgressLine::is_possible() { return isatty(STDERR_FILENO) == 1; }

ProgressLine::~ProgressLine() { wipe(); }

void ProgressLine::wipe() {
  if (shown_) std::fputs(wipe_line, stderr);
  shown_ = false;
}

void ProgressLine::show(std::string_view status) {
  const std::string line = fmt::format("{:5.1f} s  {}", seconds_since(start_), printable(status));
  // A line that wrapped could not be written over.
  std::fputs(fmt::format("{}{:.{}}", wipe_line, line, terminal_columns() - 1).c_str(), stderr);
  shown_ = true;
}

}  // namespace sojourn::cli
