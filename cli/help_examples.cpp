#include "cli/help_examples.hpp"

#include <array>
#include <utility>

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

}  // namespace

std::string help_examples(std::string_view command) {
  for (const auto& [name, lines] : examples_by_command) {
    if (name == command) return std::string("Examples:").append(lines);
  }
  return "";
}

}  // namespace sojourn::cli
