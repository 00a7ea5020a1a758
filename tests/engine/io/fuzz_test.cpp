// A seeded mutation fuzzer. SOJOURN_FUZZ_ROUNDS and SOJOURN_FUZZ_SEED make it longer, or another.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <random>

#include "engine/core/errors.hpp"
#include "tests/engine/io/samples.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {
namespace {

constexpr auto tokens = std::to_array<std::string_view>(
    {"0",         "1",      "2",           "-1",         "-",          "-0",
     "1e308",     "-1e308", "1e-320",      "1e999",      "nan",        "inf",
     "1/0",       "0/0",    "999999",      "4294967294", "4294967295", "18446744073709551616",
     " ",         "\n",     "\r",          "\"",         ":",          ",",
     "[",         "]",      "[]",          "!",          "$p",         "#",
     "%",         "//",     "=",           "@model",     "@nr_states", "@reward_models",
     "state",     "action", "init",        "dtmc",       "(DTMC)",     "#END",
     "symmetric", "array",  "\xEF\xBB\xBF"});

const std::vector<Sample> table_samples{
    {"c.csv", "from, to, rate\n0, 1, 2\n0.0, 2, 0.25\n#1, 2, 5\n1, 0, 1.5\n2, 1, 3e-7\n"},
    {"c.csv", ", 0, 1, 2\n0, -2.25, 2, 0.25\n1, 1.5, -1.5, 0\n2, 0, 3e-7, -3e-7\n"},
    {"c.csv", "-2.25, 2, 0.25\n1.5, -1.5, 0\n0, 3e-7, -3e-7\n"},
    {"c.csv", "; a; b; c\na; 50%; 25%; 25%\nb; 1/4; 0,75; -\n"},
};

std::size_t setting(const char* name, std::size_t otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : std::stoull(text);
}

class Mutator {
 public:
  explicit Mutator(std::size_t seed) : random_(seed) {}

  /// A chain, and perhaps a file that belongs to it. The last of them is mutated.
  std::vector<Sample> next_files() {
    std::vector<Sample> files{pick(below(4) == 0 ? table_samples : chain_samples)};
    if (below(3) == 0) files.push_back(pick(side_samples));
    std::string& text = files.back().text;
    const std::size_t packing = below(40);
    if (packing == 0) text = gzipped(text);
    if (packing == 1) text = in_tar(text);
    if (packing == 2) text = in_utf16(text);
    do mutate(text);
    while (below(2) == 0);
    return files;
  }

 private:
  /// The standard's distributions would draw differently with each library.
  std::size_t below(std::size_t count) { return random_() % count; }

  template <class Range>
  const typename Range::value_type& pick(const Range& range) {
    return range[below(range.size())];
  }

  void mutate(std::string& text) {
    const std::size_t at = below(text.size() + 1);
    const std::size_t word = text.find_last_of(" \n", at) + 1;
    const std::size_t line = text.find_last_of('\n', at) + 1;
    const std::size_t line_length = text.find('\n', line) + 1 - line;
    const std::string& other = pick(chain_samples).text;
    switch (below(8)) {
      case 0:
        text.replace(at, 1, 1, static_cast<char>(below(256)));
        break;
      case 1:
        text.erase(at, 1 + below(text.size() + 1) / (1 + below(50)));
        break;
      case 2:
        text.insert(at, pick(tokens));
        break;
      case 3:
        text.insert(at, other.substr(below(other.size()), 30));
        break;
      case 4:
        text.erase(line, line_length);
        break;
      case 5:
        text.insert(text.find_last_of('\n', below(text.size() + 1)) + 1,
                    text.substr(line, line_length));
        break;
      default:
        text.replace(word, text.find_first_of(" \n", word) - word, pick(tokens));
    }
  }

  std::mt19937_64 random_;
};

/// Whether a solver could take the chain as it is.
bool is_sound(const Chain& chain) {
  const auto is_finite = [](double x) { return std::isfinite(x); };
  const auto is_state = [&](StateIndex state) { return state < chain.states(); };
  const auto fits = [&](const std::vector<double>& values) {
    return values.size() == chain.states() && std::ranges::all_of(values, is_finite);
  };
  bool sound =
      !chain.start.empty() && std::ranges::all_of(chain.start, is_state, &StateWeight::state);
  for (std::size_t i = 0; i < chain.states(); ++i) {
    sound = sound && is_finite(chain.generator.exit_rate(i)) && chain.self_loop(i) >= 0;
  }
  for (const Label& label : chain.labels)
    sound = sound && std::ranges::all_of(label.states, is_state);
  for (const RewardStructure& structure : chain.rewards) {
    const Reward& reward = structure.reward;
    sound = sound && fits(reward.values) &&
            (reward.uncertainties.empty() || fits(reward.uncertainties));
  }
  return sound;
}

TEST_CASE("mutated files are read as sound chains, or refused by name", "[fuzz]") {
  const std::size_t rounds = setting("SOJOURN_FUZZ_ROUNDS", 3000);
  Mutator mutator(setting("SOJOURN_FUZZ_SEED", 1));
  std::size_t accepted = 0;
  for (std::size_t round = 0; round < rounds; ++round) {
    const std::vector<Sample> files = mutator.next_files();
    CAPTURE(round, files.front().text, files.back().name, files.back().text);
    try {
      const Chain chain = read_samples(files, {{.max_memory = 1e6}});
      REQUIRE(is_sound(chain));
      ++accepted;
    } catch (const InputError& error) {
      REQUIRE_THAT(error.what(), says("/c."));
    } catch (const LimitError& error) {
      REQUIRE_THAT(error.what(), says("memory limit"));
    }
  }
  // Otherwise the mutations would be too wild, or too mild, to reach most of the readers.
  CHECK(accepted > rounds / 50);
  CHECK(accepted < rounds / 2);
}

}  // namespace
}  // namespace sojourn::test
