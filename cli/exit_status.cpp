#include <csignal>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace sojourn::cli {

ProgramResult run_program(const std::function<Exit()>& program) {
  // A closed pipe or a limit on file size is then a failed write, with one of our own exit codes.
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, SIG_IGN);
  try {
    return {.exit = program()};
  } catch (const std::exception&) {
    return {.failure = Failure::of(std::current_exception())};
  }
}

Exit exit_for(const Failure& failure) {
  return failure.kind == Failure::Kind::input ? Exit::bad_input : Exit::limit_missed;
}

Exit report(const Failure& failure) {
  print_message(failure.message);
  return exit_for(failure);
}

}  // namespace sojourn::cli
