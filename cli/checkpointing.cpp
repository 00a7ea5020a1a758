#include "cli/checkpointing.hpp"

#include <fmt/core.h>

#include "cli/report_files.hpp"
#include "engine/checkpoint/checkpoint.hpp"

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

}  // namespace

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

}  // namespace sojourn::cli
