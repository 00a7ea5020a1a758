// peer_pack CHAIN FOLDER: writes a chain file's matrix in the form of packed_chain.hpp, and as
// `plain.tra`, which has no labels or rewards to be bounded beside the distribution.
#include <algorithm>
#include <limits>

#include "bench/peers/drivers/packed_chain.hpp"
#include "bench/peers/drivers/program.hpp"
#include "engine/io/read_chain.hpp"
#include "engine/io/write_chain.hpp"

namespace sojourn::peers {
namespace {

PackedRows balance_equations(const SparseGenerator& generator) {
  const std::size_t entries = generator.transitions() + generator.states();
  if (entries > std::numeric_limits<std::int32_t>::max()) {
    throw std::runtime_error("the chain is too large for the peers' 32-bit indices");
  }
  const SparseGenerator inflows = generator.transposed();
  PackedRows rows;
  rows.columns.reserve(entries);
  rows.values.reserve(entries);
  for (std::size_t state = 0; state < generator.states(); ++state) {
    const auto sources = inflows.targets(state);
    const auto rates = inflows.rates(state);
    const auto diagonal =
        rows.starts.back() + (std::ranges::lower_bound(sources, state) - sources.begin());
    rows.columns.insert(rows.columns.end(), sources.begin(), sources.end());
    rows.values.insert(rows.values.end(), rates.begin(), rates.end());
    rows.columns.insert(rows.columns.begin() + diagonal, static_cast<std::int32_t>(state));
    rows.values.insert(rows.values.begin() + diagonal, -generator.exit_rate(state));
    rows.starts.push_back(static_cast<std::int32_t>(rows.columns.size()));
  }
  return rows;
}

template <class T>
void write_array(const std::filesystem::path& path, const std::vector<T>& array) {
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(array.data()),
             static_cast<std::streamsize>(array.size() * sizeof(T)));
  if (!file.flush()) throw std::runtime_error("cannot write " + path.string());
}

void write_plain(const std::filesystem::path& path, const SparseGenerator& generator) {
  EventModel model{.fills_domain = true};
  model.add_variable("state", generator.states() - 1);
  model.add_general_event("move", [&](EventModel::State& state, const EventModel::Move& move) {
    const ChainRow row = generator.row(state[0]);
    for (std::size_t k = 0; k < row.size(); ++k) {
      state[0] = row.targets[k];
      move(state, row.rates[k]);
    }
  });
  const ChainFiles files = write_chain(StateSpace(model, {}), path, ChainFormat::prism);
  for (const std::filesystem::path& file : files.all()) {
    if (file != files.chain) std::filesystem::remove(file);
  }
}

void pack(const Arguments& arguments) {
  const SparseGenerator generator = read_chain(arguments.at(0)).generator;
  const std::filesystem::path folder = arguments.at(1);
  write_plain(folder / "plain.tra", generator);
  const PackedRows rows = balance_equations(generator);
  write_array(folder / starts_file, rows.starts);
  write_array(folder / columns_file, rows.columns);
  write_array(folder / values_file, rows.values);
}

}  // namespace
}  // namespace sojourn::peers

int main(int argc, char** argv) {
  return sojourn::peers::run_program(argc, argv, sojourn::peers::pack);
}
