#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/chain/state_space.hpp"
#include "generators/rt_nrt/exact.hpp"
#include "models/rt_nrt/offered_traffic.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/cells.hpp"

namespace sojourn::test {
namespace {

using namespace rt_nrt;

void check_exact(const Estimate& row, long double truth) {
  CAPTURE(row.measure, row.of, row.note, truth);
  REQUIRE_FALSE(row.missed_limit);
  CHECK(std::abs(row.value.value() - truth) <= row.bound.value().size);
  CHECK(row.bound.value().size <= 1e-6 * truth);
}

TEST_CASE("the cell's transfers and calls leave as fast as they are admitted") {
  const std::uint64_t seed = GENERATE(range(0, 12));
  CAPTURE(seed);
  const Cell cell = random_cell(seed);
  const MethodResult exact = exact_measures(cell, {.tolerance = 1e-8});

  // The means come from the exported chain, by another solver.
  EventModel chain = describe_cell(cell, {});
  std::vector<EventModel::Quantity> rewards;
  rewards.reserve(cell.rt.size() + 1);
  for (std::size_t k = 0; k < cell.rt.size(); ++k) rewards.push_back(chain.columns[2 * k]);
  rewards.push_back({"throughput", [&](const EventModel::State& state) {
                       double used = 0;
                       for (std::size_t k = 0; k < cell.rt.size(); ++k)
                         used += state[k] * cell.rt[k].channels;
                       return state.back() > 0 ? cell.transfer_rate(used) : 0;
                     }});
  chain.rewards.insert(chain.rewards.begin(), rewards.begin(), rewards.end());
  const Solution distribution = solve_steady_state(chain, {.tolerance = 1e-8});
  REQUIRE(distribution.summary.solved());

  const std::size_t classes = cell.rt.size();
  for (std::size_t k = 0; k < classes; ++k) {
    const double carried = static_cast<double>(offered_traffic(cell.rt[k]).load()) *
                           (1 - value_in(exact, "rt_blocking", cell.rt[k].name));
    CHECK_THAT(distribution.rewards[k].value, WithinRel(carried, 1e-6));
  }
  const double admitted = cell.nrt.rate * (1 - value_in(exact, "nrt_blocking", "nrt"));
  CHECK_THAT(distribution.rewards[classes].value, WithinRel(admitted, 1e-6));
  CHECK_THAT(value_in(exact, "nrt_delay", "nrt") * admitted,
             WithinRel(value_in(exact, "nrt_number", "nrt"), 1e-6));
  for (std::size_t r = 0; r + rewards.size() < chain.rewards.size(); ++r) {
    CHECK_THAT(distribution.rewards[classes + 1 + r].value,
               WithinRel(exact.estimates[r].value.value(), 3e-8));
  }
}

TEST_CASE("Poisson calls are blocked as Kaufman and Roberts say, whatever the transfers") {
  Cell cell = cell_with({{"a", 1, 2, traffic::Poisson{1.5}}, {"b", 3, 8, traffic::Poisson{0.125}}});
  cell.nrt.rate = GENERATE(0.01, 40.0);
  std::vector<long double> weights{1};
  long double total = 1;
  for (std::uint32_t u = 1; u <= cell.rt_channels; ++u) {
    total += weights.emplace_back((3 * weights[u - 1] + (u >= 3 ? 3 * weights[u - 3] : 0)) / u);
  }
  const MethodResult exact = exact_measures(cell, {});
  check_exact(row_in(exact, "rt_blocking", "a"), weights[8] / total);
  check_exact(row_in(exact, "rt_blocking", "b"), (weights[6] + weights[7] + weights[8]) / total);
}

TEST_CASE("one small cell and the cell behind it are one loss system") {
  const std::uint32_t room = GENERATE(0U, 5U);
  const Cell cell = cell_with({{"a", 1, 2, Overflow{1, room, 3}}});
  check_exact(row_in(exact_measures(cell, {}), "rt_blocking", "a"),
              erlang_loss(room + 8, 6) / erlang_loss(room, 6));

  const OfferedTraffic offered = offered_traffic(cell.rt[0]);
  const long double load = 6 * erlang_loss(room, 6);
  CHECK(std::abs(offered.load() / load - 1) < 1e-15);
  CHECK(std::abs(offered.peakedness() - (1 - load + 6 / (room + 1 - 6.0L + load))) < 1e-14);
}

TEST_CASE("calls that leave the capacity alone leave an M/M/1/M queue, idle or swamped") {
  Cell cell = cell_with({{"a", 1, 2, traffic::Ipp{3, 1, 2}}});
  cell.channel_rate = 1e-30;
  const long double load = GENERATE(0x1p-30, 1.0, 0x1p40);
  cell.nrt.rate = static_cast<double>(load) * cell.transfer_rate(0);
  long double open = 0;
  long double number = 0;
  for (int m = 0; m < 6; ++m) {
    open += std::pow(load, m);
    number += (m + 1) * std::pow(load, m + 1);
  }
  const long double total = open + std::pow(load, 6);
  const MethodResult exact = exact_measures(cell, {});
  check_exact(row_in(exact, "nrt_blocking", "nrt"), std::pow(load, 6) / total);
  check_exact(row_in(exact, "nrt_number", "nrt"), number / total);
  check_exact(row_in(exact, "nrt_delay", "nrt"), number / open / cell.nrt.rate);
}

TEST_CASE("a cell whose full states are beyond the range of a double is still solved") {
  Cell cell = cell_with({{"a", 1, 1, traffic::Poisson{1}}});
  cell.capacity = cell.rt_channels = 400;
  const MethodResult exact = exact_measures(cell, {});
  for (const Estimate& row : exact.estimates) CHECK_FALSE(row.missed_limit);
  CHECK(value_in(exact, "rt_blocking", "a") < 1e-280);
}

TEST_CASE("a cell that is out of reach is refused, and keeps the calls if they fit") {
  const MethodResult huge = exact_measures(cell_with({{"a", 1, 1, Overflow{500, 40, 30}}}), {});
  for (const Estimate& row : huge.estimates) {
    CHECK(row.missed_limit);
    CHECK_THAT(row.note, says("would need"));
  }
  Cell deep = cell_with({{"a", 1, 1, traffic::Poisson{4}}});
  deep.nrt.max_calls = 1000000;
  const MethodResult half = exact_measures(deep, {{.max_memory = 1e6}});
  check_exact(row_in(half, "rt_blocking", "a"), erlang_loss(8, 4));
  CHECK_FALSE(row_in(half, "nrt_number", "nrt").value);
}

TEST_CASE("calls must fit the cell, rounding apart") {
  Cell cell = cell_with({{"a", 1, 1, traffic::Poisson{4}}});
  cell.capacity = 0.3;
  cell.channel_rate = 0.1;
  CHECK_THROWS_WITH(check_parameters(cell), says("8 channels of 0.1 take 0.8"));
  cell.rt_channels = 3;
  CHECK_NOTHROW(check_parameters(cell));
  CHECK(cell.transfer_rate(3) == 0);
  cell.rt[0].channels = 4;
  CHECK_THROWS_WITH(check_parameters(cell), says("rt_channels = 3, but is 4"));
}

}  // namespace
}  // namespace sojourn::test
