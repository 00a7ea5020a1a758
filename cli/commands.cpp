#include "cli/commands.hpp"

#include <fmt/core.h>
#include <oneapi/tbb/global_control.h>

#include <algorithm>
#include <array>

#include "cli/checkpointing.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/report_files.hpp"
#include "cli/watchdog.hpp"
#include "engine/core/context.hpp"
#include "engine/core/errors.hpp"
#include "engine/core/root.hpp"
#include "engine/io/file_name.hpp"
#include "study/examples.hpp"
#include "study/input/assignment.hpp"
#include "study/input/model_text.hpp"
#include "study/output/terminal.hpp"
#include "study/resources.hpp"
#include "study/study.hpp"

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

ModelFile read_model_file(const std::string& name, const SolveOptions& limits) {
  if (FileName(name).is_chain()) {
    throw InputError(
        fmt::format("{}: this command needs a model file; for a chain, use sojourn solve", name));
  }
  return {name, read_input(name, limits)};
}

Model read_model(const Arguments& arguments, const SolveOptions& options) {
  ModelFile file = read_model_file(arguments.subject, options);
  std::vector<std::string> warnings;
  Node document = parse_model_text(file.text, file.name, options, warnings);
  for (const std::string& setting : arguments.request.settings) apply_setting(document, setting);
  Model model = load_model(document, options);
  model.warnings.insert(model.warnings.begin(), warnings.begin(), warnings.end());
  if (document.find("sweep") != nullptr)
    model.warnings.emplace_back("the [sweep] table is not used");
  return model;
}

/// The other ranks get it from the first, which alone has the standard input.
ModelFile read_for_all(const std::string& name, const Arguments& arguments) {
  const Communicator& communicator = *arguments.request.communicator;
  ModelFile file{name};
  communicator.together("reading a model", [&] {
    on_the_root(communicator, [&] { file = read_model_file(name, arguments.options); });
    if (communicator.size() > 1) file.text = communicator.text_of(0, file.text);
  });
  return file;
}

StudyRequest request_of(const Arguments& arguments) {
  if (!arguments.chain.is_default()) {
    throw InputError(fmt::format(
        "{}: further files, --rewards, --distribution, --relative, --initial and --time are for a "
        "chain file, whose name ends in .tra, .drn, .mtx or .csv; sojourn export writes a model's "
        "chain",
        arguments.subject));
  }
  StudyRequest request = arguments.request;
  if (arguments.command == Command::solve && request.methods.empty()) request.methods = {"exact"};
  if (arguments.command == Command::simulate && request.methods.empty()) {
    request.methods.emplace_back(simulation_name);
  }
  if (arguments.command == Command::size)
    request.sizing = parse_sizing(arguments.vary, arguments.requirements);
  if (arguments.subject == "-" && arguments.against == "-") {
    throw InputError("--against -: only one of the two models can come from standard input");
  }
  request.file = read_for_all(arguments.subject, arguments);
  if (arguments.against) request.against = read_for_all(*arguments.against, arguments);
  return request;
}

Study study_chain(const Arguments& arguments, const SolveOptions& options) {
  const StudyRequest& request = arguments.request;
  if (!request.settings.empty()) throw InputError("--set changes a model file, not a chain file");
  if (!request.sweeps.empty() || request.sample || !request.measures.empty()) {
    throw InputError("--sweep, --sample and --measure are for a model file, not a chain file");
  }
  if (arguments.distributions) {
    throw InputError(
        "--distributions is for a model file; a chain's distribution is written by --distribution");
  }
  ChainQuestion question = arguments.chain;
  question.later_output = arguments.report;
  Study study = study_of(solve_chain_file(arguments.subject, question, request.methods, options));
  study.file.name = arguments.subject;
  return study;
}

/// Returns the messages to print.
std::vector<std::string> export_model(const Arguments& arguments, const SolveOptions& options) {
  const Context::Scope scope(options);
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
void compute(const Arguments& arguments,
             const std::function<void(SolveOptions, ProgressLine&)>& work) {
  const Watchdog watchdog = Watchdog::for_deadline(arguments.options.deadline);
  ProgressLine progress;
  SolveOptions options = arguments.options;
  if (!arguments.quiet && ProgressLine::is_possible()) {
    options.on_progress = [&](std::string_view status) { progress.show(status); };
  }
  with_threads(arguments.threads, [&] { work(options, progress); });
}

void print_some(const std::vector<std::string>& lines, std::string_view prefix) {
  constexpr std::size_t most = 10;
  for (std::size_t n = 0; n < lines.size() && n < most; ++n)
    print_message(std::string(prefix) + lines[n]);
  if (lines.size() > most)
    print_message(fmt::format("{}the results give {} more", prefix, lines.size() - most));
}

Exit print_study(const Arguments& arguments) {
  check_report_files(arguments);
  const bool prints = !takes_standard_output(arguments);
  Study study;
  bool has_streamed = false;
  const auto work = [&](const SolveOptions& options, ProgressLine& progress) {
    if (arguments.command == Command::solve && is_chain_file(arguments)) {
      study = study_chain(arguments, options);
      return;
    }
    const StudyRequest request = request_of(arguments);
    const auto stream = [&](const Study& running, const PointResults& point) {
      if (!prints || arguments.format.name != "csv" || arguments.summary_only) return;
      progress.wipe();
      TextStream::write_to(print_output, [&](TextStream& out) {
        if (!has_streamed) out << csv_header(running);
        write_csv_rows(running, point, out);
      });
      has_streamed = true;
    };
    study = run_study(request, options, stream);
    study.details = details_for(arguments, study, options);
  };
  std::string failure_to_save;
  compute(arguments, [&](const SolveOptions& options, ProgressLine& progress) {
    const auto tell = [&](const std::string& message) {
      progress.wipe();
      if (!arguments.quiet || message.starts_with("warning")) print_message(message);
    };
    failure_to_save = with_checkpoint(arguments, options, tell,
                                      [&](const SolveOptions& own) { work(own, progress); });
  });
  study.version = version();
  study.command = arguments.words;
  if (arguments.summary_only && !study.is_sweep()) study.summary = summarise_sweep(study.points);
  Shortfalls shortfalls = write_report_files(arguments, study);
  if (!failure_to_save.empty()) shortfalls.missed_limits.push_back(failure_to_save);
  if (prints && !has_streamed) {
    const Format& format = arguments.format;
    const StudyWriter write = arguments.summary_only ? format.write_summary : format.write;
    TextStream::write_to(print_output, [&](TextStream& out) { write(study, out); });
  }
  print_some(study.warnings(), "warning: ");
  const std::vector<std::string> reasons = study.missed_limits();
  print_some(reasons, "");
  print_some(shortfalls.warnings, "warning: ");
  print_some(shortfalls.missed_limits, "");
  return reasons.empty() && shortfalls.missed_limits.empty() ? Exit::success : Exit::limit_missed;
}

/// What every rank but the first does: its share of a study, in silence.
void assist(const Arguments& arguments) {
  const std::array studies{Command::compare, Command::solve, Command::simulate, Command::size};
  if (std::ranges::count(studies, arguments.command) == 0) return;
  const auto work = [&](const SolveOptions& options) {
    if (arguments.command == Command::solve && is_chain_file(arguments)) {
      if (options.is_distributed()) study_chain(arguments, options);
      return;
    }
    run_study(request_of(arguments), options);
  };
  with_threads(arguments.threads, [&] {
    // Without the back end, the first rank alone solves and saves.
    if (!arguments.options.is_distributed()) return work(arguments.options);
    with_checkpoint(arguments, arguments.options, {}, work);
  });
}

void print_export(const Arguments& arguments) {
  std::vector<std::string> messages;
  compute(arguments, [&](const SolveOptions& options, ProgressLine&) {
    try {
      messages = export_model(arguments, options.for_a_side_task());
    } catch (const LimitError&) {
      if (!options.is_interrupted()) throw;
      throw options.lack_of_time(
          " before the export was complete; no file was written or replaced");
    }
  });
  for (const std::string& message : messages) print_message(message);
}

}  // namespace

Exit run_command(Arguments arguments) {
  catch_interrupts();
  arguments.options.interrupt = &interrupt_flag();
  // The command owns its process, so it may enlarge the pool to more threads than processors.
  const tbb::global_control pool(tbb::global_control::max_allowed_parallelism,
                                 std::max(arguments.threads, available_threads()));
  if (!arguments.request.communicator->is_root()) {
    assist(arguments);
    return Exit::success;
  }
  switch (arguments.command) {
    case Command::compare:
    case Command::solve:
    case Command::simulate:
    case Command::size:
      return print_study(arguments);
    case Command::export_chain:
      print_export(arguments);
      break;
    case Command::report:
      compute(arguments,
              [&](const SolveOptions&, ProgressLine&) { report_saved_results(arguments); });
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
