#include "cli/commands.hpp"

#include <fmt/core.h>

#include "cli/console.hpp"
#include "study/examples.hpp"
#include "study/input/assignment.hpp"
#include "study/input/text_file.hpp"
#include "study/output/terminal.hpp"
#include "study/resources.hpp"
#include "study/run.hpp"

namespace sojourn::cli {
namespace {

std::string example_text(const std::string& name) {
  if (!name.empty()) return std::string(example_named(name).text);
  std::vector<Cells> lines;
  for (const Example& example : examples()) {
    lines.push_back({std::string(example.name), std::string(example.description())});
  }
  return align_columns(lines);
}

Results study_model(const Arguments& arguments, const SolveOptions& options) {
  Node document = parse_document(read_text_file(arguments.subject), arguments.subject);
  for (const std::string& setting : arguments.settings) apply_setting(document, setting);
  std::vector<std::string> methods = arguments.methods;
  if (arguments.command == Command::solve && methods.empty()) methods = {"exact"};
  return run_methods(load_model(document, options), methods, options);
}

/// Does the work within the limits, with progress on show until it ends.
Results compute(const Arguments& arguments) {
  ProgressLine progress;
  SolveOptions options = arguments.options;
  if (!arguments.quiet && ProgressLine::is_possible()) {
    options.on_progress = [&](std::string_view status) { progress.show(status); };
  }
  Results results;
  with_threads(arguments.threads, [&] { results = study_model(arguments, options); });
  return results;
}

Exit report(const Results& results, const Format& format) {
  print_output(format.write(results));
  for (const std::string& warning : results.warnings) print_message("warning: " + warning);
  constexpr std::size_t most_reasons = 10;
  const std::vector<std::string> reasons = results.missed_limits();
  for (std::size_t n = 0; n < reasons.size() && n < most_reasons; ++n) print_message(reasons[n]);
  if (reasons.size() > most_reasons) {
    print_message(fmt::format("the results' notes give {} more", reasons.size() - most_reasons));
  }
  return reasons.empty() ? Exit::success : Exit::limit_missed;
}

}  // namespace

Exit run_command(const Arguments& arguments) {
  switch (arguments.command) {
    case Command::compare:
    case Command::solve:
      return report(compute(arguments), arguments.format);
    case Command::example:
      print_output(example_text(arguments.subject));
      break;
    case Command::print_text:
      print_output(arguments.subject);
      break;
  }
  return Exit::success;
}

}  // namespace sojourn::cli
