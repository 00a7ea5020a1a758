#include "engine/io/write_chain.hpp"

#include <fmt/format.h>

#include <list>
#include <set>

#include "engine/core/characters.hpp"
#include "engine/core/errors.hpp"
#include "engine/io/file_name.hpp"
#include "engine/io/formats.hpp"

namespace sojourn {
namespace {

namespace fs = std::filesystem;

auto writer_of(ChainFormat format) {
  if (format == ChainFormat::prism) return io::write_prism_chain;
  if (format == ChainFormat::storm) return io::write_storm_chain;
  return format == ChainFormat::drn ? io::write_drn : io::write_matrix_market;
}

bool is_safe_in_a_word(const Character& character) {
  const char32_t c = character.code;
  if (c >= 0x80) return !character.is_invisible();
  return (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}

std::string plain_word(std::string_view name) {
  std::string word = name.empty() ? "_" : "";
  while (!name.empty()) {
    const Character character = take_character(name);
    word += is_safe_in_a_word(character) ? character.bytes : "_";
  }
  return word;
}

/// Makes each name one word that is safe in any of the files and in a file's name, and that
/// differs from the others in more than letter case.
template <class Named>
std::vector<std::string> plain_names(const std::vector<Named>& things) {
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const Named& thing : things) {
    const std::string word = plain_word(thing.name);
    std::string& name = names.emplace_back(word);
    for (int copy = 2; !taken.insert(io::lower_case(name)).second; ++copy)
      name = fmt::format("{}_{}", word, copy);
  }
  return names;
}

}  // namespace

ChainFormat chain_format_of(const fs::path& path, std::optional<ChainFormat> wanted) {
  if (wanted && OutputFile::is_stream(path)) return *wanted;
  const FileName name(path);
  if (!name.is_chain() || name.is_table()) {
    throw InputError(fmt::format(
        "{}: the name of a chain file must end in .mtx, .tra or .drn, with or without .gz",
        path.string()));
  }
  ChainFormat format = wanted == ChainFormat::storm ? ChainFormat::storm : ChainFormat::prism;
  if (name.extension == ".drn") format = ChainFormat::drn;
  if (name.extension == ".mtx") format = ChainFormat::matrix_market;
  if (wanted.value_or(format) == format) return format;
  throw InputError(fmt::format("{}: the ending {} stands for another format than that asked for",
                               path.string(), name.extension));
}

std::vector<fs::path> ChainFiles::all() const {
  std::vector<fs::path> paths{chain, labels, state_map};
  paths.insert(paths.end(), rewards.begin(), rewards.end());
  std::erase(paths, fs::path());
  return paths;
}

ChainFiles files_for(const EventModel& chain, const fs::path& path, ChainFormat format) {
  ChainFiles files{.chain = path};
  if (OutputFile::is_stream(path)) return files;
  const FileName name(path);
  const auto beside = [&](const std::string& ending) {
    return name.with(name.gzipped ? ending + ".gz" : ending);
  };
  if (!chain.variables.empty()) files.state_map = beside(".sta");
  if (format == ChainFormat::drn) return files;
  files.labels = beside(".lab");
  for (const std::string& reward : plain_names(chain.rewards)) {
    files.rewards.push_back(
        beside(fmt::format(".{}.{}", reward, format == ChainFormat::storm ? "rew" : "srew")));
  }
  return files;
}

ChainFiles write_chain(const StateSpace& space, const fs::path& path, ChainFormat format,
                       const Context& limits) {
  const EventModel& model = space.model();
  ChainFiles files = files_for(model, path, format);
  for (const fs::path& file : files.all()) OutputFile::check_writable(file);
  const io::ChainWriter writer(space, plain_names(model.rewards), limits);

  std::list<OutputFile> outputs;
  const auto next = [&](const fs::path& file) -> OutputFile& {
    if (!outputs.empty()) outputs.back().close();
    limits.report(fmt::format("writing {}", file.string()));
    return outputs.emplace_back(file);
  };
  const bool for_storm = format == ChainFormat::storm;
  const auto write_labels = for_storm ? io::write_storm_labels : io::write_prism_labels;
  const auto write_rewards = for_storm ? io::write_storm_rewards : io::write_prism_rewards;
  writer_of(format)(writer, next(files.chain));
  if (!files.labels.empty()) write_labels(writer, next(files.labels));
  if (!files.state_map.empty()) {
    writer.write_state_map(next(files.state_map), model.columns.empty()
                                                      ? plain_names(model.variables)
                                                      : plain_names(model.columns));
  }
  for (std::size_t k = 0; k < files.rewards.size(); ++k) {
    write_rewards(writer, k, next(files.rewards[k]));
  }
  outputs.back().close();
  for (OutputFile& output : outputs) output.commit();
  return files;
}

}  // namespace sojourn
