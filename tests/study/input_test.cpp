#include <cmath>

#include "study/core/model.hpp"
#include "study/examples.hpp"
#include "study/input/field.hpp"
#include "study/input/text_file.hpp"
#include "tests/study/support.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch_folder.hpp"

namespace sojourn::test {
namespace {

using namespace std::string_literals;

constexpr std::string_view sound_file = R"(model = "qos-be-network"
be_service_rate = 1.0
[[link]]
name = "l1"
capacity = 4
be_rate = 0.25
[[link]]
name = "l1.b"
capacity = 5
be_rate = 0.5
[[flow]]
name = "f1"
rate = 1.5
service_rate = 2.0
units = 1
route = ["l1"]
)";

Model edited(const std::string& from, const std::string& to) {
  std::string text(sound_file);
  return source_of(text.replace(text.find(from), from.size(), to))->model_at({}, {});
}

TEST_CASE("text is decoded by its byte-order mark or its zeros, with any line ends") {
  CHECK(decode_text("\xEF\xBB\xBFx\r\ny\rz\n", "m") == "x\ny\nz\n");
  CHECK(decode_text("\xFF\xFEx\0\r\0\n\0\xE9\0"s, "m") == "x\né");
  CHECK(decode_text("\xFE\xFF\0x"s, "m") == "x");
  CHECK(decode_text("", "m").empty());
  CHECK(decode_text("x\0y\0"s, "m") == "xy");
  CHECK_THROWS_WITH(decode_text("x\n\0\0"s, "m"), says("m:2: this is not UTF-8"));
  CHECK_THROWS_WITH(read_text_file("/"), says("/: cannot be read"));
}

TEST_CASE("a faulty file is refused with its line, key and cause") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"capacity", "capacty",
       "5: link.l1.capacty: there is no key 'capacty'; did you mean 'capacity'"},
      {"units", "colour", "15: flow.f1.colour: there is no key 'colour'; choose from name, rate"},
      {"units = 1\n", "", "11: flow.f1: the key 'units' is missing"},
      {"units = 1", "units = 1\nUnits = 2", "16: flow.f1.Units: was already given at m.toml:15"},
      {"qos-be-network", "qos-be-netwrk", "1: model: there is no model 'qos-be-netwrk'; did"},
      {"= 4", "= \"4\"", "5: link.l1.capacity: must be a number, but is the text '4'"},
      {"= 4", "= 4.5", "5: link.l1.capacity: must be a whole number"},
      {"= 4", "= -4", "5: link.l1.capacity: must not be negative"},
      {"= 4", "= 0", "5: link.l1.capacity: must be from 1"},
      {"= 4", "= 4294967300", "5: link.l1.capacity: 4294967300 is too large"},
      {"0.25", "nan", "6: link.l1.be_rate: must be finite"},
      {"0.25", "inf", "6: link.l1.be_rate: must be finite"},
      {"0.25", "-1", "6: link.l1.be_rate: must not be negative"},
      {"0.25", "3.5", "6: link.l1.be_rate: link 'l1' is unstable"},
      {"0.25", "0,25", "6: be_rate = 0,25: this looks like a decimal comma"},
      {"0.25", "{ x = 0,25 }", "6: be_rate = { x = 0,25 }: this looks like a decimal comma"},
      {"0.25", "\"0,25\"", "6: link.l1.be_rate: '0,25' looks like a number with a decimal comma"},
      {"0.25", "[0,5, 1,5]", "6: be_rate: this list seems to hold a decimal comma"},
      {"0.25", "[1,5,2]", "6: link.l1.be_rate: must be a number, but is a list"},
      {"\"f1\"", "“f1”", "12: name = “f1”: this has curly quotes"},
      {"2.0", "0", "14: flow.f1.service_rate: must be positive"},
      {"2.0", "1e-200", "14: flow.f1.service_rate: must lie between"},
      {"units = 1", "units = 0", "15: flow.f1.units: must be at least 1"},
      {"l1.b", "l1", "8: link.l1.name: the name 'l1' was already used at m.toml:4"},
      {"[\"l1\"]", "[\"L1\"]", "16: flow.f1.route.0: there is no link 'L1'; did you mean 'l1'"},
      {"[\"l1\"]", "['l1', 'l1']", "16: flow.f1.route: names link 'l1' twice"},
      {"[\"l1\"]", "[]", "16: flow.f1.route: must name at least one link"},
      {"[[flow]]", "[flow]", "11: flow: must be a list of tables; start each with [[flow]]"},
      {"1.0", "1.0\nload_scale = -2", "3: load_scale: must not be negative"},
  }));
  CHECK_THROWS_WITH(edited(from, to), says("m.toml:" + message));
}

TEST_CASE("keys may be in any letter case") {
  CHECK(edited("[[flow]]\nname", "[[Flow]]\nNAME").name == "qos-be-network");
}

TEST_CASE("a setting reaches parts by name, by position and all at once") {
  const auto [setting, first, second] = GENERATE(table<std::string, unsigned, unsigned>({
      {"link.l1.capacity=9", 9, 5},
      {"link.l1.b.capacity=9", 4, 9},
      {"Link.1.Capacity = 9.0", 4, 9},
      {"link.*.capacity=9", 9, 9},
  }));
  const Node document = source_of(sound_file, {setting})->parameters_at({});
  const std::vector<Field> links = Field(document)["link"].items();
  CHECK(links[0]["capacity"].count() == first);
  CHECK(links[1]["capacity"].count() == second);
}

TEST_CASE("a faulty setting is refused in its own name") {
  const auto [setting, message] = GENERATE(table<std::string, std::string>({
      {"load_scale", "expected KEY=VALUE"},
      {"lnk.l1.capacity=1", "did you mean 'link'"},
      {"link.l7.capacity=1", "there is no item 'l7'"},
      {"link.l1.capacty=1", "did you mean 'capacity'"},
      {"link.l1.be_rate=0,5", "decimal comma"},
      {"link.l1.be_rate=9", "unstable"},
      {"be_service_rate.x=1", "single value"},
      {"flow.f1.route.0=nowhere", "there is no link 'nowhere'"},
  }));
  CHECK_THROWS_WITH(source_of(sound_file, {setting})->model_at({}, {}),
                    says("--set " + setting + ": ") && says(message));
}

/// Collects the keys of all numbers below a node. Only the first item of a list is visited.
void collect_numbers(const Node& node, const std::string& key, Point& numbers) {
  if (node.kind == Node::Kind::number) numbers.push_back({key.substr(1), node});
  for (const Node& child : node.children) {
    collect_numbers(child, key + "." + (child.key.empty() ? "0" : child.key), numbers);
    if (node.kind == Node::Kind::list) break;
  }
}

TEST_CASE("a key is declared an integer exactly if its reader refuses a fraction") {
  std::size_t integers = 0;
  for (const Example& example : examples()) {
    const auto source = source_of(example.text);
    Point numbers;
    collect_numbers(source->parameters_at({}), "", numbers);
    for (Setting& setting : numbers) {
      setting.value.number = std::floor(setting.value.number) + 0.5;
      std::string refusal;
      try {
        source->model_at({setting}, {{.deadline = Clock::now()}});
      } catch (const std::runtime_error& error) {
        refusal = error.what();
      }
      CAPTURE(example.name, setting.key, refusal);
      const bool is_integer = source->type_of(setting.key) == ParameterType::integer;
      CHECK(is_integer == (refusal.find("must be a whole number") != std::string::npos));
      integers += is_integer ? 1 : 0;
    }
  }
  CHECK(integers > 30);
  CHECK(source_of(sound_file)->type_of("load_scale & link.*.Capacity") == ParameterType::integer);
}

TEST_CASE("every example loads without a warning, and has a description") {
  REQUIRE_FALSE(examples().empty());
  for (const Example& example : examples()) {
    CHECK(source_of(example.text)->model_at({}, {}).warnings.empty());
    CHECK_FALSE(example.description().empty());
  }
}

}  // namespace
}  // namespace sojourn::test
