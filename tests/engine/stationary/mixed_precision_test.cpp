#include <algorithm>

#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/linear/single_split.hpp"
#include "tests/engine/stationary/known_chains.hpp"
#include "tests/engine/stationary/reference.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/check_products.hpp"

namespace sojourn::test {
namespace {

using Slice = SingleSplit::Slice;

/// The largest gap between Eisenstat's product and the plain one, swept down.
double error_of_product(const SparseOperator& flows, const SingleSplit& split,
                        const Vector& scales) {
  const std::size_t states = flows.states();
  Singles vector(states);
  for (std::size_t i = 0; i < states; ++i) {
    vector[i] = static_cast<float>(std::sin(static_cast<double>(i * i)) * scales[i]);
  }
  Singles step = vector;
  Singles rest(states);
  split.for_each_slice([&](const Slice& slice) { slice.sweep_up(step); });
  split.for_each_slice([&](const Slice& slice) { slice.finish_product(vector, step, rest); });

  Vector product = filled(states, 0.0);
  flows.add_product(product, [&](std::size_t i) {
    return -step[i] / scales[i] * split.diagonals().visits[i] / flows.exit_rates()[i];
  });
  Singles plain(states);
  for (std::size_t i = 0; i < states; ++i) plain[i] = static_cast<float>(product[i] * scales[i]);
  split.for_each_slice([&](const Slice& slice) { slice.sweep_down(plain); });
  const auto gap = [&](std::size_t i) {
    return Largest{std::abs(step[i] + rest[i] - plain[i]) / scales[i]};
  };
  return sum_entries(states, gap).size;
}

TEST_CASE("the factors multiply by the chain exactly, whatever they drop, and at any scale") {
  const SparseGenerator chain = window_tandem(190, 0.75, 1.25).stored();
  const SparseOperator flows(chain);
  REQUIRE(flows.parts() == 2);
  SingleSplit split(flows, {.compensation = GENERATE(0.0F, 0.9F), .most_fill = GENERATE(0.0, 1.0)});
  Vector scales = filled(chain.states(), 1.0);
  CHECK(error_of_product(flows, split, scales) < 1e-3);
  for (std::size_t i = 0; i < scales.size(); ++i)
    scales[i] = std::ldexp(1, static_cast<int>(i % 37));
  split.rescale(scales);
  CHECK(error_of_product(flows, split, scales) < 1e-3);
}

TEST_CASE("the operator multiplies from both sides, across its parts") {
  const SparseGenerator chain = window_tandem(190, 0.75, 1.25).stored();
  check_products(chain, chain);
}

TEST_CASE("the fill stays within the memory that is spare") {
  const SparseGenerator chain = window_tandem(40, 0.75, 1.25).stored();
  const SparseOperator flows(chain);
  Diagonals diagonals{Singles(chain.states()), Singles(chain.states())};
  const auto bytes_for_a_transition = [&](double spare) {
    const auto [down, up, fill] =
        factorise(flows, flows.part(0), FactorOptions::suited_to(100, spare), diagonals);
    return static_cast<double>((down.size() + up.size() + fill.size()) * 9) /
           static_cast<double>(chain.transitions());
  };
  CHECK(bytes_for_a_transition(0) == 9);
  CHECK(bytes_for_a_transition(1) <= 10);
  CHECK(bytes_for_a_transition(100) > 10);
}

TEST_CASE("single precision proves a probability far below its own range") {
  const KnownChain chain = parallel_queues(2, 170, 0.25, 1);
  REQUIRE(chain.distribution.back() < 1e-200L);
  const DistributionRequest request = chain.request();
  check_solved(solve_steady_state(chain.stored(), request, {.solver = Solver::bicgstab_mixed}),
               request, chain.distribution);
}

TEST_CASE("the sweeps cross a long queue in far fewer steps than it has places") {
  const KnownChain chain = window_tandem(400, 0.5, 2);
  const Solution result =
      solve_steady_state(chain.stored(), {}, {.solver = Solver::bicgstab_mixed});
  check_solved(result, {}, chain.distribution);
  CHECK(result.summary.iterations < 150);
}

}  // namespace
}  // namespace sojourn::test
