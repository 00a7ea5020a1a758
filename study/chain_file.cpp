#include "study/chain_file.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <memory>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/core/root.hpp"
#include "engine/io/file_name.hpp"
#include "engine/io/output_file.hpp"
#include "engine/io/read_chain.hpp"
#include "engine/linear/backend.hpp"
#include "study/budget.hpp"
#include "study/chain_question.hpp"
#include "study/input/spelling.hpp"
#include "study/named_states.hpp"
#include "study/output/csv_cell.hpp"
#include "study/run.hpp"

namespace sojourn {
namespace {

namespace fs = std::filesystem;

Chain read_files(const fs::path& path, const ChainQuestion& question, const SolveOptions& options) {
  on_the_root(options.communicator(), [&] {
    if (question.distribution) OutputFile::check_writable(*question.distribution);
  });
  Chain chain = read_chain(path, options);
  for (const std::string& file : question.reward_files) read_rewards(file, chain, options);
  on_the_root(chain.communicator(), [&] {
    if (question.distribution) OutputFile::check_spares(*question.distribution, chain.files);
    if (question.later_output) OutputFile::check_spares(*question.later_output, chain.files);
  });
  const std::optional<StateIndex> initial =
      question.initial_name ? state_named(chain, *question.initial_name) : question.initial;
  if (initial) {
    if (*initial >= chain.states()) {
      throw InputError(fmt::format("--initial {}: the states of {} are counted from 0 to {}",
                                   *initial, path.string(), chain.states() - 1));
    }
    chain.start = {{*initial, 1}};
    chain.has_own_start = true;
  }
  return chain;
}

Estimate estimate_of(const char* measure, const std::string& of, const BoundedValue& exact,
                     const SolveSummary& summary, double tolerance) {
  Estimate estimate{.measure = measure, .of = of, .missed_limit = !exact.meets(tolerance)};
  if (exact.is_known()) {
    estimate.value = exact.value;
    estimate.bound = ErrorBound{exact.error_bound, exact.kind};
  }
  if (estimate.missed_limit && !summary.solved()) estimate.note = summary.message;
  return estimate;
}

/// The last is that of the distribution.
std::vector<Estimate> estimates_of(const Chain& chain, const Solution& result, double tolerance) {
  const ChainMeans means = means_of(chain, result);
  std::vector<Estimate> estimates;
  estimates.reserve(means.labels.size() + means.rewards.size() + 1);
  for (const auto& [name, mean] : means.labels) {
    estimates.push_back(estimate_of("probability", name, mean, result.summary, tolerance));
  }
  for (const auto& [name, mean] : means.rewards) {
    estimates.push_back(estimate_of("reward", name, mean, result.summary, tolerance));
  }
  estimates.push_back(estimate_of("distribution", "chain", result.mass, result.summary, tolerance));
  return estimates;
}

/// Whether each state gets a row, though there are too many for a label each.
bool lists_states(const Chain& chain, const ChainQuestion& question) {
  return !chain.state_names.empty() && chain.labels.empty() && !question.distribution;
}

/// Makes the request one for every state, and takes the memory of their rows from `options`.
void ask_for_states(const Chain& chain, DistributionRequest& request, SolveOptions& options) {
  constexpr double bytes_of_a_row = 600;  // as an estimate, a row and a line of the table
  const double bytes = bytes_of_a_row * static_cast<double>(chain.states());
  if (bytes > options.memory_left()) {
    throw LimitError(
        Outcome::out_of_memory,
        fmt::format("a row for each of {} states needs {} of memory, and the limit leaves {}; "
                    "--distribution "
                    "writes the distribution without them",
                    chain.states(), format_bytes(bytes), format_bytes(options.max_memory)));
  }
  options = limits_beside({.rows = static_cast<double>(chain.states())}, options);
  options.reserve(bytes);
  options.tolerance = tolerance_for_states(options.tolerance);
  request.every_state = true;
}

std::vector<Estimate> estimates_of_states(const Chain& chain, const Solution& result,
                                          double tolerance) {
  std::vector<Estimate> estimates;
  estimates.reserve(chain.states() + chain.rewards.size() + 1);
  for (std::size_t state = 0; state < chain.states(); ++state) {
    const BoundedValue probability = probability_of(state, result, tolerance_for_states(tolerance));
    estimates.push_back(estimate_of("probability", chain.state_names[state], probability,
                                    result.summary, tolerance));
  }
  return estimates;
}

void miss(Estimate& estimate, std::string_view reason) {
  estimate.missed_limit = true;
  if (!estimate.note.empty() && estimate.note != reason) estimate.note += "; ";
  if (estimate.note != reason) estimate.note += reason;
}

/// A failure is noted in the row, so that the other results of a long solve are still printed.
void write_distribution(const fs::path& path, const Chain& chain,
                        const std::vector<double>& distribution, Estimate& row) {
  const Communicator& communicator = chain.communicator();
  if (communicator.all(distribution.empty()))
    return miss(row, fmt::format("{} was not written", path.string()));
  const std::vector<std::string>& names = chain.state_names;
  const bool has_names = !names.empty() && FileName(path).extension == ".csv";
  std::unique_ptr<OutputFile> file;
  const auto write = [&](std::size_t first, std::span<const double> piece) {
    file->write_items(piece.size(), {}, [&](std::size_t begin, std::size_t end, std::string& text) {
      for (std::size_t i = begin; i < end; ++i) {
        if (has_names) text.append(text_cell(names[first + i])).push_back(',');
        fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}\n"), piece[i]);
      }
    });
  };
  try {
    on_the_root(communicator, [&] {
      file = std::make_unique<OutputFile>(path);
      if (has_names) file->write("state,probability\n");
    });
    show_in_turn(communicator, distribution, write);
    on_the_root(communicator, [&] { file->commit(); });
  } catch (const std::runtime_error& error) {
    miss(row, error.what());
  }
}

/// A reward whose gains and losses cancel has no relative bound. A solve that succeeded has held it
/// to the absolute one.
void accept_cancelled_rewards(MethodRun& run) {
  if (!run.solves.front().summary.solved()) return;
  constexpr double bound_for_zero = 1e-14;
  for (Row& row : run.rows) {
    if (row.measure != "reward" || !row.value || !row.bound) continue;
    if (std::abs(*row.value) > row.bound->size || row.bound->size > bound_for_zero) continue;
    row.missed_limit = false;
    row.note.clear();
  }
}

Results read_and_solve(const fs::path& path, const ChainQuestion& question,
                       const SolveOptions& options) {
  Chain chain = read_files(path, question, options);

  Results results{.model = "chain", .tolerance = options.tolerance};
  const auto solve = [&](SolveOptions own) {
    DistributionRequest request;
    chain.communicator().locally([&] { request = request_for_labels(chain, 0, own); });
    request.every_state = question.relative;
    if (lists_states(chain, question)) ask_for_states(chain, request, own);
    if (question.distribution) {
      constexpr double lines_like_a_row = 20;  // in the time that they take to write
      own = limits_beside({.rows = static_cast<double>(chain.states()) / lines_like_a_row}, own);
    }
    for (RewardStructure& structure : chain.rewards) {
      request.rewards.push_back(std::move(structure.reward));
    }
    const Solution result = solve_distribution(chain, request, question.time, own);
    results.warnings = warnings_for(chain, {question.time, own.solver}, result);
    std::vector<Estimate> estimates = estimates_of(chain, result, options.tolerance);
    if (lists_states(chain, question)) {
      std::vector<Estimate> states = estimates_of_states(chain, result, options.tolerance);
      std::ranges::move(estimates, std::back_inserter(states));
      estimates = std::move(states);
    }
    // The rows do not show whether each state met the tolerance.
    if (!result.summary.solved() &&
        (question.relative || std::ranges::none_of(estimates, &Estimate::missed_limit))) {
      miss(estimates.back(), result.summary.message);
    }
    if (question.distribution)
      write_distribution(*question.distribution, chain, result.distribution, estimates.back());
    return MethodResult{std::move(estimates), {{"chain", result.summary}}};
  };
  results.runs.push_back(run_once({"exact", Role::baseline, solve}, options));
  accept_cancelled_rewards(results.runs.back());
  return results;
}

}  // namespace

Results solve_chain_file(const fs::path& path, const ChainQuestion& question,
                         const std::vector<std::string>& methods, const SolveOptions& options) {
  for (const std::string& method : methods) choose("method", method, {"exact"});
  const Communicator& communicator = options.communicator();
  Results results;
  if (!options.is_distributed() || !(question.time || FileName(path).is_table())) {
    communicator.together("a chain file",
                          [&] { results = read_and_solve(path, question, options); });
  } else if (communicator.is_root()) {
    results = read_and_solve(path, question, options.undistributed());
    results.warnings.push_back(
        fmt::format("--backend petsc does not spread {}, so the first rank took the whole chain",
                    question.time ? "the transient distribution" : "a table of named states"));
  }
  return results;
}

}  // namespace sojourn
