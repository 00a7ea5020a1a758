#include "cli/commands.hpp"
#include "cli/launch.hpp"

int main(int argc, char** argv) {
  using namespace sojourn::cli;
  const ProgramResult result = run_program([&] {
    hand_over_to_ranks({argv, static_cast<std::size_t>(argc)});
    return run_command(parse_arguments(argc, argv));
  });
  return static_cast<int>(result.failure ? report(result.failure) : result.exit);
}
