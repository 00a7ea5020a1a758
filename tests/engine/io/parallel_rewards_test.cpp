// Rewards of transitions that join the same two states.
#include "tests/engine/io/samples.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

Chain with_rewards(const std::string& chain, const std::string& rewards) {
  return read_samples({{"c.tra", chain}, {"c.trew", rewards}});
}

const std::string two_actions = "2 3\n0 1 1 fail\n0 1 9 ok\n1 0 10 back\n";

TEST_CASE("parallel transitions take their rewards in the order of the files") {
  const auto [chain, rewards, earned] = GENERATE(table<std::string, std::string, double>({
      {two_actions, "2 2\n0 1 5\n0 1 1\n", 14},
      {two_actions, "2 2\n0 1 1\n0 1 0\n", 1},
      {two_actions, "2 2\n0 1 2\n0 1 2\n", 20},
      {"2 3\n0 1:1:fail 9:1:ok\n1 10:0:back\n", "2 2\n0 1 5\n0 1 1\n", 14},
      {"3 4\n0 2 9 a\n1 0 1 b\n0 1 4 c\n0 2 1 d\n", "3 3\n0 2 1\n0 1 0.5\n0 2 5\n", 16},
      {"2 3\n0 0 3 lost\n0 1 1 go\n0 0 2 idle\n", "2 2\n0 0 1\n0 0 10\n", 23},
      {"2 3\n0 1 0 off\n0 1 9 ok\n1 0 0 off\n", "2 2\n0 1 5\n0 1 1\n", 9},
  }));
  CAPTURE(chain, rewards);
  const Chain read = with_rewards(chain, rewards);
  CHECK(read.rewards.at(0).reward.values.at(0) == earned);
  CHECK(read.notices.empty());
}

TEST_CASE("fewer reward lines than actions are refused") {
  const std::string chain = GENERATE(as<std::string>{}, two_actions, "2 2\n0 1 0 fail\n0 1 9 ok\n",
                                     "2 2\n0 1:1:a 9:1:b\n");
  CHECK_THROWS_WITH(with_rewards(chain, "2 1\n0 1 1\n"),
                    says("c.trew:2: the transition from state 0 to state 1 has 2 actions in the "
                         "chain but 1 line here"));
  CHECK_THROWS_WITH(with_rewards("1 2\n0 0 1 a\n0 0 2 b\n", "1 1\n0 0 1\n"), says("has 2 actions"));
}

TEST_CASE("repeats without actions share one reward, with a warning") {
  const Chain chain = with_rewards("2 2\n0 1 1\n0 1 9\n", "2 1\n0 1 2\n");
  CHECK(chain.rewards.at(0).reward.values.at(0) == 20);
  CHECK_THAT(chain.notices.at(0), says("its reward counts for each repeat"));
}

TEST_CASE("PRISM's rewards of actions get their warning in discrete time too") {
  const Chain chain =
      read_samples({{"c.drn",
                     "// Exported by prism\n@type: DTMC\n@reward_models\nr\n@nr_states\n1\n@model\n"
                     "state 0 [0]\naction 0 [10]\n0 : 1\n"}});
  CHECK_THAT(chain.notices.at(0), says("only each state's first transition reward"));
}

}  // namespace
}  // namespace sojourn::test
