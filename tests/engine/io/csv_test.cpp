#include <fmt/format.h>

#include "engine/core/errors.hpp"
#include "engine/io/name_forms.hpp"
#include "tests/engine/io/samples.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

using Names = std::vector<std::string>;

Chain read_csv(const std::string& text) { return read_samples({{"c.csv", text}}); }

std::string csv_notices(const std::string& text) {
  return fmt::format("{}", fmt::join(read_csv(text).notices, "\n"));
}

TEST_CASE("a table is read however a spreadsheet saved it") {
  const std::string plain = "from,to,rate\na,b,2\na,c,0.25\nb,a,1.5\nc,b,3e-7\n";
  const std::vector<std::string> forms{
      plain,
      "\xEF\xBB\xBF" + plain,
      in_utf16(plain),
      in_utf16(plain).substr(2),
      gzipped(plain),
      "From;To;Rate\r\na;b;2\r\na;c;0,25\r\nb;a;1,500\r\nc;b;3,00E-07\r\n",
      "sep=|\rfrom|to|rate\ra|b|2\ra|c|1/4\rb|a|1.5\rc|b|3e-7\r",
      "\"from\",\"to\",\"rate\"\n\"a\", \"b\" ,2\na,c,\"0,25\"\nb,a,\"1,5\"\nc,b,\"3e-7\"\n",
      "A \"b\";;\n;;\nfrom;to;rate;\na;b;2;\n;;\n\na;c;0,25\nb ;a;1,5;;;\n# rare\nc;b;3e-7;\n",
      "\tRate (1/h)\tDst\tSrc\n\t2\tb\ta\n\"x\n\ny\"\t.25\tc\ta\n\t1.5\ta\tb\nz\t3e-7\tb\tc\n",
  };
  for (const std::string& form : forms) {
    CAPTURE(form);
    const Chain chain = read_csv(form);
    CHECK(rates_of(chain.generator) == sample_rates);
    CHECK(chain.state_names == Names{"a", "b", "c"});
    CHECK(chain.labels.at(2).name == "c");
    CHECK(chain.labels.at(2).states == std::vector<StateIndex>{2});
    CHECK(chain.notices.empty());
  }
}

TEST_CASE("states keep their names, and numbered ones their order") {
  CHECK(read_csv("from,to,rate\n\"x, \"\"y\"\"\",Zürich,1\n").state_names ==
        Names{"x, \"y\"", "Zürich"});
  CHECK(read_csv("from,to,rate\nZürich,\x80,1\n\x80,Z\xFCrich,1\n").state_names ==
        Names{"Zürich", "€"});
  const Chain numbered = read_csv("from,to,rate\n10,9,3e-7\n9,2,1.5\n2,10,0.25\n2,9,2\n");
  CHECK(numbered.state_names == Names{"2", "9", "10"});
  CHECK(rates_of(numbered.generator) == sample_rates);
}

TEST_CASE("spellings of one name make one state") {
  const auto [rows, names] = GENERATE(table<std::string, Names>({
      {"1.0;2;2\n1.0;3;0.25\n2.0;1;1.5\n3.0;2;3e-7\n", {"1", "2", "3"}},
      {"1;2;2\n1,00;3;0.25\n2.000e+00;1;1.5\n3;2.;3e-7\n", {"1", "2", "3"}},
      {"01;2;2\n01;3;0.25\n02;1;1.5\n+3;2;3e-7\n", {"1", "2", "3"}},
      {"0.50;1;2\n0.50;1.5;0.25\n1.00;.5;1.5\n1.50;1;3e-7\n", {"0.5", "1", "1.5"}},
      {"use\u0301;b;2\nus\u00E9;c;0.25\nb;use\u0301;1.5\nc;b;3e-7\n", {"us\u00E9", "b", "c"}},
      {"a a;b;2\na\u00A0a;c;0.25\n\uFEFFb;a a;1.5\nc\u200B;b;3e-7\n", {"a a", "b", "c"}},
  }));
  CAPTURE(rows);
  const Chain chain = read_csv("from;to;rate\n" + rows);
  CHECK(chain.state_names == names);
  CHECK(rates_of(chain.generator) == sample_rates);
}

TEST_CASE("names that are only alike stay apart, and keep their spelling") {
  const Names names =
      GENERATE(Names{"1.1", "1.10"}, Names{"1", "01"}, Names{"2.0", "1.0"},
               Names{"9007199254740992", "9007199254740993"}, Names{"x2", "x\u00B2"});
  CHECK(read_csv(fmt::format("from,to,rate\n{0},{1},1\n{1},{0},2\n", names[0], names[1]))
            .state_names == names);
  CHECK_THAT(csv_notices("from,to,rate\n1.1,1.10,1\n1.10,1.1,2\n"),
             says("are taken as two states"));
}

TEST_CASE("names that count past 1.9 or 999 are no decimals") {
  const auto [prefix, last, last_name] = GENERATE(table<std::string, int, std::string>(
      {{"1.", 10, "1.10"}, {"0,", 20, "0,20"}, {"", 1000, "1.000"}, {"", 1000, "1,000"}}));
  Names names;
  for (int k = 1; k < last; ++k) names.push_back(prefix + std::to_string(k));
  names.push_back(last_name);
  std::string births = "from;to;rate\n";
  std::string deaths;
  for (std::size_t k = 1; k < names.size(); ++k) {
    births += fmt::format("{};{};1\n", names[k - 1], names[k]);
    deaths += fmt::format("{};{};2\n", names[k], names[k - 1]);
  }
  CAPTURE(last_name);
  CHECK(read_csv(births).state_names == names);
  CHECK(read_csv(births + deaths).state_names == names);
}

TEST_CASE("1.9 beside a column with two decimals is a decimal") {
  CHECK(read_csv("from,to,rate\n1.10,1.9,1\n1.90,1.1,2\n").state_names == Names{"1.1", "1.9"});
}

TEST_CASE("a name is found in any of its spellings") {
  const Names names{"use\u0301", "2", "1.1", "1.10"};
  CHECK(io::find_name(names, "us\u00E9") == 0);
  CHECK(io::find_name(names, "2.0") == 1);
  CHECK(io::find_name(names, "1.10") == 3);
  CHECK_FALSE(io::find_name(names, "1.100"));
  const Chain chain = read_samples(
      {{"c.tra", "ctmc\n0 1 1\n"}, {"c.lab", "#DECLARATION\nus\u00E9\n#END\n1 use\u0301\n"}});
  CHECK(chain.labels.at(0).states == std::vector<StateIndex>{1});
}

TEST_CASE("a row that is commented out is no transition") {
  const std::string rows = "a,b,2\na,c,0.25\nb,a,1.5\nc,b,3e-7\n";
  for (const std::string& text : {
           "from,to,rate\n#a,b,5\n" + rows,
           "from,to,rate\n" + rows + "# d,a,5\n// b,d,1\n%a,b,\"1,250\"\n",
           "#a,b,5\nfrom,to,rate\n# first, the failures\n" + rows,
           "# to be checked\n#c,a,1\n" + rows,
           "# from,to,rate\n" + rows,
           std::string("# version 1,2\na;b;2,0\na;c;0,25\nb;a;1,5\nc;b;3,0e-7\n"),
           std::string("rate,from,to\n2,a,b\n#5,a,b\n0.25,a,c\n1.5,b,a\n3e-7,c,b\n"),
           std::string("id,from,to,rate\n1,a,b,2\n#2,b,c,5\n,a,c,0.25\n,b,a,1.5\n,c,b,3e-7\n"),
       }) {
    CAPTURE(text);
    const Chain chain = read_csv(text);
    CHECK(chain.state_names == Names{"a", "b", "c"});
    CHECK(rates_of(chain.generator) == sample_rates);
  }
  CHECK_THAT(csv_notices("from,to,rate\n#a,b,5\n" + rows),
             says("c.csv:2: this transition is commented"));
}

TEST_CASE("a name or a note may begin like a comment") {
  CHECK(read_csv("from,to,rate\n#1,#2,1\n#2,up,1\n#up,#2,5\nup,#2,1\n").generator.transitions() ==
        3);
  CHECK(read_csv("from,to,rate\n#1,#2,1\n#2,up,1\nup,#2,1\n").state_names ==
        Names{"#1", "#2", "up"});
  CHECK(read_csv("id,from,to,rate\n#1,a,b,1\n#2,b,a,1\n").generator.transitions() == 2);
}

TEST_CASE("the other rates tell a thousands separator from a decimal mark") {
  const auto [first, second, rate] = GENERATE(table<std::string, std::string, double>({
      {"1,250", "0,5", 1.25},
      {"1.250", "0.5", 1.25},
      {"1.250", "2.000,5", 1250},
      {"1,001", "2,000,000", 1001},
      {"1 250,5", "1", 1250.5},
      {"1\u00A0250", "1", 1250},
      {"1'250.5", "1", 1250.5},
      {"0,125", "1", 0.125},
  }));
  CAPTURE(first, second);
  const Chain chain = read_csv(fmt::format("from;to;rate\na;b;{}\nb;a;{}\n", first, second));
  CHECK(chain.generator.exit_rate(0) == rate);
  CHECK(read_csv("from,to,rate\na,b,1.250\n").generator.exit_rate(0) == 1.25);
}

TEST_CASE("a doubtful table is refused with its line and cause") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"from;to;rate\na;b;2\nb;a;1,250\n", "c.csv:3: the rate '1,250' is ambiguous"},
      {"from;to;rate\na;b;1.250\nb;a;0,5\n", "write 1250 or 1.2500"},
      {"from,to,rate\na,b,\"1,250\"\n", "c.csv:2: the rate '1,250' is ambiguous"},
      {"from;to;rate\na;b;1/4.000\n", "c.csv:2: the fraction '1/4.000' is ambiguous"},
      {"from,to,rate\na,b,0,5\n", "c.csv:2: '0,5' looks like a rate with a decimal comma"},
      {"from,to,rate,\na,b,1,5\n", "c.csv:2: '1,5' looks like a rate with a decimal comma"},
      {"from,to,rate\na,b,c,1\n", "c.csv:2: '1' lies beyond the table's 3 columns"},
      {"from;to;rate\na;b;01.05.2024\n", "c.csv:2: expected a rate, but found '01.05.2024'"},
      {"from;to;rate\na;b;5%\n", "c.csv:2: expected a rate, but found '5%'"},
      {"from;to;rate\na;b;1:30\n", "c.csv:2: expected a rate, but found '1:30'"},
      {"from;to;rate\r\n\r\na;b;-0,5\r\n", "c.csv:3: the rate -0.5 is negative"},
      {"from,to,rate\na,b,1\n,c,2\n", "c.csv:3: the cell 'from' is empty"},
      {"from,to,rate\n\"a,b,1\nb,a,1\n", "c.csv:2: a quote in this row is never closed"},
      {"a,b,1\nfrom,to,rate\nb,a,1\n", "c.csv:1: this looks like a transition"},
      {"from,to,rate 1,rate 2\n", "c.csv:1: the columns 'rate 1' and 'rate 2' may mean the same"},
      {"from,to,probability\na,b,1\n", "c.csv:1: expected a header with the columns from, to"},
      {"from,to,rate\n", "the file ends where the transitions should follow"},
      {"from,to,rate\n1,2,1\n2,1,1\n01,2,1\n", "c.csv:4: '01' and '1' are the same number"},
      {"from,to,rate\na,b,1\n#REF!,a,1\n", "c.csv:3: '#REF!' is a spreadsheet's error"},
      {"PK\x03\x04", "this is a workbook"},
      {"", "the file is empty"},
  }));
  CAPTURE(text);
  CHECK_THROWS_AS(read_csv(text), InputError);
  CHECK_THROWS_WITH(read_csv(text), says(message));
}

TEST_CASE("likely slips in a table get a warning") {
  const std::string header = "from,to,rate\n";
  CHECK_THAT(csv_notices(header + "up,dwon,1\ndown,up,1\n"),
             says("no row leaves the state 'dwon'"));
  CHECK_THAT(csv_notices(header + "up,dwon,1\ndown,up,1\n"),
             says("no row enters the state 'down'"));
  CHECK_THAT(csv_notices(header + "up,Up,1\nUp,up,1\n"), says("'up' and 'Up' are taken as two"));
  CHECK_THAT(csv_notices(header + "a,b,1\na,b,1\n"), says("were added up"));
  CHECK_THAT(csv_notices(header + "\na,caf\xE9,1\n"), says("c.csv:3: this is not UTF-8"));
  CHECK_THAT(csv_notices("a,b,1\nb,a,2\n"), says("there is no header"));
  CHECK_THAT(csv_notices("from,to,rate,note\na,b,2\nb,a,1,5\n"), says("c.csv:3: the digits after"));
  CHECK_THAT(csv_notices("from,to,rate,note\na,b,1,5\nb,a,2,25\n"), says("a decimal comma"));
  CHECK(csv_notices("from,to,rate,id\na,b,2,1\nb,a,1.5,2\n").empty());
  CHECK_THAT(csv_notices(header + "\u00B5,\u03BC,1\n\u03BC,\u00B5,1\n"), says("are taken as two"));
  CHECK_THAT(csv_notices("from,to,rate,note\na,b,0,5\n"), says("a decimal comma needs quotes"));
}

TEST_CASE("files that count states go only with a table whose states are counted") {
  const Sample rewards{"c.rew", "1 4\n"};
  CHECK(read_samples({{"c.csv", "from,to,rate\n1,0,1\n"}, rewards}).rewards.at(0).reward.values ==
        std::vector<double>{0, 4});
  CHECK_THROWS_WITH(read_samples({{"c.csv", "from,to,rate\n1,2,1\n"}, rewards}),
                    says("must be named 0, 1, 2"));
}

TEST_CASE("names in a legacy code page come out as in UTF-8") {
  const Chain chain = read_samples({{"c.tra", "2 1\n0 1 1\n"},
                                    {"c.lab", "0=\"init\" 1=\"caf\xE9\"\n0: 0\n"},
                                    {"c.srew", "# Reward structure \"co\xFBt\"\n2 0\n"}});
  CHECK(chain.labels.at(1).name == "café");
  CHECK(chain.rewards.at(0).name == "coût");
  CHECK_THAT(chain.notices.at(0), says("c.lab:1: this is not UTF-8, and was read as Windows-1252"));
}

}  // namespace
}  // namespace sojourn::test
