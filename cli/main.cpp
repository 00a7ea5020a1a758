#include "cli/ending.hpp"
#include "cli/launch.hpp"

int main(int argc, char** argv) {
  using namespace sojourn::cli;
  const Ending ending = ending_of([&] {
    hand_over_to_ranks({argv, static_cast<std::size_t>(argc)});
    return run_command(parse_arguments(argc, argv));
  });
  return static_cast<int>(ending.failure ? report(ending.failure) : ending.exit);
}
