// A whole job on a model file: one model or a sweep, compared, sized or held against another.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/core/communicator.hpp"
#include "study/budget.hpp"
#include "study/report/details.hpp"
#include "study/sizing/question.hpp"
#include "study/sweep/point_results.hpp"
#include "study/sweep/summary.hpp"

namespace sojourn {

struct ModelFile {
  std::string name;
  std::string text;
};

struct StudyRequest {
  ModelFile file;
  /// Each is KEY=VALUE. A key that is set is no longer swept by the file's table.
  std::vector<std::string> settings;
  /// As for run_methods.
  std::vector<std::string> methods;
  /// All, if it is empty.
  std::vector<std::string> measures;
  /// Each is KEY=A,B,C or KEY=LOW:HIGH:COUNT.
  std::vector<std::string> sweeps;
  /// The number of random points, in place of the grid. They follow the simulation's seed.
  std::optional<std::size_t> sample;
  bool ignores_sweep_table = false;
  std::optional<SizingQuestion> sizing;
  /// An older model, which is taken as its file has it, without settings or sweeps.
  std::optional<ModelFile> against;
  SimulationOptions simulation;
  /// The processes that all make this request. Only the first gets all the results.
  const Communicator* communicator = &Communicator::alone();
};

struct OldModel {
  ModelFile file;
  Results results;
};

struct Study {
  /// For the caller to fill in, so that the run can be repeated.
  std::string version;
  std::vector<std::string> command;

  ModelFile file;
  /// What had to be guessed to read it.
  std::vector<std::string> file_warnings;
  /// With the settings, and without the sweep.
  Node document;
  std::string model;
  double tolerance = 0;
  /// Empty without a sweep; there is then one point, without settings.
  std::vector<std::string> swept_keys;
  bool is_sampled = false;
  std::vector<PointResults> points;
  std::vector<SweepSummary> summary;
  std::optional<SizingQuestion> sizing;
  std::optional<OldModel> against;
  /// Its model and its rows.
  Holding held;
  /// For the caller to fill in from `details_of`, if it wants them.
  Details details;

  bool is_sweep() const { return !swept_keys.empty(); }
  std::vector<std::string> warnings() const;
  /// One line for each reason why a result is missing or too rough. Success means there is none.
  std::vector<std::string> missed_limits() const;
};

/// A study of one point.
Study study_of(Results results);

/// Gets each point that has rows, in their order, while later ones are still running. Of the study
/// it must not read the other points.
using OnPoint = std::function<void(const Study& study, const PointResults& point)>;

/// Throws InputError for bad input, which includes a sweep with no valid and stable point.
Study run_study(const StudyRequest& request, SolveOptions options, const OnPoint& on_point = {});

}  // namespace sojourn
