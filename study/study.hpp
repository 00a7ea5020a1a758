// The pipeline of a study: from a request, through a ModelSource and its points, to the results.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/core/communicator.hpp"
#include "study/chains/chain_file.hpp"
#include "study/core/study_results.hpp"
#include "study/run/export.hpp"
#include "study/run/methods.hpp"

namespace sojourn {

struct StudyRequest {
  /// The name's extension says what kind of source this is.
  ModelFile file;
  /// Each setting is KEY=VALUE. A key that is set is no longer swept by the file's table.
  std::vector<std::string> settings;
  MethodChoice choice;
  /// Each sweep is KEY=A,B,C or KEY=LOW:HIGH:COUNT.
  std::vector<std::string> sweeps;
  /// The number of random points, in place of the grid. They follow the simulation's seed.
  std::optional<std::size_t> sample;
  bool ignores_sweep_table = false;
  std::optional<SizingQuestion> sizing;
  /// An older model, which is taken as its file has it, without settings or sweeps.
  std::optional<ModelFile> against;
  ChainQuestion chain;
  /// All these processes make the same request. Only the root gets all the results.
  const Communicator* communicator = &Communicator::alone();
};

/// This callback gets each point that has rows, in their order, while later ones are still running.
/// It must not read the study's other points.
using OnPoint = std::function<void(const Study& study, const PointResults& point)>;

/// Throws InputError for bad input, which includes a sweep with no valid and stable point.
Study run_study(const StudyRequest& request, SolveOptions options, const OnPoint& on_point = {});

/// Writes the chain of the request's file, with its settings applied. Throws as export_chain does.
Exported export_study(const StudyRequest& request, const ExportRequest& output,
                      const SolveOptions& options);

}  // namespace sojourn
