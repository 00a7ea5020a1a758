// sojourn-petsc: the same command on all ranks of an MPI job. The root alone prints.
#include <algorithm>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/launch.hpp"
#include "engine/core/control_group.hpp"
#include "engine/core/processors.hpp"
#include "engine/petsc/mpi_communicator.hpp"
#include "engine/petsc/petsc_backend.hpp"
#include "engine/petsc/session.hpp"
#include "study/run/resources.hpp"

namespace sojourn::cli {
namespace {

Arguments arguments_of(CommandLine words) {
  return parse_arguments(static_cast<int>(words.size()), words.data());
}

bool is_the_same_everywhere(CommandLine words, const Communicator& communicator) {
  std::string line;
  for (const char* word : words) line.append(word).push_back('\0');
  const std::size_t hash = std::hash<std::string>()(line);
  return communicator.min(hash) == communicator.max(hash);
}

/// By default the ranks of a machine share its memory and its processors.
void share_the_machine(const petsc::MpiCommunicator& communicator, Arguments& arguments) {
  const std::size_t neighbours = communicator.ranks_on_this_machine();
  if (!arguments.has_memory_limit) {
    arguments.options.max_memory = default_max_memory(neighbours);
  }
  if (arguments.threads == 0) {
    const std::size_t shared =
        processors_within(control_group_processors(), communicator.processors_on_this_machine());
    arguments.threads = std::clamp<std::size_t>(shared / neighbours, 1, usable_processors());
  }
  // With one limit, all ranks make the same choices.
  communicator.together("the limits", [&] {
    arguments.options.max_memory = communicator.min(arguments.options.max_memory);
  });
}

/// Keeps the threads within what the MPI library of every rank supports.
void respect_thread_level(const Communicator& communicator, Arguments& arguments) {
  petsc::ThreadLevel level = petsc::Session::thread_level();
  communicator.together("the thread level", [&] { level = communicator.min(level); });
  // Even --threads 1 has helper threads, for sweeps and for the time limit.
  if (level == petsc::ThreadLevel::single) {
    throw InputError(
        "this MPI library allows no threads (MPI_THREAD_SINGLE); use one that grants "
        "MPI_THREAD_SERIALIZED, or run without mpirun and --backend petsc");
  }
  if (level == petsc::ThreadLevel::serialized || arguments.threads == 1) return;
  arguments.threads = 1;
  if (!communicator.is_root()) return;
  print_message(
      "warning: this MPI library takes calls only from the main thread (MPI_THREAD_FUNNELED), so "
      "each rank uses one thread; start a rank for each processor");
}

Exit run_as_a_rank(CommandLine words, const petsc::MpiCommunicator& communicator,
                   const Backend* backend) {
  Arguments arguments = arguments_of(words);
  share_the_machine(communicator, arguments);
  respect_thread_level(communicator, arguments);
  arguments.request.communicator = &communicator;
  arguments.options.backend = backend;
  if (backend != nullptr) arguments.options.ranks = &backend->communicator();
  const Exit exit = run_command(std::move(arguments));
  if (communicator.is_root()) {
    for (const std::string& option : petsc::Session::unused_options()) {
      print_message("warning: PETSc did not use the option " + option);
    }
  }
  return exit;
}

Exit run(std::vector<const char*> words) {
  const bool uses_petsc = asks_for_petsc(words);
  const petsc::Session session(uses_petsc ? extract_petsc_options(words)
                                          : std::vector<std::string>());
  const petsc::MpiCommunicator communicator(
      [](const Failure& last) { return static_cast<int>(report(last)); }, &interrupt_flag());
  const petsc::PetscBackend backend(communicator);
  const bool is_one_job = is_the_same_everywhere(words, communicator);
  if (!is_one_job && !communicator.any(uses_petsc)) return run_command(arguments_of(words));

  const ProgramResult own = run_program([&] {
    if (!is_one_job) throw InputError("--backend petsc needs the same arguments on every rank");
    return run_as_a_rank(words, communicator, uses_petsc ? &backend : nullptr);
  });
  const Failure failure = communicator.finish(own.failure);
  if (failure && communicator.is_root()) report(failure);
  // This also holds the other ranks until all is printed, for mpirun ends them all once one fails.
  return communicator.gather(failure ? exit_for(failure) : own.exit).front();
}

}  // namespace
}  // namespace sojourn::cli

int main(int argc, char** argv) {
  using namespace sojourn::cli;
  const ProgramResult result = run_program([&] { return run({argv, argv + argc}); });
  return static_cast<int>(result.failure ? report(result.failure) : result.exit);
}
