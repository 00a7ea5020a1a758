#include "engine/chain/graph_search.hpp"

#include <random>

#include "tests/engine/stationary/known_chains.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

SparseGenerator random_graph(std::uint32_t seed) {
  const StateIndex states = 2 + seed % 23;
  return SparseGenerator::assemble(states, [=](StateIndex state, std::vector<Transition>& out) {
    std::mt19937 random(seed * 100 + state);
    for (auto count = 1 + random() % 3; count > 0; --count) {
      out.push_back({static_cast<StateIndex>(random() % states), 1});
    }
  });
}

TEST_CASE("the search for ways home agrees with a search from every state") {
  int with_ways = 0;
  for (std::uint32_t seed = 0; seed < 500; ++seed) {
    const SparseGenerator graph = random_graph(seed);
    const StateIndex home = seed % 2;
    bool all_lead_home = true;
    for (StateIndex state = 0; state < graph.states(); ++state) {
      all_lead_home = all_lead_home && search_from(graph, {&state, 1}).reached[home];
    }
    CAPTURE(seed);
    CHECK(all_lead_to(graph, home) == all_lead_home);
    with_ways += all_lead_home ? 1 : 0;
  }
  CHECK(with_ways > 100);
  CHECK(with_ways < 400);
}

TEST_CASE("a search counts the states at each distance") {
  const SparseGenerator lattice = parallel_queues(2, 3, 0.5, 1).stored();
  const StateIndex corner = 0;
  const Layers layers = search_from(lattice, {&corner, 1});
  CHECK(layers.count == 9);
  CHECK(layers.depth == 5);
  CHECK(layers.widest == 3);
  CHECK(layers.cubed_widths == 1 + 8 + 27 + 8 + 1);
}

}  // namespace
}  // namespace sojourn::test
