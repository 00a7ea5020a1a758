#include "engine/interruption.hpp"

namespace sojourn {

std::string stop_reason(const SolveOptions& options) {
  return std::string(options.is_interrupted() ? interrupted : OutOfTime().what());
}

void name_interrupt(std::string& message, const SolveOptions& options) {
  if (!options.is_interrupted() || message.find(interrupted) != std::string::npos) return;
  // What a message says beside the cause, such as that a file was not written, still holds.
  const std::string time_limit = OutOfTime().what();
  if (const std::size_t at = message.find(time_limit); at != std::string::npos) {
    message.replace(at, time_limit.size(), interrupted);
  } else {
    message = interrupted;
  }
}

void naming_interrupts(const SolveOptions& options, const std::function<void()>& work) {
  try {
    work();
  } catch (const LimitError& limit) {
    if (!options.is_interrupted()) throw;
    std::string message = limit.what();
    name_interrupt(message, options);
    throw OutOfTime(message);
  }
}

}  // namespace sojourn
