#include "cli/report_files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/console.hpp"
#include "cli/watchdog.hpp"
#include "engine/core/errors.hpp"
#include "engine/io/encoding.hpp"
#include "engine/io/output_file.hpp"
#include "study/input/text_file.hpp"
#include "study/output/file_endings.hpp"
#include "study/report/report.hpp"
#include "study/run/details.hpp"

namespace sojourn::cli {
namespace {

namespace fs = std::filesystem;

void write_distributions(const fs::path& path, const Study& study) {
  OutputFile file(path);
  TextStream::write_to([&](std::string_view piece) { file.write(piece); },
                       [&](TextStream& out) { write_distributions_csv(study, out); });
  file.commit();
}

void note_missing_distributions(const Study& study, Shortfalls& shortfalls) {
  if (study.details.distributions.empty()) {
    shortfalls.warnings.emplace_back(
        "there are no distributions; they need the method exact, and some traffic");
  }
  for (const auto& [point, distribution] : study.details.distributions) {
    if (distribution.note.empty()) continue;
    (distribution.missed_limit ? shortfalls.missed_limits : shortfalls.warnings)
        .push_back(fmt::format("{}no {} of {}: {}", point.empty() ? "" : place_of(point) + ": ",
                               distribution.measure, distribution.of, distribution.note));
  }
}

}  // namespace

fs::path input_path(const std::string& name) { return name == "-" ? "/dev/stdin" : name; }

bool is_same_output(const fs::path& first, const fs::path& second) {
  std::error_code unknown;
  const auto resolved = [&](const fs::path& path) {
    const fs::path whole = fs::weakly_canonical(fs::absolute(path), unknown);
    return whole.empty() ? path : whole;
  };
  return resolved(first) == resolved(second);
}

void check_report_files(const Arguments& arguments) {
  std::vector<fs::path> inputs{input_path(arguments.subject)};
  if (arguments.against) inputs.push_back(input_path(*arguments.against));
  for (const auto& output : {arguments.report, arguments.distributions}) {
    if (!output) continue;
    OutputFile::check_spares(*output, inputs);
    OutputFile::check_writable(*output);
  }
  if (arguments.report) check_report_name(*arguments.report);
  if (arguments.distributions) check_csv_name(*arguments.distributions);
  if (arguments.request.chain.distribution)
    check_column_name(*arguments.request.chain.distribution);
  for (const auto& other : {arguments.distributions, arguments.request.chain.distribution}) {
    if (!arguments.report || !other || !is_same_output(*arguments.report, *other)) continue;
    throw InputError(fmt::format("--report {}: the distribution is to be written there too",
                                 arguments.report->string()));
  }
}

bool takes_standard_output(const Arguments& arguments) {
  return arguments.report == "/dev/stdout" || arguments.distributions == "/dev/stdout";
}

Details details_for(const Arguments& arguments, const Study& study, const SolveOptions& options) {
  if (arguments.distributions) return details_of(study, DetailLevel::full, options);
  if (arguments.report) return details_of(study, DetailLevel::moderate, options);
  if (arguments.format.write == write_json) return details_of(study, DetailLevel::slight, options);
  return {};
}

Shortfalls write_report_files(const Arguments& arguments, const Study& study) {
  Shortfalls shortfalls;
  const auto attempt = [&](const auto& write, const fs::path& path) {
    try {
      write(path, study);
    } catch (const std::runtime_error& error) {
      shortfalls.missed_limits.emplace_back(error.what());
    }
  };
  if (arguments.report) attempt(write_report, *arguments.report);
  if (arguments.distributions) {
    attempt(write_distributions, *arguments.distributions);
    note_missing_distributions(study, shortfalls);
  }
  return shortfalls;
}

void report_saved_results(const Arguments& arguments) {
  check_report_files(arguments);
  const std::string& name = arguments.subject;
  std::string text = read_input(name, arguments.options);
  // As a tree, a value takes about a hundred bytes, however short its text is.
  const auto values = std::ranges::count_if(text, [](char c) { return c == ',' || c == '['; });
  check_reading_memory(name,
                       3 * static_cast<double>(text.size()) + 100 * static_cast<double>(values),
                       arguments.options);
  if (const std::optional<std::size_t> lines_before = convert_legacy_text(text)) {
    print_message("warning: " + legacy_text_warning(name, *lines_before + 1));
  }
  write_saved_report(arguments.report.value(), text, name, arguments.options);
}

}  // namespace sojourn::cli
