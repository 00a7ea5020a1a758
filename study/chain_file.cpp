#include "study/chain_file.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "engine/errors.hpp"
#include "engine/io/output_file.hpp"
#include "engine/io/read_chain.hpp"
#include "study/chain_question.hpp"
#include "study/input/spelling.hpp"
#include "study/run.hpp"

namespace sojourn {
namespace {

namespace fs = std::filesystem;

StoredChain read_files(const fs::path& path, const ChainQuestion& question,
                       const SolveOptions& options) {
  StoredChain chain = read_chain(path, options);
  for (const std::string& file : question.reward_files) read_rewards(file, chain, options);
  if (question.distribution) OutputFile::check_spares(*question.distribution, chain.files);
  if (question.later_output) OutputFile::check_spares(*question.later_output, chain.files);
  if (question.initial) {
    if (*question.initial >= chain.states()) {
      throw InputError(fmt::format("--initial {}: the states of {} are counted from 0 to {}",
                                   *question.initial, path.string(), chain.states() - 1));
    }
    chain.start = {{*question.initial, 1}};
    chain.has_own_start = true;
  }
  if (question.time && chain.discrete_time) {
    throw InputError(
        fmt::format("{}: it holds a discrete-time chain, and --time needs one in continuous time",
                    path.string()));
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
std::vector<Estimate> estimates_of(const StoredChain& chain, const LawResult& result,
                                   double tolerance) {
  std::vector<Estimate> estimates;
  auto mean = result.rewards.begin();
  for (const Label& label : chain.labels) {
    BoundedValue probability = *mean++;
    probability.value = std::min(probability.value, 1.0);  // which only brings it nearer the truth
    estimates.push_back(
        estimate_of("probability", label.name, probability, result.summary, tolerance));
  }
  for (const RewardStructure& structure : chain.rewards) {
    estimates.push_back(estimate_of("reward", structure.name, *mean++, result.summary, tolerance));
  }
  estimates.push_back(estimate_of("distribution", "chain", result.mass, result.summary, tolerance));
  return estimates;
}

void miss(Estimate& estimate, std::string_view reason) {
  estimate.missed_limit = true;
  if (!estimate.note.empty() && estimate.note != reason) estimate.note += "; ";
  if (estimate.note != reason) estimate.note += reason;
}

/// A failure is noted in the row, so that the other results of a long solve are still printed.
void write_distribution(const fs::path& path, const std::vector<double>& law, Estimate& row) {
  if (law.empty()) return miss(row, fmt::format("{} was not written", path.string()));
  try {
    OutputFile file(path);
    file.write_items(law.size(), {}, [&](std::size_t begin, std::size_t end, std::string& text) {
      for (std::size_t i = begin; i < end; ++i) {
        fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}\n"), law[i]);
      }
    });
    file.commit();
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

}  // namespace

Results solve_chain_file(const fs::path& path, const ChainQuestion& question,
                         const std::vector<std::string>& methods, const SolveOptions& options) {
  for (const std::string& method : methods) choose("method", method, {"exact"});
  if (question.distribution) OutputFile::check_writable(*question.distribution);
  StoredChain chain = read_files(path, question, options);

  Results results{.model = "chain", .tolerance = options.tolerance};
  const auto solve = [&](SolveOptions own) {
    LawRequest request = request_for_labels(chain, 0, own);
    request.every_state = question.relative;
    for (RewardStructure& structure : chain.rewards) {
      request.rewards.push_back(std::move(structure.reward));
    }
    const LawResult result = solve_law(chain, request, question.time, own);
    results.warnings = warnings_for(chain, {question.time, own.solver}, result);
    std::vector<Estimate> estimates = estimates_of(chain, result, own.tolerance);
    // The rows do not show whether each state met the tolerance.
    if (!result.summary.solved() &&
        (question.relative || std::ranges::none_of(estimates, &Estimate::missed_limit))) {
      miss(estimates.back(), result.summary.message);
    }
    if (question.distribution)
      write_distribution(*question.distribution, result.law, estimates.back());
    return MethodResult{std::move(estimates), {{"chain", result.summary}}};
  };
  results.runs.push_back(run_once({"exact", Role::baseline, solve}, options));
  accept_cancelled_rewards(results.runs.back());
  return results;
}

}  // namespace sojourn
