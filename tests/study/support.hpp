// Shorthands for models in a text, and for results as they are printed.
#pragma once

#include "study/models/model_file.hpp"
#include "study/output/formats.hpp"

namespace sojourn::test {

inline std::unique_ptr<ModelSource> source_of(std::string_view text,
                                              const std::vector<std::string>& settings = {}) {
  ModelFile file{"m.toml", std::string(text)};
  return open_model_file(file, settings, {});
}

inline Study study_of(const Results& results) {
  return {.model = results.model,
          .tolerance = results.tolerance,
          .points = {finished_point({}, results)}};
}

inline std::string as_table(const Results& results) {
  return as_text(write_table, study_of(results));
}
inline std::string as_json(const Results& results) {
  return as_text(write_json, study_of(results));
}
inline std::string as_csv(const Results& results) { return as_text(write_csv, study_of(results)); }

}  // namespace sojourn::test
