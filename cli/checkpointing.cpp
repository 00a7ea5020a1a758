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
  if (arguments.chain.time) throw InputError("--checkpoint is for the long run, not for --time");
  for (const auto& output :
       {arguments.report, arguments.distributions, arguments.chain.distribution}) {
    if (!output || !is_same_output(*arguments.checkpoint, *output)) continue;
    throw InputError(fmt::format("--checkpoint {}: results are to be written there too",
                                 arguments.checkpoint->string()));
  }
}

}  // namespace

std::string with_checkpoint(const Arguments& arguments, SolveOptions options,
                            const std::function<void(const std::string&)>& tell,
                            const std::function<void(const SolveOptions&)>& work) {
  check_usage(arguments);
  if (!arguments.checkpoint) {
    work(options);
    return "";
  }
  CheckpointOptions wanted{.file = *arguments.checkpoint, .on_message = tell};
  if (arguments.checkpoint_interval) wanted.interval = *arguments.checkpoint_interval;
  Checkpoint checkpoint(std::move(wanted), options);
  options.checkpoint = &checkpoint;
  work(options);
  return checkpoint.failure();
}

}  // namespace sojourn::cli
