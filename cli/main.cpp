#include <csignal>
#include <cstdio>
#include <exception>
#include <new>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "engine/errors.hpp"

namespace sojourn::cli {
namespace {

Exit run(int argc, const char* const* argv) {
  try {
    return run_command(parse_arguments(argc, argv));
  } catch (const InputError& error) {
    print_message(error.what());
    return Exit::bad_input;
  } catch (const std::bad_alloc&) {
    std::fputs("sojourn: the system has no more memory; set --max-memory to what it has\n", stderr);
  } catch (const std::exception& error) {
    print_message(error.what());
  }
  return Exit::limit_missed;
}

}  // namespace
}  // namespace sojourn::cli

int main(int argc, char** argv) {
  // A closed pipe or a limit on file size is then a failed write, with one of our own exit codes.
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, SIG_IGN);
  return static_cast<int>(sojourn::cli::run(argc, argv));
}
