#include "cli/commands.hpp"

#include <fmt/core.h>

#include "cli/console.hpp"
#include "engine/errors.hpp"
#include "engine/io/file_name.hpp"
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

bool is_chain_file(const Arguments& arguments) { return FileName(arguments.subject).is_chain(); }

Model read_model(const Arguments& arguments, const SolveOptions& options) {
  if (is_chain_file(arguments)) {
    throw InputError(fmt::format(
        "{}: this command needs a model file; for a chain, use sojourn solve", arguments.subject));
  }
  Node document = parse_document(read_text_file(arguments.subject), arguments.subject);
  for (const std::string& setting : arguments.settings) apply_setting(document, setting);
  return load_model(document, options);
}

Results study_model(const Arguments& arguments, const SolveOptions& options) {
  if (!arguments.chain.is_default()) {
    throw InputError(fmt::format(
        "{}: further files, --rewards, --distribution, --relative, --initial and --time are for a "
        "chain file, whose name ends in .tra, .drn or .mtx; sojourn export writes a model's chain",
        arguments.subject));
  }
  std::vector<std::string> methods = arguments.methods;
  if (arguments.command == Command::solve && methods.empty()) methods = {"exact"};
  if (arguments.command == Command::simulate && methods.empty()) {
    methods.emplace_back(simulation_name);
  }
  return run_methods(read_model(arguments, options), methods, options, arguments.simulation);
}

Results study(const Arguments& arguments, const SolveOptions& options) {
  if (arguments.command != Command::solve || !is_chain_file(arguments)) {
    return study_model(arguments, options);
  }
  if (!arguments.settings.empty()) throw InputError("--set changes a model file, not a chain file");
  return solve_chain_file(arguments.subject, arguments.chain, arguments.methods, options);
}

/// Returns the messages to print.
std::vector<std::string> export_model(const Arguments& arguments, const SolveOptions& options) {
  const Model model = read_model(arguments, options);
  const std::string input = arguments.subject == "-" ? "/dev/stdin" : arguments.subject;
  std::vector<std::string> messages =
      export_chain(model, arguments.export_request, {input}, options);
  if (arguments.quiet) messages.clear();
  for (const std::string& warning : model.warnings) messages.push_back("warning: " + warning);
  for (const std::string& fault : model.routes.faults()) messages.push_back("warning: " + fault);
  return messages;
}

/// Does the work within the limits, with progress on show until it ends.
template <class Result>
Result compute(const Arguments& arguments, Result (*work)(const Arguments&, const SolveOptions&)) {
  ProgressLine progress;
  SolveOptions options = arguments.options;
  if (!arguments.quiet && ProgressLine::is_possible()) {
    options.on_progress = [&](std::string_view status) { progress.show(status); };
  }
  Result result;
  with_threads(arguments.threads, [&] { result = work(arguments, options); });
  return result;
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
    case Command::simulate:
      return report(compute(arguments, study), arguments.format);
    case Command::export_chain:
      for (const std::string& message : compute(arguments, export_model)) print_message(message);
      break;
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
