#include "study/chains/chain_file.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <memory>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/core/root.hpp"
#include "engine/io/file_name.hpp"
#include "engine/io/name_forms.hpp"
#include "engine/io/output_file.hpp"
#include "engine/io/read_chain.hpp"
#include "study/chains/chain_question.hpp"
#include "study/input/spelling.hpp"
#include "study/output/formats.hpp"
#include "study/run/budget.hpp"

namespace sojourn {
namespace {

namespace fs = std::filesystem;

StateIndex state_named(const Chain& chain, const std::string& name) {
  const std::vector<std::string>& names = chain.state_names;
  if (const auto found = io::find_name(names, name)) return static_cast<StateIndex>(*found);
  throw InputError(fmt::format("--initial {}: {}", name,
                               unknown_word("state", name, Words(names.begin(), names.end()))));
}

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

/// Returns the bounded probability of a state, from a solve that held each to `tolerance`.
BoundedValue probability_of(std::size_t state, const Solution& result, double tolerance) {
  if (result.distribution.empty()) return {};
  // The bound on the sum of all errors holds for each, whatever the outcome.
  BoundedValue probability{std::min(result.distribution[state], 1.0), result.mass.error_bound,
                           result.mass.kind};
  if (result.summary.solved()) {
    const double promised =
        std::max(tolerance * result.distribution[state], negligible - probability.value);
    probability.error_bound = std::min(probability.error_bound, promised);
  }
  return probability;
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
  if (run.stopped_by || !run.solves.front().summary.solved()) return;
  constexpr double bound_for_zero = 1e-14;
  for (Row& row : run.rows) {
    if (row.measure != "reward" || !row.value || !row.bound) continue;
    if (std::abs(*row.value) > row.bound->size || row.bound->size > bound_for_zero) continue;
    row.missed_limit = false;
    row.note.clear();
  }
}

/// A chain that has been read, and the one solve that is asked of it. All memory is checked here,
/// so that a chain that is too large is refused before any row is printed.
class ChainJob {
 public:
  ChainJob(const fs::path& path, const ChainQuestion& question, SolveOptions options)
      : question_(question), chain_(read_files(path, question, options)) {
    const double reserved = options.reserved_memory;
    chain_.communicator().locally([&] { request_ = request_for_labels(chain_, 0, options); });
    for (RewardStructure& structure : chain_.rewards) {
      request_.rewards.push_back(std::move(structure.reward));
    }
    // Named states get a row each, even if there are too many for a label each.
    if (chain_.labels.empty() && !question.distribution) listed_ = chain_.state_names.size();
    request_.every_state = question.relative || listed_ > 0;
    constexpr double bytes_of_a_row = 600;  // It is an estimate, a row and a line of the table.
    const double bytes = bytes_of_a_row * static_cast<double>(listed_);
    options.check_memory(
        fmt::format("a row for each of {} states, which --distribution would spare,", listed_),
        bytes);
    reserved_ = options.reserved_memory + bytes - reserved;
  }

  MethodResult solve(SolveOptions options) {
    const double tolerance = options.tolerance;
    // This is the tolerance at which `probability_of` meets the one that was asked.
    if (listed_ > 0) options.tolerance = 0.99 * tolerance / (1 + tolerance);
    constexpr double lines_like_a_row = 20;  // They take as long to write.
    const double lines = question_.distribution ? static_cast<double>(chain_.states()) : 0;
    options =
        limits_beside({.rows = static_cast<double>(listed_) + lines / lines_like_a_row}, options);
    options.reserve(reserved_);
    const ChainAnswer answer = answer_question(chain_, request_, {question_.time}, options);
    warnings = answer.warnings;

    const Solution& result = answer.result;
    std::vector<Estimate> rows;
    const auto add = [&](const char* measure, const std::string& of, const BoundedValue& value) {
      rows.push_back(exact_estimate(measure, of, value, result.summary, tolerance));
    };
    for (std::size_t state = 0; state < listed_; ++state) {
      add("probability", chain_.state_names[state],
          probability_of(state, result, options.tolerance));
    }
    for (const auto& [name, mean] : answer.labels) add("probability", name, mean);
    for (const auto& [name, mean] : answer.rewards) add("reward", name, mean);
    add("distribution", "chain", result.mass);
    // The rows do not show whether each state met the tolerance.
    if (!result.summary.solved() &&
        (question_.relative || std::ranges::none_of(rows, &Estimate::missed_limit))) {
      miss(rows.back(), result.summary.message);
    }
    if (question_.distribution) {
      write_distribution(*question_.distribution, chain_, result.distribution, rows.back());
    }
    return {std::move(rows), {{"chain", result.summary}}};
  }

  std::vector<std::string> warnings;

 private:
  const ChainQuestion& question_;
  Chain chain_;
  DistributionRequest request_;
  std::size_t listed_ = 0;
  double reserved_ = 0;
};

class ChainFileSource : public ModelSource {
 public:
  ChainFileSource(fs::path path, ChainQuestion question)
      : path_(std::move(path)), question_(std::move(question)) {}

  std::string name() const override { return "chain"; }
  ModelSize size() const override { return {}; }
  ParameterType type_of(std::string_view /*key*/) const override { return ParameterType::real; }
  Node parameters_at(const Point& /*point*/) const override { return {}; }
  /// The solver itself recognises a chain, by the fingerprint of its rates.
  void identify(Checkpoint& /*checkpoint*/) const override {}

  Model model_at(const Point& /*point*/, const SolveOptions& options) const override {
    Model model{.name = name(),
                .methods = {{std::string(exact_name), Role::baseline,
                             [](const SolveOptions&) { return MethodResult{}; }, true}},
                .can_be_distributed = !question_.time && !FileName(path_).is_table()};
    if (!model.can_be_distributed && !options.communicator().is_root()) return model;
    const SolveOptions own = model.can_be_distributed ? options : options.undistributed();
    std::shared_ptr<ChainJob> job;
    own.communicator().together("a chain file",
                                [&] { job = std::make_shared<ChainJob>(path_, question_, own); });
    model.methods.front().run = [job](const SolveOptions& limits) {
      MethodResult result;
      limits.communicator().together("a chain file", [&] { result = job->solve(limits); });
      return result;
    };
    model.conclude = [job](Results& results) {
      results.warnings.insert(results.warnings.begin(), job->warnings.begin(), job->warnings.end());
      accept_cancelled_rewards(results.runs.front());
    };
    if (options.is_distributed() && !model.can_be_distributed) {
      model.warnings.push_back(
          fmt::format("--backend petsc does not distribute {}, so rank 0 took the whole chain",
                      question_.time ? "the transient distribution" : "a table of named states"));
    }
    return model;
  }

 private:
  fs::path path_;
  ChainQuestion question_;
};

}  // namespace

std::unique_ptr<ModelSource> open_chain_file(const fs::path& path, ChainQuestion question) {
  return std::make_unique<ChainFileSource>(path, std::move(question));
}

}  // namespace sojourn
