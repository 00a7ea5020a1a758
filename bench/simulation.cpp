// The simulators' speed on the examples, as `sojourn simulate` runs them, statistics included.
#include "bench/measuring.hpp"
#include "study/examples.hpp"
#include "study/models/model_file.hpp"

namespace sojourn::bench {
namespace {

/// An event of the tandem is one packet through all its queues.
void simulation(benchmark::State& state, const char* example) {
  ModelFile file{example, std::string(example_named(example).text)};
  const Model model = open_model_file(file, {}, {})->model_at({}, {});
  double events = 0;
  while (state.KeepRunning()) {
    // A precision that is out of reach makes each experiment spend exactly one budget.
    const MethodResult result = model.simulate({.precision = 1e-6, .budget = 4e9}, {});
    events += static_cast<double>(result.solves.at(0).summary.iterations);
  }
  state.counters["events"] = {events, benchmark::Counter::kIsRate};
}

BENCHMARK_CAPTURE(simulation, ten_queues, "tandem-paper-figure3")->Apply(whole_solves);
BENCHMARK_CAPTURE(simulation, ten_queues_bandwidth, "tandem-paper-table1")->Apply(whole_solves);
BENCHMARK_CAPTURE(simulation, qos_be, "qos-be-paper-1")->Apply(whole_solves);
BENCHMARK_CAPTURE(simulation, rt_nrt, "rt-nrt-paper-one-14")->Apply(whole_solves);
BENCHMARK_CAPTURE(simulation, polling, "polling-paper-80")->Apply(whole_solves);
BENCHMARK_CAPTURE(simulation, priority, "priority-router")->Apply(whole_solves);
BENCHMARK_CAPTURE(simulation, packet_switch, "packet-switch")->Apply(whole_solves);
BENCHMARK_CAPTURE(simulation, multiplexer, "multiplexer-two-classes")->Apply(whole_solves);

}  // namespace
}  // namespace sojourn::bench
