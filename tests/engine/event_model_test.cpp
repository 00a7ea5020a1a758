#include <numeric>
#include <random>

#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/chain/state_space.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/check_bounded.hpp"

namespace sojourn::test {
namespace {

using State = EventModel::State;

bool meets_constraints(const EventModel& model, const State& point) {
  return std::ranges::all_of(model.constraints, [&](const EventModel::Constraint& constraint) {
    std::int64_t sum = 0;
    for (const auto& [variable, weight] : constraint.terms) sum += weight * point[variable];
    return sum <= constraint.limit;
  });
}

TEST_CASE("a domain numbers exactly the points that meet its constraints, in order") {
  std::size_t inside = 0;
  for (std::uint32_t seed = 0; seed < 400; ++seed) {
    std::mt19937 random(seed);
    const auto between = [&](int low, int high) {
      return low + static_cast<int>(random() % (high - low + 1));
    };
    EventModel model;
    for (int count = between(1, 4); count > 0; --count) model.add_variable("x", between(0, 5));
    const Domain box(model);
    for (int count = between(1, 3); count > 0; --count) {
      EventModel::Constraint constraint{.limit = between(-3, 8)};
      // A variable may be named twice.
      for (int terms = between(0, 4); terms > 0; --terms)
        constraint.terms.push_back({random() % model.variables.size(), between(-3, 3)});
      model.constraints.push_back(constraint);
    }
    CAPTURE(seed);
    const Domain domain(model);
    Domain::Key count = 0;
    State point = model.start;
    State found = point;
    for (Domain::Key key = 0; key < box.size(); ++key) {
      box.find_point(key, point);
      const bool is_inside = meets_constraints(model, point);
      REQUIRE(domain.key_of(point) == (is_inside ? count : Domain::outside));
      if (!is_inside) continue;
      domain.find_point(count++, found);
      REQUIRE(found == point);
    }
    CHECK(domain.size() == count);
    inside += count;
  }
  CHECK(inside > 3000);
}

/// Machines fail at the rate 1, and a repairman who is called at the second failure mends them all.
EventModel workshop(std::uint32_t machines) {
  EventModel model;
  const std::size_t down = model.add_variable("down", machines);
  const std::size_t called = model.add_variable("called", 1);
  const auto fail = [machines](State& values, const EventModel::Move& move) {
    const double rate = machines - values[0]++;
    if (values[0] == 2) values[1] = 1;
    move(values, rate);
  };
  model.events.push_back({"fail", {}, {down, called}, {}, fail});
  const auto mend = [](State& /*values*/, const EventModel::Move& move) { move({0, 0}, 4); };
  model.events.push_back({"mend", {{called, std::identity()}}, {down, called}, {}, mend});
  model.rewards.push_back({"all_up", [down](const State& state) { return state[down] == 0; }});
  return model;
}

TEST_CASE("a search numbers only the states that are reached") {
  const StateSpace space(workshop(5), {});
  CHECK(space.states() == 6);
  CHECK(space.state(2) == State{2, 1});
  CHECK(space.number_of({5, 1}) == 5);
  CHECK_FALSE(space.number_of({1, 1}));
  CHECK_FALSE(space.number_of({6, 1}));
  // A cycle spends 1/5 with all machines up, 1/4 with one down, and 1/4 in repair.
  check_bounded(solve_steady_state(workshop(5), {.tolerance = 1e-9}).rewards.at(0), 0.2 / 0.7,
                1e-9);
}

TEST_CASE("a model that leaves its own domain is refused") {
  EventModel model = workshop(5);
  model.fills_domain = GENERATE(false, true);
  SECTION("by a range") { model.variables[0].most = 4; }
  SECTION("by a constraint") { model.constraints.push_back({{{0, 1}}, 4}); }
  SECTION("at the start") { model.start[1] = 2; }
  CHECK_THROWS_AS(build_chain(model, {}), InputError);
}

TEST_CASE("a search stops at the memory limit, and says how far it has come") {
  CHECK_THROWS_WITH(StateSpace(workshop(100000), {.max_memory = 1e5}),
                    says("more than 4096 states"));
}

TEST_CASE("a model whose rows would pass the memory limit is refused before they are stored") {
  EventModel model = workshop(100000);
  model.fills_domain = true;
  const Solution solution = solve_steady_state(model, {{.max_memory = 1e6}});
  CHECK_THAT(solution.summary.message, says("the chain of 200002 states needs"));
  CHECK_FALSE(solution.rewards.at(0).is_known());
}

TEST_CASE("variables with more values than a key has are refused") {
  const EventModel model{.variables = std::vector<EventModel::Variable>(64, {"bit", 1})};
  CHECK_THROWS_AS(Domain(model), LimitError);
}

}  // namespace
}  // namespace sojourn::test
