// `qna` on 1,000 queues and 10,000 flows, from the text of the file to that of the results.
#include <fmt/format.h>

#include <random>

#include "bench/measuring.hpp"
#include "study/output/formats.hpp"
#include "study/study.hpp"

namespace sojourn::bench {
namespace {

/// 250 nodes with four links each. A fixed route has eight links.
std::string large_network(bool has_routes) {
  constexpr std::size_t nodes = 250;
  constexpr std::array<std::size_t, 4> strides{1, 7, 31, 190};
  constexpr std::array arrivals{"'poisson', rate = 8", "'h2', rate = 6, scv = 3",
                                "'erlang', rate = 10, stages = 4",
                                "'ipp', on_rate = 24, mean_on = 0.1, mean_off = 0.2"};
  std::string text = "model = 'packet-network'\n";
  for (std::size_t node = 0; node < nodes; ++node) {
    for (const std::size_t stride : strides) {
      text += fmt::format("[[queue]]\nname = '{0}-{1}'\nfrom = '{0}'\nto = '{1}'\nbit_rate = 1e7\n",
                          node, (node + stride) % nodes);
    }
  }
  // NOLINTNEXTLINE(bugprone-random-generator-seed): every run must measure the same network
  std::mt19937_64 random(1);
  for (std::size_t flow = 0; flow < 10'000; ++flow) {
    const std::size_t from = random() % nodes;
    text += fmt::format(
        "[[flow]]\nname = 'f{}'\narrivals = {{ kind = {} }}\n"
        "length = {{ kind = 'h2', mean = 8000, scv = 2 }}\n",
        flow, arrivals[flow % arrivals.size()]);
    if (!has_routes) {
      text += fmt::format("from = '{}'\nto = '{}'\n", from,
                          (from + 1 + random() % (nodes - 1)) % nodes);
      continue;
    }
    std::vector<std::string> hops;
    for (std::size_t node = from; hops.size() < 8;) {
      const std::size_t next = (node + strides[random() % strides.size()]) % nodes;
      hops.push_back(fmt::format("'{}-{}'", node, next));
      node = next;
    }
    text += fmt::format("route = [{}]\n", fmt::join(hops, ", "));
  }
  return text;
}

void packet_qna(benchmark::State& state, bool has_routes) {
  const std::string text = large_network(has_routes);
  while (state.KeepRunning()) {
    const Study study = run_study({.file = {"large", text}, .choice = {.methods = {"qna"}}}, {});
    for (const std::string& reason : study.missed_limits()) state.SkipWithError(reason.c_str());
    benchmark::DoNotOptimize(as_text(write_json, study));
  }
}

BENCHMARK_CAPTURE(packet_qna, fixed_routes, true)->Apply(whole_solves);
BENCHMARK_CAPTURE(packet_qna, with_routing, false)->Apply(whole_solves);

}  // namespace
}  // namespace sojourn::bench
