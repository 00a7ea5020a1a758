// One small chain in every format, and ways to look into what was read.
#pragma once

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "engine/io/output_file.hpp"
#include "engine/io/read_chain.hpp"
#include "tests/support/scratch_folder.hpp"

namespace sojourn::test {

using Rates = std::vector<std::vector<double>>;

inline const Rates sample_rates{{0, 2, 0.25}, {1.5, 0, 0}, {0, 3e-7, 0}};

struct Sample {
  std::string name;
  std::string text;
};

inline const Sample prism_sample{
    "c.tra",
    "# Transitions (CTMC)\n3 6\n0 2 1/4\n0 1 0.5 a\n0 1 1.5 b\n1 0 1.5\n1 1 7\n2 1 3e-7\n"};

inline const Sample drn_sample{"c.drn", R"(// A comment
@type: CTMC
@value_type: double
@parameters

@placeholders
$p : 1/4
@reward_models
cost gain
@nr_states
3
@nr_choices
3
@model
state 0 !2.25 [1, 0] "all well"
	action 0 [0, 4]
		2 : $p
		1 : 2
state 1 !8.5 [0, 1] init
	action go [2, 0]
		0 : 1.5
		1 : 7
state 2 !3e-07 [-3, 0] "all well"
	action 0
		1 : 3e-7
)"};

/// Each holds `sample_rates`.
inline const std::vector<Sample> chain_samples{
    prism_sample,
    drn_sample,
    {"c.tra", "3 4\n0 2:1:a 0.25:2\n1 1.5:0\n2 3e-7:1\n"},
    {"c.tra", "cTmC\n0 2 0.25\n0 1 2\n1 0 1.5\n1 2 0\n2 1 3e-7\n"},
    {"c.mtx",
     "%%MatrixMarket matrix coordinate real general\n% Q\n3 3 7\n3 2 3e-7\n1 1 -2.25\n2 1 1.5\n"
     "1 3 0.25\n2 2 -1.5\n1 2 2\n3 3 -3e-7\n"},
    {"c.mtx",
     "%%MatrixMarket matrix array real general\n3 "
     "3\n-2.25\n1.5\n0\n2\n-1.5\n3e-7\n0.25\n0\n-3e-7\n"},
};

/// Labels and rewards for that chain.
inline const std::vector<Sample> side_samples{
    {"c.lab", "# Labels\n0=\"init\" 1=\"deadlock\" 2=\"up\"\n1: 0 2\n2: 2\n"},
    {"c.lab", "#DECLARATION\ninit deadlock\nup\n#END\n1 init up\n2 up\n"},
    {"c.srew", "# Reward structure \"cost\"\n# State rewards\n3 2\n0 4\n2 -1/2\n"},
    {"c.trew", "# Reward structure \"cost\"\n3 4\n1 1 2\n0 1 3\n0 1 3\n0 2 -4\n"},
    {"c.rew", "0 4\n2 0.5\n"},
};

inline std::string bytes_of(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

inline std::string gzipped(const std::string& text) {
  const ScratchFolder folder;
  OutputFile file(folder.path() / "text.gz");
  file.write(text);
  file.commit();
  return bytes_of(folder.path() / "text.gz");
}

/// Of an ASCII text, as Windows saves it.
inline std::string in_utf16(const std::string& text) {
  std::string bytes = "\xFF\xFE";
  for (const char c : text) bytes.append({c, '\0'});
  return bytes;
}

/// A tar archive of one file, with only the fields that a reader needs.
inline std::string in_tar(const std::string& text) {
  std::string header(512, '\0');
  std::ostringstream size;
  size << std::oct << text.size();
  header.replace(124, size.str().size(), size.str()).replace(257, 5, "ustar");
  return header + text + std::string(1536 - text.size() % 512, '\0');
}

/// Reads the first file as the chain, with any labels beside it, and the others as rewards.
inline Chain read_samples(const std::vector<Sample>& files, const SolveOptions& limits = {}) {
  const ScratchFolder folder;
  for (const Sample& file : files) folder.write(file.name, file.text);
  Chain chain = read_chain(folder.path() / files.front().name, limits);
  for (const Sample& file : files) {
    if (file.name.find("rew") == std::string::npos) continue;
    read_rewards(folder.path() / file.name, chain, limits);
  }
  return chain;
}

inline Rates rates_of(const SparseGenerator& generator) {
  Rates rates(generator.states(), std::vector<double>(generator.states()));
  for (std::size_t i = 0; i < rates.size(); ++i) {
    for (std::size_t k = 0; k < generator.targets(i).size(); ++k) {
      rates[i][generator.targets(i)[k]] = generator.rates(i)[k];
    }
  }
  return rates;
}

}  // namespace sojourn::test
