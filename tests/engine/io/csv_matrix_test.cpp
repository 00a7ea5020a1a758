#include <fmt/format.h>

#include "engine/core/errors.hpp"
#include "tests/engine/io/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/draws.hpp"

namespace sojourn::test {
namespace {

using StateList = std::vector<std::string>;

Chain read_table(const std::string& text) { return read_samples({{"m.csv", text}}); }

TEST_CASE("a stochastic matrix is read however its names were saved") {
  const StateList counted{"0", "1", "2"};
  const StateList named{"a", "b", "c"};
  const std::string bare = "0.7,0.1,0.2\n0.25,0.5,0.25\n0,0.6,0.4\n";
  const std::string beside = "a,0.7,0.1,0.2\nb,0.25,0.5,0.25\nc,0,0.6,0.4\n";
  const std::string numbered = "1,0.7,0.1,0.2\n2,0.25,0.5,0.25\n3,0,0.6,0.4\n";
  const std::vector<std::pair<std::string, StateList>> forms{
      {bare, counted},
      {"# saved by NumPy\n" + bare, counted},
      {"#0.8,0.1,0.1\n" + bare, counted},
      {"Transition matrix,,\n\n" + bare, counted},
      {"0,7;0,1;0,2\r\n0,25;0,5;0,25\r\n;0,6;0,4\r\n", counted},
      {"70,10,20\n25,50,25\n0,60,40\n", counted},
      {"0.7,0.25,0\n0.1,0.5,0.6\n0.2,0.25,0.4\n", counted},
      {"0,1,2\n" + bare, counted},
      {"a,b,c\n" + bare, named},
      {beside, named},
      {",a,b,c\n" + beside, named},
      {"From/To,a,b,c\n" + beside, named},
      {",A,B,C\n" + beside, named},
      {"#,a,b,c\n" + beside, named},
      {"\"a\",\"b\",\"c\"\n" + beside, named},
      {",0,1,2\n" + beside, named},
      {",a,b,c\nc,0,0.6,0.4\n#b,1,0,0\nb,1/4,1/2,1/4\na,0.7,0.1,0.2\n", named},
      {"\t\ta\tb\tc\t\n\ta\t70%\t10%\t20%\t\n\tb\t25 %\t50%\t25%\t\n\tc\t-\t60%\t40%\t\n", named},
      {",a,b,c\n" + numbered, named},
      {numbered, {"1", "2", "3"}},
      {",1.0,2.0,3.0\n" + numbered, {"1.0", "2.0", "3.0"}},
      {"0,1,2,3\n" + numbered, {"1", "2", "3"}},
      {"1,2,3\n" + numbered, {"1", "2", "3"}},
  };
  for (const auto& [text, names] : forms) {
    CAPTURE(text);
    const Chain chain = read_table(text);
    CHECK(rates_of(chain.generator) == Rates{{0, 0.1, 0.2}, {0.25, 0, 0.25}, {0, 0.6, 0}});
    CHECK(chain.discrete_time);
    CHECK(chain.state_names == names);
    CHECK(chain.labels.size() == 3);
  }
}

TEST_CASE("a matrix of rates is read with or without its diagonal") {
  for (const char* text :
       {"-3,1,2\n3,-7,4\n5,6,-11\n", "0,1,2\n3,0,4\n5,6,0\n", ",1,2\n3,,4\n5,6,\n",
        "\u22123;1;2\n3;\u22127;4\n5;6;\u221211\n", ",0,1,2\n0,0,1,2\n1,3,0,4\n2,5,6,0\n"}) {
    CAPTURE(text);
    const Chain chain = read_table(text);
    CHECK(rates_of(chain.generator) == Rates{{0, 1, 2}, {3, 0, 4}, {5, 6, 0}});
    CHECK_FALSE(chain.discrete_time);
  }
}

TEST_CASE("two states with their names are no list, though they make three columns") {
  for (const char* text : {",0,1\n0,0.8,0.2\n1,0.6,0.4\n", "state,0,1\n0,0.8,0.2\n1,0.6,0.4\n",
                           "0,0.8,0.2\n1,0.6,0.4\n", "a,0,0.2\nb,0.6,0\n", "0,8;0,2\n0,6;0,4\n"}) {
    CAPTURE(text);
    CHECK(rates_of(read_table(text).generator) == Rates{{0, 0.2}, {0.6, 0}});
  }
}

TEST_CASE("the states of a cross table that have no row absorb") {
  const Chain chain = read_table(",won,play,lost\nplay,0.25,0.25,0.5\n");
  CHECK(rates_of(chain.generator) == Rates{{0, 0, 0}, {0.25, 0, 0.5}, {0, 0, 0}});
  CHECK(chain.self_loops == std::vector<double>{1, 0.25, 1});
  CHECK_THAT(chain.notices.at(0), says("the state 'won' has no row, nor have 1 more"));
}

TEST_CASE("a short list without a header stays a list") {
  const auto [text, rates] = GENERATE(table<std::string, Rates>({
      {"0,1,2\n1,0,3\n", {{0, 2}, {3, 0}}},
      {"0,1,0.5\n1,2,0.25\n2,0,0.75\n", {{0, 0.5, 0}, {0, 0, 0.25}, {0.75, 0, 0}}},
      {"0,1,0.3\n1,0,0.7\n", {{0, 0.3}, {0.7, 0}}},
      {"10,20,1\n20,50,2\n50,10,3\n", {{0, 1, 0}, {0, 0, 2}, {3, 0, 0}}},
      {"0,1,2\n1,0,3\n1,2,1\n2,1,4\n", {{0, 2, 0}, {3, 0, 1}, {0, 4, 0}}},
      {"0,0,0.5\n0,1,0.5\n1,0,1\n", {{0, 0.5}, {1, 0}}},
      {"0,1,1\n0,1,2\n1,0,3\n", {{0, 3}, {3, 0}}},
      {"new,1,2\n1,2,3\n", {{0, 2, 0}, {0, 0, 3}, {0, 0, 0}}},
  }));
  CAPTURE(text);
  const Chain chain = read_table(text);
  CHECK(rates_of(chain.generator) == rates);
  CHECK_THAT(chain.notices.at(0), says("taken as from, to and rate"));
}

TEST_CASE("a table that is no matrix, or may be something else, is refused with the cause") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"0,2,1\n1,0,3\n2,1,0\n", "may be a 3 x 3 matrix without names, or a list of from, to"},
      {"0,1,2\n1,0,3\n1,2,0\n", "or a list of from, to"},
      {"0,0,1\n1,0,100\n0,1,99\n", "or a list of from, to"},
      {"0,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0\n", "or the states' names above and beside a matrix"},
      {"0.7,0.1,0.2\n0.3,0.5,0.3\n0.1,0.6,0.3\n", "row 2 adds up to 1.1"},
      {"NaN,0.1,0.2\n0.3,0.5,0.2\n0.1,0.6,0.3\n", "m.csv:1: 'NaN' is not a finite number"},
      {"8,1,1\n1,8,1\n1,1,8\n", "row 1 adds up to 10"},
      {"0.7,0.1,0.2\n0.3,0.5,0.2\n0.1,0.6,0.3\n0.4,0.4,0.2\n", "the table has 4 rows"},
      {"x,a,b\na,0,1\nb,1,0\nTotal,1,1\n", "m.csv:4: the row 'Total' has no column of that name"},
      {",a,b\na,0,1\na,1,0\n", "m.csv:3: the state 'a' has a row already"},
      {"a,a\n0,1\n1,0\n", "two states of the matrix are named 'a'"},
      {",a,b,c\na,NA,1,1\nb,1,NA,1\nc,1,1,NA\n", "m.csv:2: expected a rate, but found 'NA'"},
      {",a,b\na,0,1\nb,NA,0\n", "m.csv:3: expected a rate, but found 'NA'"},
      {",a,b\na,0,1\nb,-1,1\n", "m.csv:3: the entry '-1' is negative, but not on the diagonal"},
      {",a,b,c\na,0,1,2\nb,3,4\nc,5,6,0\n", "m.csv:3: the row has 3 cells, but the matrix needs 4"},
      {",a,b,All\na,0,1,1\nb,2,0,2\n", "the column 'All' looks like the totals"},
      {",a,b,Total\na,0,1,1\nb,2,0,2\nTotal,2,1,\n", "the column 'Total' looks like the totals"},
      {",a,b,All\na,0,1,1\nb,2,0,2\nAll,2,1,3\n", "the column 'All' looks like the totals"},
  }));
  CAPTURE(text);
  CHECK_THROWS_AS(read_table(text), InputError);
  CHECK_THROWS_WITH(read_table(text), says(message));
}

/// The styles are bare, with names on top, on the left and on both sides.
std::string saved(const Rates& matrix, unsigned style, const std::string& prefix, unsigned first) {
  const bool has_side = style >= 2;
  std::string text;
  for (std::size_t k = 0; style % 2 == 1 && k < matrix.size(); ++k) {
    text += fmt::format("{}{}{}", k > 0 || has_side ? "," : "", prefix, first + k);
  }
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    text += has_side ? fmt::format("\n{}{},", prefix, first + k) : "\n";
    text += fmt::format("{}", fmt::join(matrix[k], ","));
  }
  return text + '\n';
}

TEST_CASE("no random matrix is misread, and few are refused") {
  Draws draws(1);
  constexpr int trials = 1500;
  int refused = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const StateIndex states = 2 + draws.below(3);
    const StateIndex meaning = draws.below(3);
    // Small whole numbers are the likeliest to pass for the names of states.
    const double unit = meaning == 0 ? 0.125 : 1;
    Rates rates(states, std::vector<double>(states));
    Rates matrix = rates;
    for (StateIndex i = 0; i < states; ++i) {
      for (StateIndex j = 0; j < states; ++j) {
        if (i == j) continue;
        matrix[i][j] = rates[i][j] = unit * (draws.below(2) + (j == (i + 1) % states ? 1 : 0));
        matrix[i][i] -= rates[i][j];
      }
      matrix[i][i] = std::array{1 + matrix[i][i], matrix[i][i], 0.0}.at(meaning);
    }
    const unsigned style = draws.below(4);
    const unsigned first = draws.below(2);
    const std::string text = saved(matrix, style, draws.below(3) == 0 ? "s" : "", first);
    CAPTURE(text);
    try {
      const Rates found = rates_of(read_table(text).generator);
      CHECK(found == rates);
    } catch (const InputError& error) {
      CHECK_THAT(error.what(), says("the table may be"));
      ++refused;
    }
  }
  CHECK(refused < trials / 20);
}

}  // namespace
}  // namespace sojourn::test
