#include "sojourn/study.hpp"

#include <fmt/core.h>

#include <mutex>

#include "api/src/boundary.hpp"
#include "api/src/parameters.hpp"
#include "engine/io/file_name.hpp"
#include "engine/io/output_file.hpp"
#include "study/core/fields.hpp"
#include "study/core/names.hpp"
#include "study/input/ranges.hpp"
#include "study/input/text_file.hpp"
#include "study/output/file_endings.hpp"
#include "study/output/formats.hpp"
#include "study/report/report.hpp"
#include "study/run/details.hpp"
#include "study/run/own_approximation.hpp"
#include "study/study.hpp"

namespace sojourn::v1 {

struct detail::ResultsData {
  /// The study's details are filled in when they are first needed, for they take further solves.
  sojourn::Study study;
  /// A report must not replace these files.
  std::vector<std::filesystem::path> inputs;
  /// These options apply to the solves for the details.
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
    study.details = within_limits(options, [&](const SolveOptions& own) {
      return details_of(study, DetailLevel::slight, own);
    });
    has_details = true;
    return study;
  }
};

namespace {

Row row_of(const MethodRun& run, const sojourn::Row& row) {
  const auto name = [](const auto& value) { return value ? std::string(name_of(*value)) : ""; };
  const Change change = row.change ? *row.change : Change{};
  Row shown{.measure = row.measure,
            .of = row.of,
            .method = run.method,
            .value = row.value,
            .error_bound = member_of(row.bound, &ErrorBound::size),
            .bound_kind = name(member_of(row.bound, &ErrorBound::kind)),
            .relative_error = row.relative_error,
            .baseline = row.baseline,
            .seconds = run.seconds,
            .note = row.note,
            .missed_limit = row.missed_limit,
            .ratio = row.ratio,
            .old_value = change.old_value,
            .change = change.difference,
            .change_bound = change.bound,
            .relative_change = change.relative,
            .change_kind = name(member_of(row.change, &Change::kind))};
  if (!row.sized) return shown;
  shown.side = row.sized->is_least ? "least" : "greatest";
  shown.verdict = name(row.sized->verdict);
  shown.target_miss = member_of(row.sized->by_baseline, &Attained::miss);
  return shown;
}

/// Adds a file that it reads to the `inputs`, which no output may replace.
sojourn::ModelFile read(const ModelFile& model, std::vector<std::filesystem::path>& inputs,
                        const Context& limits) {
  if (FileName(model.name).is_chain()) {
    throw InputError(
        fmt::format("{}: a study needs a model file; for a chain, use stationary or transient",
                    model.name.string()));
  }
  if (model.text) return {model.name, decode_text(*model.text, model.name)};
  inputs.push_back(std::filesystem::absolute(model.name));
  return {model.name, read_text_file(model.name, limits)};
}

Results run(const ModelFile& model, const Study& study, const Sizing* sizing,
            const Options& options) {
  const bool is_a_fraction = study.precision > 0 && study.precision < 1;
  if (study.precision && !is_a_fraction) {
    throw InputError(fmt::format("precision is {}, but must be between 0 and 1", *study.precision));
  }
  if (sizing != nullptr && study.against)
    throw InputError("against is for a comparison, not for sizing");
  detail::ResultsData data{.options = options};
  // These may not outlive the call.
  data.options.on_progress = nullptr;
  data.options.interrupt = nullptr;
  data.study = detail::within_limits(options, [&](const SolveOptions& own) {
    StudyRequest request{.file = read(model, data.inputs, own),
                         .settings = study.set,
                         .choice = {study.methods, study.measures, {study.precision, study.seed}},
                         .sweeps = study.sweep};
    if (study.sample) request.sample = point_count(static_cast<double>(*study.sample), "sample");
    if (sizing != nullptr) request.sizing = parse_sizing(sizing->vary, sizing->require);
    if (study.against) request.against = read(*study.against, data.inputs, own);
    return run_study(request, own);
  });
  data.study.version = version();
  return detail::ResultsData::wrap(std::move(data));
}

}  // namespace

Results compare_model(const ModelFile& model, const Study& study, const Options& options) {
  return run(model, study, nullptr, options);
}

Results compare_file(const std::filesystem::path& model_file, const Study& study,
                     const Options& options) {
  return compare_model({model_file}, study, options);
}

Results compare_text(std::string_view model_text, const Study& study, const Options& options) {
  return compare_model({.text = std::string(model_text)}, study, options);
}

Results simulate_model(const ModelFile& model, Study study, const Options& options) {
  if (study.methods.empty()) study.methods.emplace_back(simulation_name);
  return compare_model(model, study, options);
}

Results size_model(const ModelFile& model, const Sizing& sizing, const Study& study,
                   const Options& options) {
  return run(model, study, &sizing, options);
}

Exported export_model(const ModelFile& model, const Export& request, const Options& options) {
  return detail::within_limits(options, [&](const SolveOptions& own) {
    ExportRequest output{.output = request.output, .of = request.of};
    if (request.format) output.format = parse_chain_format(*request.format);
    const StudyRequest input{.file = read(model, output.inputs, own), .settings = request.set};
    auto [notes, warnings] = export_study(input, output, own);
    return Exported{std::move(notes), std::move(warnings)};
  });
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
  std::vector<MethodRun> runs = detail::translating_errors(
      [&] { return run_own_approximation(held->study, name, estimate); });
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

std::string Results::table() const { return as_text(write_table, data_->study); }

std::string Results::json() const { return as_text(write_json, data_->with_details()); }

std::string detail::json_without_details(const Results& results) {
  return TextStream::collect(
      [&](TextStream& out) { write_json_with({}, ResultsData::study_of(results), out); });
}

std::string Results::csv() const { return as_text(write_csv, data_->study); }

void Results::write_report(const std::filesystem::path& file) const {
  detail::translating_errors([&] {
    OutputFile::check_spares(file, data_->inputs);
    check_report_name(file);
    sojourn::write_report(file, data_->with_details());
  });
}

}  // namespace sojourn::v1
