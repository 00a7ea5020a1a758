#include <algorithm>
#include <iterator>

#include "engine/core/errors.hpp"
#include "engine/io/write_chain.hpp"
#include "tests/engine/io/samples.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

namespace fs = std::filesystem;

/// A walk with rates that no short decimal holds, which ends in its last state.
EventModel walk_model(StateIndex states) {
  using State = EventModel::State;
  EventModel model{.variables = {{"place", states - 1}},
                   .start = {1},
                   .fills_domain = true,
                   .rewards = {{"a/b \"c\"", [](const State& state) { return state[0] / 7.0; }},
                               {"A b  c ", [](const State& /*state*/) { return 0.0; }}},
                   .columns = {{"tens", [](const State& state) { return state[0] / 10; }},
                               {"(ones)", [](const State& state) { return state[0] % 10; }}}};
  model.add_general_event("step", [states](const State& state, const EventModel::Move& move) {
    if (state[0] + 1 == states) return;
    move({state[0] + 1}, 1 / (3.0 + state[0]));
    move(state, 5);
    move({state[0] / 2}, 1e-200 / 7);
  });
  return model;
}

StateSpace walk(StateIndex states) { return {walk_model(states), {}}; }

std::ptrdiff_t files_in(const ScratchFolder& folder) {
  return std::distance(fs::directory_iterator(folder.path()), {});
}

void check_round_trip(const std::string& name, ChainFormat format) {
  CAPTURE(name, format);
  const StateSpace chain = walk(2500);
  const ScratchFolder folder;
  const ChainFiles files = write_chain(chain, folder.path() / name, format);
  CHECK(files_in(folder) == std::ssize(files.all()));
  Chain read = read_chain(files.chain);
  for (const fs::path& file : files.rewards) read_rewards(file, read);
  CHECK(read.notices.empty());
  CHECK(read.start[0].state == 1);
  REQUIRE(read.states() == chain.states());
  REQUIRE(read.rewards.size() == 2);
  CHECK(read.rewards[0].name.ends_with("a_b__c_"));
  CHECK(read.rewards[1].name.ends_with("A_b__c__2"));

  const auto wanted = chain.generator();
  std::size_t differences = 0;
  for (StateIndex i = 0; i < chain.states(); ++i) {
    const bool same = std::ranges::equal(read.generator.targets(i), wanted.targets(i)) &&
                      std::ranges::equal(read.generator.rates(i), wanted.rates(i)) &&
                      read.rewards[0].reward.values[i] == i / 7.0 &&
                      read.rewards[1].reward.values[i] == 0;
    differences += same ? 0 : 1;
  }
  CHECK(differences == 0);
}

TEST_CASE("a written chain reads back to the last bit") {
  for (const std::string packing : {"", ".gz"}) {
    check_round_trip("c.tra" + packing, ChainFormat::prism);
    check_round_trip("c.tra" + packing, ChainFormat::storm);
    check_round_trip("c.drn" + packing, ChainFormat::drn);
    check_round_trip("c.mtx" + packing, ChainFormat::matrix_market);
  }
}

TEST_CASE("the map of states has a line for each") {
  const ScratchFolder folder;
  write_chain(walk(3), folder.path() / "c.drn", ChainFormat::drn);
  CHECK(bytes_of(folder.path() / "c.sta") == "(tens,_ones_)\n0:(0,0)\n1:(0,1)\n2:(0,2)\n");
}

TEST_CASE("a name's ending chooses the format") {
  CHECK(chain_format_of("c.TRA.gz") == ChainFormat::prism);
  CHECK(chain_format_of("c.tra", ChainFormat::storm) == ChainFormat::storm);
  CHECK(chain_format_of("c.mtx") == ChainFormat::matrix_market);
  CHECK(chain_format_of("/dev/null", ChainFormat::drn) == ChainFormat::drn);
  CHECK_THROWS_WITH(chain_format_of("c.mtx", ChainFormat::storm), says("another format"));
  CHECK_THROWS_WITH(chain_format_of("c.lab", ChainFormat::prism), says("must end in"));
}

TEST_CASE("a write that fails leaves the old files as they were") {
  const ScratchFolder folder;
  const fs::path path = folder.path() / "c.tra";
  folder.write("c.tra", "old");
  EventModel model = walk_model(5);
  CHECK_THROWS_AS(write_chain({model, {}}, path, ChainFormat::prism, {.deadline = Clock::now()}),
                  LimitError);
  model.rewards[1].value_in = [](const EventModel::State&) -> double {
    throw LimitError(Outcome::breakdown, "the last file fails");
  };
  CHECK_THROWS_WITH(write_chain({model, {}}, path, ChainFormat::prism),
                    says("the last file fails"));
  CHECK(bytes_of(path) == "old");
  CHECK(files_in(folder) == 1);

  CHECK_THROWS_AS(OutputFile(folder.path()), InputError);
  CHECK_THROWS_AS(OutputFile(folder.path() / "no-such-folder" / "c.tra"), InputError);
  CHECK_THROWS_WITH(write_chain(walk(5), "/dev/full", ChainFormat::drn), says("No space left"));
}

TEST_CASE("a replaced file keeps its permissions and the links to it") {
  const ScratchFolder folder;
  folder.write("file", "old");
  fs::permissions(folder.path() / "file", fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("file", folder.path() / "link");
  OutputFile file(folder.path() / "link");
  file.write("new");
  file.close();
  CHECK(bytes_of(folder.path() / "file") == "old");
  file.commit();
  CHECK(bytes_of(folder.path() / "file") == "new");
  CHECK(fs::is_symlink(folder.path() / "link"));
  CHECK((fs::status(folder.path() / "file").permissions() & fs::perms::group_all) ==
        fs::perms::none);
}

}  // namespace
}  // namespace sojourn::test
