#include "sojourn/study.hpp"

#include <fmt/core.h>

#include <atomic>
#include <mutex>

#include "api/src/boundary.hpp"
#include "api/src/parameters.hpp"
#include "engine/io/file_name.hpp"
#include "engine/io/output_file.hpp"
#include "study/input/ranges.hpp"
#include "study/input/text_file.hpp"
#include "study/output/file_endings.hpp"
#include "study/output/formats.hpp"
#include "study/output/names.hpp"
#include "study/own_approximation.hpp"
#include "study/report/report.hpp"

namespace sojourn::v1 {

struct detail::ResultsData {
  /// Its details are filled in when they are first needed, for they take further solves.
  sojourn::Study study;
  /// Those that a report must not replace.
  std::vector<std::filesystem::path> inputs;
  /// For those solves.
  Options options;
  bool has_details = false;
  /// Guards the details.
  std::unique_ptr<std::mutex> mutex = std::make_unique<std::mutex>();

  static Results wrap(ResultsData data) {
    return Results(std::make_shared<ResultsData>(std::move(data)));
  }
  static const sojourn::Study& study_of(const Results& results) { return results.data_->study; }

  ResultsData copy() const {
    const std::scoped_lock lock(*mutex);
    return {study, inputs, options, has_details};
  }

  const sojourn::Study& with_details() {
    const std::scoped_lock lock(*mutex);
    if (has_details) return study;
    within_limits(options, [&](const SolveOptions& own) {
      study.details = details_of(study, DetailEffort::slight, own);
    });
    has_details = true;
    return study;
  }
};

namespace {

Row row_of(const MethodRun& run, const sojourn::Row& row) {
  return {.measure = row.measure,
          .of = row.of,
          .method = run.method,
          .value = row.value,
          .error_bound = row.bound ? std::optional(row.bound->size) : std::nullopt,
          .bound_kind = row.bound ? std::string(name_of(row.bound->kind)) : "",
          .relative_error = row.relative_error,
          .baseline = row.baseline,
          .seconds = run.seconds,
          .note = row.note,
          .missed_limit = row.missed_limit,
          .ratio = row.ratio};
}

Results compare(const std::function<ModelFile(const SolveOptions& limits)>& read,
                std::vector<std::filesystem::path> inputs, const Study& study,
                const Options& options) {
  const bool is_a_share = study.precision > 0 && study.precision < 1;
  if (study.precision && !is_a_share) {
    throw InputError(fmt::format("precision is {}, but must be between 0 and 1", *study.precision));
  }
  detail::ResultsData data{.inputs = std::move(inputs), .options = options};
  // These may not outlive the call.
  data.options.on_progress = nullptr;
  data.options.interrupt = nullptr;
  detail::within_limits(options, [&](const SolveOptions& own) {
    StudyRequest request{.file = read(own),
                         .settings = study.set,
                         .methods = study.methods,
                         .measures = study.measures,
                         .sweeps = study.sweep,
                         .simulation = {.precision = study.precision, .seed = study.seed}};
    if (study.sample) request.sample = point_count(static_cast<double>(*study.sample), "sample");
    data.study = run_study(request, own);
    data.study.version = version();
  });
  return detail::ResultsData::wrap(std::move(data));
}

}  // namespace

Results compare_file(const std::filesystem::path& model_file, const Study& study,
                     const Options& options) {
  if (FileName(model_file).is_chain()) {
    throw InputError(
        fmt::format("{}: a comparison needs a model file; for a chain, use stationary or transient",
                    model_file.string()));
  }
  const auto read = [&](const SolveOptions& limits) {
    return ModelFile{model_file, read_text_file(model_file, limits)};
  };
  return compare(read, {std::filesystem::absolute(model_file)}, study, options);
}

Results compare_text(std::string_view model_text, const Study& study, const Options& options) {
  const std::string name = "model";
  const auto read = [&](const SolveOptions&) {
    return ModelFile{name, decode_text(std::string(model_text), name)};
  };
  return compare(read, {}, study, options);
}

void Results::add_approximation(const std::string& name, const Approximation& approximation) {
  const auto estimate = [&](Node model) {
    MethodResult result;
    for (Estimate& own : approximation(detail::ParametersData::wrap(std::move(model)))) {
      result.estimates.push_back({std::move(own.measure), std::move(own.of), own.value});
    }
    return result;
  };
  std::shared_ptr<detail::ResultsData> held = data_;  // the approximation may assign to us
  std::vector<MethodRun> runs;
  detail::translating_errors([&] { runs = run_own_approximation(held->study, name, estimate); });
  data_ = std::move(held);
  if (data_.use_count() > 1) *this = detail::ResultsData::wrap(data_->copy());
  std::atomic_thread_fence(std::memory_order_acquire);  // after the reads of copies that are gone
  add_own_runs(data_->study, std::move(runs));
}

std::vector<Row> Results::rows() const {
  std::vector<Row> rows;
  for (const PointResults& point : data_->study.points) {
    std::map<std::string, Parameters> place;
    for (const auto& [key, value] : point.point) {
      place.emplace(key, detail::ParametersData::wrap(value));
    }
    for (const MethodRun& run : point.results.runs) {
      for (const sojourn::Row& row : run.rows) rows.emplace_back(row_of(run, row)).point = place;
    }
  }
  return rows;
}

std::vector<std::string> Results::warnings() const { return data_->study.warnings(); }

std::vector<std::string> Results::missed_limits() const { return data_->study.missed_limits(); }

std::string Results::table() const { return as_table(data_->study); }

std::string Results::json() const { return as_json(data_->with_details()); }

std::string detail::json_without_details(const Results& results) {
  return as_text(write_json_without_details, ResultsData::study_of(results));
}

std::string Results::csv() const { return as_csv(data_->study); }

void Results::write_report(const std::filesystem::path& file) const {
  detail::translating_errors([&] {
    OutputFile::check_spares(file, data_->inputs);
    check_report_name(file);
    sojourn::write_report(file, data_->with_details());
  });
}

}  // namespace sojourn::v1
