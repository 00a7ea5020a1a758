#include "cli/commands.hpp"

#include <fmt/core.h>
#include <oneapi/tbb/global_control.h>

#include <algorithm>
#include <array>
#include <functional>
#include <string>

#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/report_files.hpp"
#include "cli/watchdog.hpp"
#include "engine/checkpoint/checkpoint.hpp"
#include "engine/core/root.hpp"
#include "engine/io/file_name.hpp"
#include "study/examples.hpp"
#include "study/output/terminal.hpp"
#include "study/run/resources.hpp"
#include "study/study.hpp"

namespace sojourn::cli {
namespace {

void check_usage(const Arguments& arguments) {
  if (arguments.checkpoint_interval && !arguments.checkpoint) {
    throw InputError("--checkpoint-every needs --checkpoint FILE");
  }
  if (!arguments.checkpoint) return;
  if (arguments.request.chain.time) {
    throw InputError("--checkpoint is for the stationary distribution, not for --time");
  }
  for (const auto& output :
       {arguments.report, arguments.distributions, arguments.request.chain.distribution}) {
    if (!output || !is_same_output(*arguments.checkpoint, *output)) continue;
    throw InputError(fmt::format("--checkpoint {}: results are to be written there too",
                                 arguments.checkpoint->string()));
  }
}

/// Runs `work` with the checkpoint that the arguments name, if any, in its options. Returns why the
/// latest save failed, or nothing.
std::string with_checkpoint(const Arguments& arguments, SolveOptions options,
                            ProgressLine& progress,
                            const std::function<void(const SolveOptions&)>& work) {
  check_usage(arguments);
  if (!arguments.checkpoint) {
    work(options);
    return "";
  }
  const auto tell = [&](const std::string& message) {
    progress.wipe();
    // A message that comes while a save has failed is a warning, which --quiet does not hide.
    const bool is_warning = options.checkpoint != nullptr && !options.checkpoint->failure().empty();
    if (!arguments.quiet || is_warning) print_message(message);
  };
  CheckpointOptions wanted{.file = *arguments.checkpoint, .on_message = tell};
  if (arguments.checkpoint_interval) wanted.interval = *arguments.checkpoint_interval;
  Checkpoint checkpoint(std::move(wanted), options);
  options.checkpoint = &checkpoint;
  work(options);
  return checkpoint.failure();
}

std::string example_text(const std::string& name) {
  if (!name.empty()) return std::string(example_named(name).text);
  std::vector<Cells> lines;
  for (const Example& example : examples()) {
    lines.push_back({std::string(example.name), std::string(example.description())});
  }
  return align_columns(lines);
}

/// The root alone has the standard input, so it reads the file and sends it to the other ranks.
ModelFile read_model_file(const std::string& name, const Arguments& arguments,
                          const Communicator& communicator) {
  if (FileName(name).is_chain()) {
    if (arguments.command == Command::solve) return {name};
    throw InputError(
        fmt::format("{}: this command needs a model file; for a chain, use sojourn solve", name));
  }
  ModelFile file{name};
  communicator.together("reading a model", [&] {
    on_the_root(communicator, [&] { file.text = read_input(name, arguments.options); });
    if (communicator.size() > 1) file.text = communicator.text_of(0, file.text);
  });
  return file;
}

StudyRequest request_of(const Arguments& arguments) {
  StudyRequest request = arguments.request;
  std::vector<std::string>& methods = request.choice.methods;
  if (methods.empty() && arguments.command == Command::solve) methods.emplace_back(exact_name);
  if (methods.empty() && arguments.command == Command::simulate)
    methods.emplace_back(simulation_name);
  if (arguments.command == Command::size)
    request.sizing = parse_sizing(arguments.vary, arguments.requirements);
  if (arguments.subject == "-" && arguments.against == "-") {
    throw InputError("--against -: only one of the two models can come from standard input");
  }
  request.file = read_model_file(arguments.subject, arguments, *request.communicator);
  if (arguments.against)
    request.against = read_model_file(*arguments.against, arguments, *request.communicator);
  if (arguments.distributions && FileName(arguments.subject).is_chain()) {
    throw InputError(
        "--distributions is for a model file; a chain's distribution is written by --distribution");
  }
  request.chain.later_output = arguments.report;
  return request;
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
  std::string failure_to_save;
  compute(arguments, [&](const SolveOptions& limits, ProgressLine& progress) {
    const auto stream = [&](const Study& running, const PointResults& point) {
      if (!prints || arguments.format.write != write_csv || arguments.summary_only) return;
      progress.wipe();
      TextStream::write_to(print_output, [&](TextStream& out) {
        if (!has_streamed) out << csv_header(running);
        write_csv_rows(running, point, out);
      });
      has_streamed = true;
    };
    failure_to_save =
        with_checkpoint(arguments, limits, progress, [&](const SolveOptions& options) {
          study = run_study(request_of(arguments), options, stream);
          study.details = details_for(arguments, study, options);
        });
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

/// Every rank but the root does its part of a study in silence.
void assist(const Arguments& arguments) {
  const std::array studies{Command::compare, Command::solve, Command::simulate, Command::size};
  if (std::ranges::count(studies, arguments.command) == 0) return;
  const auto work = [&](const SolveOptions& options) { run_study(request_of(arguments), options); };
  with_threads(arguments.threads, [&] {
    // Without the back end, the root alone solves and saves.
    if (!arguments.options.is_distributed()) return work(arguments.options);
    ProgressLine unused;
    with_checkpoint(arguments, arguments.options, unused, work);
  });
}

void print_export(const Arguments& arguments) {
  Exported exported;
  compute(arguments, [&](const SolveOptions& options, ProgressLine&) {
    try {
      StudyRequest request = arguments.request;
      request.file = read_model_file(arguments.subject, arguments, Communicator::alone());
      ExportRequest output = arguments.export_request;
      output.inputs = {input_path(arguments.subject)};
      exported = export_study(request, output, options.for_a_side_task());
    } catch (const LimitError&) {
      if (!options.is_interrupted()) throw;
      throw options.lack_of_time(
          " before the export was complete; no file was written or replaced");
    }
  });
  if (!arguments.quiet) std::ranges::for_each(exported.notes, print_message);
  for (const std::string& warning : exported.warnings) print_message("warning: " + warning);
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
