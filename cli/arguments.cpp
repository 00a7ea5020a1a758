#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <array>
#include <string>
#include <string_view>
#include <utility>

#include "cli/option_values.hpp"
#include "engine/core/errors.hpp"
#include "engine/io/file_name.hpp"
#include "study/input/quantities.hpp"
#include "study/input/spelling.hpp"
#include "study/run/resources.hpp"

namespace sojourn::cli {
namespace {

constexpr auto examples_by_command = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"", R"(
  sojourn example polling-gated > ring.toml
  sojourn compare ring.toml
  sojourn compare ring.toml --sweep load_scale=0.2:1.6:8 --report ring.html
  sojourn compare --help)"},
    {"compare", R"(
  sojourn example priority-on-off > port.toml
  sojourn compare port.toml
  sojourn compare port.toml --set class.data.arrivals.rate=0.5 --against port.toml
  sojourn compare port.toml --sweep load_scale=0.2:1.6:8 --format csv > errors.csv)"},
    {"solve", R"(
  sojourn example qos-be-multirate > network.toml
  sojourn solve network.toml --tolerance 1e-9
  printf 'from,to,rate\nup,down,0.01\ndown,up,0.5\n' > machine.csv
  sojourn solve machine.csv
  sojourn solve machine.csv --initial down --time 2 --distribution states.csv)"},
    {"simulate", R"(
  sojourn example polling-gated > ring.toml
  sojourn simulate ring.toml --measure wait_mean --precision 2% --seed 7)"},
    {"size", R"(
  sojourn example polling-gated > ring.toml
  sojourn size ring.toml --vary load_scale=0.1:2 --require 'wait_mean:*<=2')"},
    {"export", R"(
  sojourn example qos-be-multirate > network.toml
  sojourn export network.toml --of l1 -o l1.tra
  sojourn solve l1.tra l1.*.srew)"},
    {"report", R"(
  sojourn example polling-gated > ring.toml
  sojourn compare ring.toml --format json > results.json
  sojourn report results.json -o ring.html)"},
    {"example", R"(
  sojourn example
  sojourn example tandem-two-queues > path.toml)"},
});

/// The end of a command's help, or of the program's for an empty name. Each runs as it stands.
std::string help_examples(std::string_view command) {
  for (const auto& [name, lines] : examples_by_command) {
    if (name == command) return std::string("Examples:").append(lines);
  }
  return "";
}

/// Adds an option whose value is checked by `take`, so that all are refused in the same words.
CLI::Option* add_value(CLI::App& command, const std::string& name, const std::string& value_name,
                       const std::string& help,
                       const std::function<void(const std::string&)>& take) {
  const auto take_or_explain = [name, take](const std::string& value) {
    try {
      take(value);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{} {}: {}", name, value, error.what()));
    }
  };
  return command.add_option_function<std::string>(name, take_or_explain, help)
      ->type_name(value_name)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
}

/// Adds an option whose value `parse` reads into `target`.
CLI::Option* add_value(CLI::App& command, const std::string& name, const std::string& value_name,
                       const std::string& help, auto& target, auto parse) {
  return add_value(command, name, value_name, help,
                   [&target, parse](const auto& text) { target = parse(text); });
}

/// Adds an option that may be repeated, with one value each time.
CLI::Option* add_list(CLI::App& command, const std::string& name, const std::string& value_name,
                      const std::string& help, std::vector<std::string>& values) {
  return command.add_option(name, values, help)->type_name(value_name)->allow_extra_args(false);
}

void add_output_options(CLI::App& command, Arguments& arguments) {
  add_value(command, "--format", "NAME", "table (default), json or csv", [&](const auto& name) {
    arguments.format = formats.at(choose("format", name, names_of(formats)));
  });
  command.add_flag("--quiet", arguments.quiet, "Show no progress");
}

void add_solver_options(CLI::App& command, SolveOptions& options) {
  add_value(command, "--tolerance", "REL",
            "Relative error bound of each exact value (default 1e-6)", options.tolerance,
            parse_tolerance);
  add_value(command, "--solver", "NAME",
            fmt::format("{} (default auto)", fmt::join(solver_names(), ", ")), options.solver,
            parse_solver);
  add_value(command, "--backend", "NAME", "local (default), or petsc under mpirun", check_backend);
}

void add_simulation_options(CLI::App& command, SimulationOptions& simulation) {
  add_value(command, "--precision", "REL",
            "Relative half-width at which a simulation stops (default 0.01, or after a minute)",
            simulation.precision, parse_precision);
  add_value(command, "--seed", "N", "Of the simulation (default 1)", simulation.seed, parse_seed);
}

void add_limit_options(CLI::App& command, Arguments& arguments) {
  add_value(command, "--threads", "N", "Default: all processors that the process may use",
            arguments.threads, parse_threads);
  add_value(command, "--max-memory", "SIZE", "Such as 4G (default: 80% of what there is)",
            [&](const auto& text) {
              arguments.options.max_memory = parse_bytes(text);
              arguments.has_memory_limit = true;
            });
  add_value(
      command, "--time-limit", "TIME", "Such as 60s, 5m or 2h (default: none)",
      [&](const auto& text) { arguments.options.deadline = Clock::now() + parse_time(text); });
}

CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& help,
                      Command command, Arguments& arguments) {
  return *app.add_subcommand(name, help)->footer(help_examples(name))->callback([&, command] {
    arguments.command = command;
  });
}

void add_model_options(CLI::App& command, const std::string& file_help, Arguments& arguments) {
  command.add_option("FILE", arguments.subject, file_help)->required();
  add_list(command, "--set", "KEY=VALUE", "Change the model, as in link.*.capacity=20",
           arguments.request.settings);
  add_output_options(command, arguments);
  add_solver_options(command, arguments.options);
  add_limit_options(command, arguments);
}

void add_sweep_options(CLI::App& command, Arguments& arguments) {
  StudyRequest& request = arguments.request;
  add_list(command, "--sweep", "KEY=VALUES", "Run A,B,C or LOW:HIGH:COUNT; several make a grid",
           request.sweeps);
  add_value(command, "--sample", "N", "Run N random points of the sweep's ranges, not its grid",
            request.sample, parse_sample);
  command.add_flag("--no-sweep", request.ignores_sweep_table, "Pass over the file's [sweep] table");
  command.add_flag("--summary", arguments.summary_only, "Print a sweep's summary without its rows");
}

void add_sizing_options(CLI::App& command, Arguments& arguments) {
  command.add_option("--vary", arguments.vary, "The key to size, and the range to search")
      ->type_name("KEY=LOW:HIGH")
      ->required();
  add_list(command, "--require", "'MEASURE:OF<=X'", "Or with >=; * for every part; repeatable",
           arguments.requirements)
      ->required();
}

void add_study_options(CLI::App& command, Arguments& arguments) {
  add_list(command, "--measure", "A,B", "Give, and simulate, only these",
           arguments.request.choice.measures)
      ->delimiter(',');
  add_list(command, "--method", "A,B", "Run only these methods", arguments.request.choice.methods)
      ->delimiter(',');
  add_simulation_options(command, arguments.request.choice.simulation);
  add_sweep_options(command, arguments);
  add_value(command, "--report", "FILE", "Write an HTML report with plots", arguments.report,
            parse_output);
}

/// These options serve the commands that run the exact method on one model.
void add_exact_options(CLI::App& command, Arguments& arguments) {
  add_value(command, "--distributions", "FILE", "Write a model's exact distributions as CSV",
            arguments.distributions, parse_output);
  add_value(command, "--checkpoint", "FILE", "Save progress here, and resume from it if it exists",
            arguments.checkpoint, parse_output);
  add_value(command, "--checkpoint-every", "TIME", "Between saves (default 10m)",
            arguments.checkpoint_interval, parse_time);
}

void add_chain_options(CLI::App& command, Arguments& arguments) {
  ChainQuestion& chain = arguments.request.chain;
  const auto add_rewards = [&](const std::vector<std::string>& files) {
    chain.reward_files.insert(chain.reward_files.end(), files.begin(), files.end());
  };
  command.option_defaults()->group("Options for a chain file");
  command
      .add_option_function<std::vector<std::string>>("--rewards", add_rewards,
                                                     "A .srew, .trew or .rew file; repeatable")
      ->type_name("FILE")
      ->allow_extra_args(false);
  // Reward files are positional too, so that a shell's wildcard can name them.
  command.add_option_function<std::vector<std::string>>("REWARDS", add_rewards,
                                                        "Further reward files of a chain");
  add_value(command, "--distribution", "FILE", "Write the distribution, one probability a line",
            chain.distribution, parse_output);
  command.add_flag("--relative", chain.relative, "Hold every probability to the tolerance");
  add_value(command, "--initial", "STATE", "Start here: a name in a CSV, else counted from 0",
            [&](const auto& text) {
              // Options are taken in the order in which they were added, so the file is known.
              if (FileName(arguments.subject).is_table()) {
                chain.initial_name = text;
              } else {
                chain.initial = parse_state(text);
              }
            });
  add_value(command, "--time", "T", "Give the distribution at this time, in the chain's own unit",
            chain.time, parse_chain_time);
}

void add_export_options(CLI::App& command, ExportRequest& request) {
  add_value(command, "-o,--output", "FILE", "A .tra, .drn or .mtx, with or without .gz",
            request.output, parse_output)
      ->required();
  add_value(command, "--of", "NAME", "Write the chain of this part alone",
            [&](const auto& name) { request.of = name; });
  add_value(command, "--as", "NAME", "prism, storm, drn or mtx (default: by the output's name)",
            request.format, parse_chain_format);
}

void add_commands(CLI::App& app, Arguments& arguments) {
  const std::string model_file = "A model file, or - for standard input";
  CLI::App& compare = add_command(
      app, "compare", "Score every approximation against the exact solution or a simulation",
      Command::compare, arguments);
  add_model_options(compare, model_file, arguments);
  add_study_options(compare, arguments);
  add_exact_options(compare, arguments);
  add_value(compare, "--against", "OLD", "Show what has changed from this model file",
            [&](const auto& name) { arguments.against = name; });

  CLI::App& solve = add_command(app, "solve", "Give the exact solution of a model or a chain file",
                                Command::solve, arguments);
  add_model_options(solve, model_file + "; or a chain in a .tra, .drn, .mtx or .csv", arguments);
  add_study_options(solve, arguments);
  add_exact_options(solve, arguments);
  add_chain_options(solve, arguments);

  CLI::App& simulate = add_command(app, "simulate", "Simulate a model, with 95% intervals",
                                   Command::simulate, arguments);
  add_model_options(simulate, model_file, arguments);
  add_study_options(simulate, arguments);

  CLI::App& size =
      add_command(app, "size", "Find the value of a key at which requirements just hold",
                  Command::size, arguments);
  add_sizing_options(size, arguments);
  add_model_options(size, model_file, arguments);
  add_study_options(size, arguments);

  CLI::App& write = add_command(app, "export", "Write a model's chain for another tool",
                                Command::export_chain, arguments);
  add_export_options(write, arguments.export_request);
  add_model_options(write, model_file, arguments);

  CLI::App& report = add_command(app, "report", "Make the HTML report from saved results",
                                 Command::report, arguments);
  report
      .add_option("FILE", arguments.subject, "What --format json printed, or - for standard input")
      ->required();
  add_value(report, "-o,--output", "FILE", "The report to write", arguments.report, parse_output)
      ->required();
  report.add_flag("--quiet", arguments.quiet, "Show no progress");
  add_limit_options(report, arguments);

  add_command(app, "example", "List the example files, or print one", Command::example, arguments)
      .add_option("NAME", arguments.subject, "The example to print");
}

/// CLI11 would say only that a command is required.
void check_command_name(const CLI::App& app, std::string_view typed) {
  if (typed.starts_with('-')) return;
  Words names;
  for (const CLI::App* command : app.get_subcommands({})) names.emplace_back(command->get_name());
  choose("command", typed, names);
}

}  // namespace

std::string version() { return SOJOURN_VERSION; }

Arguments parse_arguments(int argc, const char* const* argv) {
  Arguments arguments{.options = {{.max_memory = default_max_memory()}}};
  CLI::App app(
      "Solves queueing models exactly, with error bounds, and scores their approximations.",
      "sojourn");
  app.set_version_flag("--version", "sojourn " SOJOURN_VERSION);
  app.require_subcommand(1)->ignore_case();
  add_commands(app, arguments);
  app.footer(help_examples(""));
  if (argc < 2) throw InputError("a command is needed; see sojourn --help");
  if (same_keyword(argv[1], "help")) return {.subject = app.help()};
  check_command_name(app, argv[1]);
  arguments.words = {"sojourn"};
  arguments.words.insert(arguments.words.end(), argv + 1, argv + argc);
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& version) {
    return {.subject = fmt::format("{}\n", version.what())};
  } catch (const CLI::CallForHelp&) {
    return {.subject = app.help()};
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see sojourn --help", error.what()));
  }
  return arguments;
}

}  // namespace sojourn::cli
