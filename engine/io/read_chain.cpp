#include "engine/io/read_chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <memory>
#include <system_error>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/core/rounding.hpp"
#include "engine/io/file_name.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/kept_states.hpp"
#include "engine/io/name_forms.hpp"
#include "engine/io/reward_builder.hpp"

namespace sojourn {
namespace {

namespace fs = std::filesystem;
using io::TextFile;

void refuse_stream(const fs::path& path) {
  std::error_code unknown;
  if (path != "-" && !fs::is_other(path, unknown)) return;
  throw InputError(fmt::format(
      "{}: with --backend petsc every rank reads it, so it must be a file and not a pipe",
      path.string()));
}

/// Machines with disks of their own may have different files of one name.
void check_same(std::uint64_t mark, const fs::path& path, const Communicator& communicator) {
  if (communicator.min(mark) == communicator.max(mark)) return;
  throw InputError(fmt::format("{}: the ranks do not all see the same file", path.string()));
}

/// Runs `reader` on a file, and notes in the chain that it was read. Only `afterwards` may
/// communicate.
void read_file(const fs::path& path, const SolveOptions& limits, Chain& chain,
               const std::function<void(TextFile&)>& reader,
               const std::function<void()>& afterwards = {}) {
  limits.report(fmt::format("reading {}", path.string()));
  const Communicator& communicator = limits.communicator();
  std::unique_ptr<TextFile> opened;
  communicator.locally([&] {
    if (limits.is_distributed()) refuse_stream(path);
    opened = std::make_unique<TextFile>(path, limits);
    opened->scan([&] { reader(*opened); });
  });
  const TextFile& file = *opened;
  check_same(file.checksum(), path, communicator);
  if (afterwards) afterwards();
  chain.files.push_back(path);
  if (const std::optional<std::size_t> line = file.first_legacy_line()) {
    chain.notices.push_back(legacy_text_warning(file.name(), *line));
  }
  if (file.ended_in_mid_line()) {
    chain.notices.push_back(fmt::format(
        "{}: the last line has no line end; if the file was cut short there, its last number is "
        "incomplete",
        file.name()));
  }
}

std::string first_line(TextFile& file) {
  const std::optional<io::Fields> line = file.peek_line();
  if (!line) throw io::Damage("the file is empty");
  return io::lower_case(line->rest().substr(0, 80));
}

/// The first line decides where it can, for two formats share `.tra`. Returns a matrix that is
/// still to be interpreted.
std::optional<io::MatrixSource> read_any_chain(TextFile& file, std::string_view extension,
                                               Chain& chain) {
  const std::string first = first_line(file);
  const bool looks_like_drn = first.starts_with("//") || first.starts_with('@');
  if (first.starts_with("%%matrixmarket") || (extension == ".mtx" && !looks_like_drn)) {
    return io::read_matrix_market(file, chain);
  }
  if (looks_like_drn || extension == ".drn") {
    io::read_drn(file, chain);
  } else if (std::ranges::all_of(first, [](char c) { return c >= 'a' && c <= 'z'; })) {
    io::read_storm_chain(file, chain);
  } else {
    io::read_prism_chain(file, chain);
  }
  return std::nullopt;
}

void read_labels(TextFile& file, Chain& chain) {
  io::LabelBuilder labels(io::KeptStates::of(chain));
  const bool is_storms = first_line(file).starts_with("#declaration");
  is_storms ? io::read_storm_labels(file, chain, labels)
            : io::read_prism_labels(file, chain, labels);
  std::move(labels).finish(chain);
  const Label* initial = chain.label("init");
  if (initial == nullptr || initial->states.empty()) {
    chain.notices.push_back(fmt::format("{}: no state has the label 'init'", file.name()));
  }
}

std::optional<fs::path> labels_beside(const FileName& chain) {
  const bool gzipped = chain.gzipped;
  for (const char* ending : {gzipped ? ".lab.gz" : ".lab", gzipped ? ".lab" : ".lab.gz", ".LAB"}) {
    std::error_code unknown;
    if (fs::exists(chain.with(ending), unknown)) return chain.with(ending);
  }
  return std::nullopt;
}

void merge(RewardStructure& whole, const RewardStructure& part) {
  const Reward& added = part.reward;
  whole.reward.uncertainties.resize(added.values.size());
  for (std::size_t state = 0; state < added.values.size(); ++state) {
    io::credit(whole.reward, state, added.values[state], roundings_in_a_rate);
    if (!added.uncertainties.empty())
      whole.reward.uncertainties[state] += added.uncertainties[state];
  }
  whole.of_states = whole.of_transitions = true;
}

void add_structure(const fs::path& path, RewardStructure structure, Chain& chain) {
  const auto namesake = std::ranges::find(
      chain.rewards, io::canonical_name(structure.name),
      [](const RewardStructure& other) { return io::canonical_name(other.name); });
  if (namesake != chain.rewards.end()) {
    if (namesake->of_states == structure.of_transitions &&
        namesake->of_transitions == structure.of_states) {
      chain.notices.push_back(
          fmt::format("the reward '{}' is the sum of its state and transition "
                      "rewards",
                      structure.name));
      return merge(*namesake, structure);
    }
    structure.name += fmt::format(" ({})", path.string());
  }
  chain.rewards.push_back(std::move(structure));
}

}  // namespace

Chain read_chain(const fs::path& path, const SolveOptions& limits) {
  const FileName name(path);
  Chain chain;
  if (name.is_table()) {
    read_file(path, limits, chain, [&](TextFile& file) { io::read_csv_chain(file, chain); });
    return chain;
  }
  const Communicator& communicator = limits.communicator();
  std::optional<io::MatrixSource> matrix;
  const auto settle = [&] {
    chain.has_parallel_transitions = communicator.any(chain.has_parallel_transitions);
    chain.may_be_discrete_time = communicator.all(chain.may_be_discrete_time);
    if (matrix) io::interpret_matrix(*matrix, chain);
  };
  read_file(
      path, limits, chain,
      [&](TextFile& file) { matrix = read_any_chain(file, name.extension, chain); }, settle);
  const std::optional<fs::path> labels = labels_beside(name);
  check_same(labels ? 1 : 0, name.with(".lab"), communicator);
  if (labels) {
    read_file(*labels, limits, chain, [&](TextFile& file) { read_labels(file, chain); });
  }
  return chain;
}

void read_rewards(const fs::path& path, Chain& chain, const SolveOptions& limits) {
  for (std::size_t state = 0; state < chain.state_names.size(); ++state) {
    if (chain.state_names[state] == std::to_string(state)) continue;
    throw InputError(fmt::format(
        "{}: a reward file counts states from 0, so the chain's must be named 0, 1, 2 and so on",
        path.string()));
  }
  const FileName name(path);
  RewardStructure structure{.name = name.base.filename().string(),
                            .of_states = name.extension == ".srew",
                            .of_transitions = name.extension == ".trew"};
  const bool is_prisms = structure.of_states || structure.of_transitions;
  if (!is_prisms && name.extension != ".rew") {
    // PRISM's header would pass for a line of Storm's, so the contents cannot decide.
    throw InputError(
        fmt::format("{}: the name of a reward file must end in .srew or .trew (PRISM) "
                    "or in .rew (Storm), with or without .gz",
                    path.string()));
  }
  read_file(path, limits, chain, [&](TextFile& file) {
    (is_prisms ? io::read_prism_rewards : io::read_storm_rewards)(file, chain, structure);
  });
  if (chain.communicator().any(structure.has_shared_lines)) {
    chain.notices.push_back(
        fmt::format("{}: the chain repeats a pair of states, and its reward counts for each repeat",
                    path.string()));
  }
  add_structure(path, std::move(structure), chain);
}

}  // namespace sojourn
