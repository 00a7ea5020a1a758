#include "cli/launch.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string_view>

#include "engine/core/errors.hpp"
#include "study/input/spelling.hpp"

namespace sojourn::cli {
namespace {

/// Open MPI's and MPICH's launchers give the number of ranks in these variables.
constexpr std::array<std::string_view, 2> rank_counts{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};

/// A script under mpirun may run any number of commands on each rank, but MPI starts only once.
bool parent_is_a_rank(std::string_view variable) {
  std::ifstream environment(fmt::format("/proc/{}/environ", getppid()));
  for (std::string entry; std::getline(environment, entry, '\0');) {
    if (entry.starts_with(fmt::format("{}=", variable))) return true;
  }
  return false;
}

bool is_one_of_several_ranks() {
  return std::ranges::any_of(rank_counts, [](std::string_view variable) {
    const char* count = std::getenv(variable.data());  // NOLINT(*-mt-unsafe,*-data-usage)
    return count != nullptr && std::string_view(count) != "1" && !parent_is_a_rank(variable);
  });
}

bool is_lower_case(char c) { return c >= 'a' && c <= 'z'; }

bool is_option(std::string_view word) {
  return word.size() > 1 && word[0] == '-' && (word[1] == '-' || is_lower_case(word[1]));
}

bool is_option_of_petsc(std::string_view word) {
  return is_option(word) && word[1] != '-' && word.find('_') != std::string_view::npos;
}

}  // namespace

bool asks_for_petsc(CommandLine words) {
  constexpr std::string_view joined = "--backend=";
  std::string_view name;
  for (std::size_t w = 1; w < words.size(); ++w) {
    const std::string_view word = words[w];
    if (word == "--backend" && w + 1 < words.size()) name = words[w + 1];
    if (word.starts_with(joined)) name = word.substr(joined.size());
  }
  return same_keyword(name, "petsc");
}

void hand_over_to_ranks(CommandLine words) {
  const bool is_asked = asks_for_petsc(words);
  if (!is_asked && !is_one_of_several_ranks()) return;
  std::error_code unknown;
  const std::filesystem::path program =
      std::filesystem::read_symlink("/proc/self/exe", unknown).replace_filename("sojourn-petsc");
  std::vector<char*> arguments;
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): execv changes none
  for (const char* word : words) arguments.push_back(const_cast<char*>(word));
  arguments.push_back(nullptr);
  if (!unknown) execv(program.c_str(), arguments.data());
  if (!is_asked) return;
  throw InputError(
      "--backend petsc: this build has no PETSc back end; install PETSc and Open MPI (on Debian, "
      "libpetsc-real-dev) and build sojourn from its source with -DSOJOURN_PETSC=ON");
}

std::vector<std::string> extract_petsc_options(std::vector<const char*>& words) {
  std::vector<std::string> options;
  std::vector<const char*> rest;
  for (std::size_t w = 0; w < words.size(); ++w) {
    if (!is_option_of_petsc(words[w])) {
      rest.push_back(words[w]);
      continue;
    }
    options.emplace_back(words[w]);
    if (w + 1 < words.size() && !is_option(words[w + 1])) options.emplace_back(words[++w]);
  }
  words = rest;
  return options;
}

}  // namespace sojourn::cli
