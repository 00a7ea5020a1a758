#include "study/run/export.hpp"

#include <fmt/core.h>

#include "engine/core/errors.hpp"
#include "engine/io/output_file.hpp"
#include "study/input/spelling.hpp"

namespace sojourn {

ChainFormat parse_chain_format(const std::string& name) {
  constexpr std::array formats{ChainFormat::prism, ChainFormat::storm, ChainFormat::drn,
                               ChainFormat::matrix_market};
  return formats.at(choose("chain format", name, {"prism", "storm", "drn", "mtx"}));
}

std::vector<std::string> export_chain(const Model& model, const ExportRequest& request,
                                      const SolveOptions& options) {
  if (!model.describe_chain) {
    throw InputError(
        fmt::format("this {} model cannot be exported: {}", model.name, model.why_no_chain));
  }
  const ChainFormat format = chain_format_of(request.output, request.format);
  OutputFile::check_writable(request.output);  // Choosing a truncation may take long.

  const StateSpace chain(model.describe_chain(request.of, options), options);
  for (const std::filesystem::path& file : files_for(chain.model(), request.output, format).all()) {
    OutputFile::check_spares(file, request.inputs);
  }
  const ChainFiles files = write_chain(chain, request.output, format, options);

  std::vector<std::string> lines = chain.model().notes;
  lines.push_back(fmt::format("wrote {} states to {}", chain.states(), files.chain.string()));
  if (!files.labels.empty())
    lines.push_back(fmt::format("wrote the start to {}", files.labels.string()));
  if (!files.state_map.empty()) {
    lines.push_back(fmt::format("wrote the map of states to {}", files.state_map.string()));
  }
  for (const std::filesystem::path& file : files.rewards) {
    lines.push_back(fmt::format("wrote a reward to {}", file.string()));
  }
  return lines;
}

}  // namespace sojourn
