#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "engine/core/errors.hpp"
#include "engine/io/leading_digits.hpp"
#include "engine/io/sort_by_row.hpp"
#include "tests/engine/io/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/threads.hpp"

namespace sojourn::test {
namespace {

using Values = std::vector<double>;
using States = std::vector<StateIndex>;

Chain read(const std::string& name, const std::string& text) {
  return read_samples({{name, text}});
}

Chain read_matrix(const std::string& kind, const std::string& body) {
  return read("c.mtx", fmt::format("%%MatrixMarket matrix {}\n{}", kind, body));
}

std::string notices_of(const Chain& chain) {
  return fmt::format("{}", fmt::join(chain.notices, "\n"));
}

std::string replaced(std::string text, const std::string& part, const std::string& with) {
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + with.size())) {
    text.replace(at, part.size(), with);
  }
  return text;
}

/// The message with which the files are refused as bad input.
std::string refusal(const std::vector<Sample>& files) {
  try {
    read_samples(files);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST_CASE("every format gives the same chain, however it is saved") {
  for (const auto& [name, text] : chain_samples) {
    const std::vector<Sample> forms{
        {name, text},
        {name, replaced(text, "\n", "\r\n")},
        {name, replaced(text, "\n", "\r")},
        {name, replaced(text, "\n", " \t\n\n  ")},
        {name, fmt::format("\xEF\xBB\xBF{}", text)},
        {name, in_utf16(replaced(text, "\n", "\r\n"))},
        {name, in_utf16(text).substr(2)},
        {name + ".GZ", gzipped(text)},
        {name + ".gz", gzipped(text.substr(0, 9)) + gzipped(text.substr(9))},
        {name + ".gz", gzipped(in_tar(text))},
    };
    for (const Sample& form : forms) {
      CAPTURE(form.name, form.text);
      const Chain chain = read_samples({form});
      CHECK(rates_of(chain.generator) == sample_rates);
      CHECK_FALSE(chain.discrete_time);
      CHECK(chain.notices.empty());
    }
  }
}

TEST_CASE("labels are read from beside the chain, and give its start") {
  for (const Sample& labels : {side_samples[0], side_samples[1]}) {
    const Chain chain = read_samples({prism_sample, labels});
    REQUIRE(chain.labels.size() == 3);
    CHECK(chain.label("up")->states == States{1, 2});
    CHECK(chain.label("deadlock")->states.empty());
    REQUIRE(chain.start.size() == 1);
    CHECK(chain.start[0].state == 1);
  }
  CHECK(read_samples({prism_sample, {"c.lab", "0=\"init\"\n0: 0\n2: 0\n"}}).start.size() == 2);
  CHECK(read("c.tra", "2 1\n- 1 -\n0 1 2\n").start[0].state == 1);
  CHECK_THAT(notices_of(read_samples({prism_sample, {"c.lab", "0=\"up\"\n1: 0\n"}})),
             says("no state has the label 'init'"));
}

TEST_CASE("a transition's reward is earned at its rate, by self-loops too") {
  const auto values_from = [](std::vector<Sample> files) {
    files.insert(files.begin(), prism_sample);
    const Chain chain = read_samples(files);
    REQUIRE(chain.rewards.size() == 1);
    return chain.rewards[0].reward.values;
  };
  CHECK(values_from({side_samples[2]}) == Values{4, 0, -0.5});
  CHECK(values_from({side_samples[3]}) == Values{2 * 3 - 0.25 * 4, 7 * 2, 0});
  CHECK(values_from({side_samples[2], side_samples[3]}) == Values{9, 14, -0.5});
  CHECK(values_from({side_samples[4]}) == Values{4, 0, 0.5});
  CHECK(values_from({{"c.rew", "1 0 2\n"}}) == Values{0, 3, 0});
}

TEST_CASE("rewards that cancel keep their uncertainty") {
  const Reward reward =
      read_samples({prism_sample, {"c.trew", "3 3\n0 1 0.4\n0 1 0\n0 2 -0.8\n"}}).rewards[0].reward;
  CHECK(reward.values[0] == 0);
  CHECK(reward.uncertainties[0] > 1e-17);
  CHECK(reward.uncertainties[0] < 1e-15);
}

TEST_CASE("a .drn holds its labels, and rewards of states and of departures") {
  const Chain chain = read_samples({drn_sample});
  CHECK(chain.start[0].state == 1);
  CHECK(chain.label("all well")->states == States{0, 2});
  REQUIRE(chain.rewards.size() == 2);
  CHECK(chain.rewards[0].name == "cost");
  CHECK(chain.rewards[0].reward.values == Values{1, 8.5 * 2, -3});
  CHECK(chain.rewards[1].reward.values == Values{2.25 * 4, 1, 0});
  CHECK_THAT(notices_of(read("c.drn", replaced(drn_sample.text, "A comment", "Exported by prism"))),
             says("only each state's first transition reward"));
}

TEST_CASE("a chain is in discrete time if its file says so") {
  const std::string rows = "0 0 0.75\n0 1 0.25\n1 0 1\n";
  for (const Chain& chain :
       {read("c.tra", "# Transitions (DTMC)\n2 3\n" + rows), read("c.tra", "dtmc\n" + rows),
        read("c.drn",
             "@type: DTMC\n@nr_states\n2\n@model\nstate 0\naction 0\n0 : 0.75\n1 : 0.25\n"
             "state 1\naction 0\n0 : 1\n"),
        read_matrix("array real general", "2 2\n0.75\n1\n0.25\n0\n"),
        read_matrix("array real general", "2 2\n0.75\n0.25\n1\n0\n")}) {
    CHECK(chain.discrete_time);
    CHECK(rates_of(chain.generator) == Rates{{0, 0.25}, {1, 0}});
    CHECK(chain.self_loop(0) == 0.75);
  }
  CHECK_FALSE(read("c.tra", "2 3\n" + rows).discrete_time);
}

TEST_CASE("a matrix's sums tell what it means") {
  const Chain transposed = read_matrix("array integer general", "2 2\n-3\n3\n1\n-1\n");
  CHECK(rates_of(transposed.generator) == Rates{{0, 3}, {1, 0}});
  CHECK_THAT(notices_of(transposed), says("read as transposed"));

  const Chain rates = read_matrix("coordinate real general", "2 2 2\n1 2 3\n2 1 1\n");
  CHECK(rates_of(rates.generator) == Rates{{0, 3}, {1, 0}});
  CHECK_THAT(notices_of(rates), says("no diagonal"));

  for (const Chain& symmetric :
       {read_matrix("coordinate real symmetric", "2 2 3\n1 1 -3\n2 1 3\n2 2 -3\n"),
        read_matrix("array real symmetric", "2 2\n-3\n3\n-3\n")}) {
    CHECK(rates_of(symmetric.generator) == Rates{{0, 3}, {3, 0}});
  }

  // The rows miss 0 by only 2e-12, but the columns fit better.
  const Chain nearly_split =
      read_matrix("coordinate real general",
                  "4 4 10\n1 1 -1\n2 1 1\n1 2 1\n2 2 -1.000000000001\n3 2 1e-12\n2 3 3e-12\n"
                  "3 3 -1.000000000003\n4 3 1\n3 4 1\n4 4 -1\n");
  CHECK(rates_of(nearly_split.generator)[1][2] == 1e-12);
}

TEST_CASE("models with choices are refused by name") {
  CHECK_THAT(refusal({{"c.tra", "2 2 2\n0 0 1 1\n1 0 0 1\n"}}),
             says("c.tra:1: ") && says("an MDP"));
  CHECK_THAT(refusal({{"c.tra", "2 2 2 1\n"}}), says("a POMDP"));
  CHECK_THAT(refusal({{"c.tra", "# Transitions (MDP)\n2 2 2\n"}}), says("an MDP"));
  CHECK_THAT(refusal({{"c.tra", "mdp\n0 0 1 1\n"}}), says("an MDP"));
  CHECK_THAT(refusal({{"c.tra", "ma\n0 0 1 1\n"}}), says("a Markov automaton"));
  CHECK_THAT(refusal({{"c.drn", "@type: MDP\n"}}), says("an MDP"));
  CHECK_THAT(refusal({{"c.drn", "@type: Markov Automaton\n"}}), says("a Markov automaton"));
}

TEST_CASE("a damaged chain is refused with its line and cause") {
  const std::string banner = "%%MatrixMarket matrix coordinate real general\n";
  const auto drn_with = [](const std::string& part, const std::string& with) {
    return Sample{"c.drn", replaced(drn_sample.text, part, with)};
  };
  const std::vector<std::pair<Sample, std::string>> cases{
      {{"c.tra", ""}, "c.tra:1: the file is empty"},
      {{"c.tra", "2 2\n0 1 2\n1 0 -1\n"}, "c.tra:3: the rate -1 is negative"},
      {{"c.tra", "2 2\n0 1 2\n"}, "c.tra:2: the header declares 2 transitions, but the file has 1"},
      {{"c.tra", "2 1\n0 1 2\n1 0 1\n"}, "declares 1 transitions, but the file has 2"},
      {{"c.tra", "2 1\n\n0 2 1\n"}, "c.tra:3: there is no state 2"},
      {{"c.tra", "2 1\n0 1\n"}, "c.tra:2: the line ends where a rate should follow"},
      {{"c.tra", "2 1\n0 1 0,5\n"}, "c.tra:2: expected a rate, but '0,5' has a decimal comma"},
      {{"c.tra", "2 1\n0 1 1 000\n"}, "c.tra:2: expected the end of the line"},
      {{"c.tra", "2 1\n0 1 nan\n"}, "c.tra:2: 'nan' is not a finite number"},
      {{"c.tra", "2 1\n0 1 1e-400\n"}, "c.tra:2: '1e-400' is not a finite number within the range"},
      {{"c.tra", "2 1\n0 1 1/0\n"}, "c.tra:2: '1/0' is not a finite number"},
      {{"c.tra", "2 2\n0 1 1e308\n0 1 1e308\n"}, "not finite"},
      {{"c.tra", "3 2\n0 1 1e308\n0 2 1e308\n"}, "state 0 add up to more than a double can hold"},
      {{"c.tra", std::string(8, '\0')}, "c.tra:1: this is not UTF-8 text"},
      {{"c.tra", in_utf16("2 1\n0 1 25").substr(0, 21)}, "c.tra:2: this is not UTF-16LE text"},
      {{"c.tra", in_utf16("2 1\n") + "\x01\xDC\x01\xDC"}, "c.tra:2: this is not UTF-16LE text"},
      {{"c.tra", "dtmc\n0 1 0.5\n1 0 1\n"}, "the row of state 0 adds up to 0.5"},
      {{"c.tra", "ctmc\n0 1 1\n0 1 1\n"},
       "c.tra:3: the transition from state 0 to state 1 repeats"},
      {{"c.mtx", banner + "2 3 0\n"}, "c.mtx:2: the matrix has 2 rows and 3 columns"},
      {{"c.mtx", banner + "2 2 1\n0 1 1\n"}, "c.mtx:3: there is no state 0"},
      {{"c.mtx", banner + "2 2 1\n1 2 -1\n"},
       "c.mtx:3: the entry -1 in row 1, column 2 is negative"},
      {{"c.mtx", banner + "2 2 2\n1 1 -1\n1 2 2\n"}, "c.mtx: row 1 adds up to 1"},
      {{"c.mtx", replaced(banner, "real", "pattern")}, "c.mtx:1: the banner has 'pattern'"},
      {{"c.mtx", replaced(banner, "general", "symmetric") + "2 2 2\n1 2 1\n2 1 1\n"},
       "c.mtx:4: a symmetric matrix stores one triangle"},
      {drn_with("!8.5", "!9"), "c.drn:19: the state's exit rate is given as 9"},
      {drn_with("state 2", "state 1"), "c.drn:23: expected state 2, not 1"},
      {drn_with("[1, 0]", "[1,5, 0]"), "c.drn:15: there are 3 rewards here"},
      {drn_with("2 : $p", "2 : $q"), "c.drn:17: the placeholder '$q' is not defined"},
      {drn_with("@parameters\n", "@parameters\np q"), "c.drn:5: the model has the parameters"},
      {drn_with("1 : 7", "action 1"), "c.drn:22: the state has a second action"},
  };
  for (const auto& [file, message] : cases) CHECK_THAT(refusal({file}), says(message));
  CHECK_THROWS_WITH(read_chain("no-such-chain.tra"), says("no-such-chain.tra: cannot be read"));
}

TEST_CASE("damaged labels and rewards are refused with their line and cause") {
  const std::vector<std::pair<Sample, std::string>> cases{
      {{"c.lab", "0=\"init\"\n1: 1\n"}, "c.lab:2: label 1 is not declared"},
      {{"c.lab", "0=\"init\"\n3: 0\n"}, "c.lab:2: there is no state 3"},
      {{"c.lab", "#DECLARATION\ninit\n"}, "c.lab:2: the file ends where #END should follow"},
      {{"c.srew", "4 0\n"}, "c.srew:1: these rewards are for a chain of 4 states"},
      {{"c.srew", "3 2\n0 1\n"}, "declares 2 rewards, but the file has 1"},
      {{"c.srew", "3 2\n0 1\n0 2\n"}, "c.srew:3: state 0 already has a reward"},
      {{"c.trew", "3 1\n2 0 1\n"}, "c.trew:2: the transition from state 2 to state 0 has a reward"},
      {{"c.trew", "3 2\n0 2 1\n0 2 2\n"}, "c.trew:3: the transition from state 0 to state 2 alre"},
      {{"c.rewards", "0 1\n"}, "must end in .srew or .trew"},
  };
  for (const auto& [file, message] : cases)
    CHECK_THAT(refusal({prism_sample, file}), says(message));
}

TEST_CASE("a file that is cut anywhere is refused, or read with a warning") {
  for (const auto& [name, text] : chain_samples) {
    const bool has_counts = !text.starts_with("cTmC");
    for (const std::string& whole : {text, gzipped(text)}) {
      for (std::size_t kept = 0; kept < whole.size(); ++kept) {
        const Sample cut{name, whole.substr(0, kept)};
        CAPTURE(cut.text);
        if (refusal({cut}) != "accepted") continue;
        CHECK(whole == text);
        // Storm's .tra has no counts, so a cut between its rows can leave a well-formed chain.
        if (!has_counts && cut.text.ends_with('\n')) continue;
        CHECK_THAT(notices_of(read_samples({cut})), says("cut short"));
      }
    }
  }
  CHECK_THAT(notices_of(read("c.tra", "ctmc\n0 1 1\n1 2 1\n")), says("cut short"));
}

TEST_CASE("a header's counts claim no memory") {
  CHECK_THAT(refusal({{"c.tra", "9000000000000 1\n0 1 2\n"}}), says("9000000000000 states"));
  CHECK_THAT(refusal({{"c.tra", "4000000000 1\n0 1 2\n"}}), says("4000000000 states"));
  CHECK_THAT(refusal({{"c.tra", "2 9000000000000000\n0 1 2\n"}}), says("but the file has 1"));
  CHECK_THAT(refusal({{"c.tra", "ctmc\n4000000000 0 2\n"}}), says("4000000001 states"));
  CHECK_THAT(refusal({{"c.drn", replaced(drn_sample.text, "states\n3", "states\n4000000000")}}),
             says("but the file has 3"));
  CHECK_THAT(refusal({{"c.mtx", "%%MatrixMarket matrix array real general\n4000000 4000000\n0\n"}}),
             says("but the file has 1"));
}

/// A ring whose lines come in the given order, and fill many blocks.
std::string ring_text(const States& order) {
  std::string text = fmt::format("{0} {0}\r\n", order.size());
  for (const StateIndex i : order) {
    text += fmt::format("{} {} {}\r\n", i, (i + 1) % order.size(), i + 0.5);
  }
  return text;
}

TEST_CASE("a large file is read in any order, within the limits, and its first fault is named") {
  States order(60000);
  std::iota(order.begin(), order.end(), 0);
  const std::string in_order = ring_text(order);
  std::shuffle(order.begin() + 30000, order.end(), std::mt19937(1));
  for (const std::string& text : {in_order, in_utf16(in_order), ring_text(order)}) {
    const SparseGenerator ring = read("c.tra", text).generator;
    REQUIRE(ring.transitions() == order.size());
    CHECK(std::ranges::all_of(order, [&](StateIndex i) {
      return ring.targets(i)[0] == (i + 1) % order.size() && ring.rates(i)[0] == i + 0.5;
    }));
  }
  const std::string damaged = replaced(replaced(in_order, " 41000.5", " x"), " 59000.5", " y");
  CHECK_THAT(refusal({{"c.tra", damaged}}), says("c.tra:41002: expected a rate, but found 'x'"));

  std::string packed = gzipped(in_order);
  packed[packed.size() - 6] ^= 1;  // in the checksum
  CHECK_THAT(refusal({{"c.tra.gz", packed}}), says("the gzip stream is damaged"));

  CHECK_THROWS_AS(read_samples({{"c.tra", in_order}}, {{.max_memory = 1e5}}), LimitError);
  CHECK_THROWS_AS(read_samples({{"c.tra", in_order}}, {{.deadline = Clock::now()}}), LimitError);
}

TEST_CASE("digits are taken as the standard library takes them, whatever follows") {
  const std::string digits = "9081726354099887766554";
  for (std::size_t length = 0; length <= 19; ++length) {
    for (const char next : {' ', '/', ':', '\0', '\x89', '\xB5', '\xFF'}) {
      for (const char* tail : {"", "12345678"}) {
        const std::string text = digits.substr(0, length) + next + tail;
        const io::Digits found = io::leading_digits(text);
        REQUIRE(found.length == length);
        REQUIRE(found.value == (length == 0 ? 0 : std::stoull(digits.substr(0, length))));
      }
    }
  }
  CHECK(read("c.tra", "2 1\n0 0000000000000000000000001 2\n").generator.targets(0)[0] == 1);
  CHECK_THAT(refusal({{"c.tra", "2 1\n0 18446744073709551617 2\n"}}), says("is too large"));
}

TEST_CASE("entries are sorted by row, and keep their order within it") {
  const std::size_t states = GENERATE(1, 511, 512, 5000);
  std::mt19937 random(1);
  States rows(300'000);
  for (StateIndex& row : rows) row = static_cast<StateIndex>(random() % states / 3 * 3);
  States columns(rows.size());
  std::iota(columns.begin(), columns.end(), 0);
  Values values(columns.begin(), columns.end());
  std::vector<States> wanted(states);
  for (const StateIndex k : columns) wanted[rows[k]].push_back(k);

  const auto starts = on_threads(3, [&] { return io::sort_by_row(states, rows, columns, values); });
  REQUIRE(starts.size() == states + 1);
  std::vector<States> found;
  found.reserve(states);
  for (std::size_t row = 0; row < states; ++row) {
    found.emplace_back(columns.data() + starts[row], columns.data() + starts[row + 1]);
  }
  CHECK((found == wanted));
  CHECK(std::ranges::equal(values, columns));
}

TEST_CASE("repeats on the diagonal are added in any order") {
  const Chain chain = read("c.tra", "3 5\n2 2 1\n0 0 2\n1 1 8\n2 2 4\n0 1 1\n");
  CHECK(chain.self_loops == Values{2, 8, 5});
}

TEST_CASE("a large .drn is read alike by any threads, and its first fault is named") {
  constexpr StateIndex states = 20000;
  std::string text = fmt::format("@type: CTMC\n@nr_states\n{}\n@model\n", states);
  for (StateIndex i = 0; i < states; ++i) {
    text += fmt::format("state {0} !{0}.5\n\taction 0\n\t\t{1} : {0}.5\n", i, (i + 1) % states);
  }
  on_threads(GENERATE(1, 3), [&] {
    const SparseGenerator ring = read("c.drn", text).generator;
    REQUIRE(ring.transitions() == states);
    StateIndex right = 0;
    while (right < states && ring.targets(right)[0] == (right + 1) % states &&
           ring.rates(right)[0] == right + 0.5) {
      ++right;
    }
    CHECK(right == states);
    const std::string damaged = replaced(text, ": 19000.5", ": y");
    CHECK_THAT(refusal({{"c.drn", damaged}}), says("c.drn:57007: expected a rate, but found 'y'"));
    CHECK_THAT(refusal({{"c.drn", replaced(damaged, "!9000.5\n\taction 0", "!9000.5")}}),
               says("c.drn:27006: expected a state, its action or a transition"));
  });
}

}  // namespace
}  // namespace sojourn::test
