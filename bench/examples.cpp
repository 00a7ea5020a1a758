// The exact method on the papers' own examples, as `sojourn solve` runs it.
#include "study/examples.hpp"

#include "bench/measuring.hpp"
#include "study/models/model_file.hpp"
#include "study/run/methods.hpp"

namespace sojourn::bench {
namespace {

void exact(benchmark::State& state, const char* example, const std::vector<std::string>& settings) {
  ModelFile file{example, std::string(example_named(example).text)};
  const auto source = open_model_file(file, settings, {});
  reset_peak_memory();
  while (state.KeepRunning()) {
    const Results results = run_methods(source->model_at({}, {}), {.methods = {"exact"}}, {});
    for (const std::string& reason : results.missed_limits()) state.SkipWithError(reason.c_str());
  }
  state.counters["peak_bytes"] = peak_memory();
}

BENCHMARK_CAPTURE(exact, qos_be_paper_1, "qos-be-paper-1", {})->Apply(whole_solves);
BENCHMARK_CAPTURE(exact, qos_be_paper_2, "qos-be-paper-2", {})->Apply(whole_solves);
BENCHMARK_CAPTURE(exact, qos_be_slow_calls, "qos-be-paper-1",
                  {"flow.*.service_rate=0.1", "flow.f1.rate=0.4", "flow.f2.rate=1.1",
                   "flow.f3.rate=0.8", "flow.f4.rate=0.6"})
    ->Apply(whole_solves);
BENCHMARK_CAPTURE(exact, tandem_three_queues, "tandem-three-queues", {})->Apply(whole_solves);
BENCHMARK_CAPTURE(exact, multiplexer_5000_sources, "multiplexer-many-sources",
                  {"source.video.count=5000", "capacity=4400"})
    ->Apply(whole_solves);
BENCHMARK_CAPTURE(exact, rt_nrt_two_ipp, "rt-nrt-two-ipp", {})->Apply(whole_solves);
BENCHMARK_CAPTURE(exact, polling_load_80, "polling-paper-80", {})->Apply(whole_solves);
BENCHMARK_CAPTURE(exact, polling_load_90, "polling-paper-90", {})->Apply(whole_solves);
BENCHMARK_CAPTURE(exact, polling_bursty, "polling-paper-h2-60", {})->Apply(whole_solves);

}  // namespace
}  // namespace sojourn::bench
