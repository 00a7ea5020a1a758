// The results of a whole study: one model or a sweep, compared, sized or held against another.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "study/core/model.hpp"
#include "study/core/summary.hpp"
#include "study/input/sizing_question.hpp"

namespace sojourn {

struct ModelFile {
  std::string name;
  /// A chain file has no text here, for it is far too large to be kept.
  std::string text;
};

struct OldModel {
  ModelFile file;
  Results results;
  /// These warnings say what had to be guessed in order to read the file.
  std::vector<std::string> file_warnings;
};

/// The resources that a study's model and results take from its solves.
struct Footprint {
  double bytes = 0;
  /// The number of rows that are still to be scored and printed, which takes time.
  double rows = 0;

  Footprint& operator+=(Footprint more) { return *this = {bytes + more.bytes, rows + more.rows}; }
};

/// The distributions and the state of the network that go with a study's rows.
struct Details {
  struct AtPoint {
    Point point;
    Distribution distribution;
  };

  std::vector<AtPoint> distributions;
  std::optional<NetworkState> network;
  Point network_point;
};

struct Study {
  /// The caller fills in these two, so that the run can be repeated.
  std::string version;
  std::vector<std::string> command;

  ModelFile file;
  /// The source has the request's settings applied.
  std::shared_ptr<const ModelSource> source;
  std::string model;
  double tolerance = 0;
  /// Without a sweep there are no swept keys, and there is one point without settings.
  std::vector<std::string> swept_keys;
  bool is_sampled = false;
  std::vector<PointResults> points;
  std::vector<SweepSummary> summary;
  std::optional<SizingQuestion> sizing;
  std::optional<OldModel> against;
  Footprint held;
  /// The caller fills these in from `details_of`, if it wants them.
  Details details;

  bool is_sweep() const { return !swept_keys.empty(); }
  std::vector<std::string> warnings() const;
  /// Returns one line for each reason why a result is missing or too rough. Success means none.
  std::vector<std::string> missed_limits() const;
};

}  // namespace sojourn
