// A chain as the peers take it: the transposed generator, diagonal included, in compressed rows.
// Each array is a file of raw numbers in the chain's folder.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <vector>

namespace sojourn::peers {

inline constexpr const char* starts_file = "starts.i32";
inline constexpr const char* columns_file = "columns.i32";
inline constexpr const char* values_file = "values.f64";
inline constexpr const char* reference_file = "reference.f64";

template <class T>
std::vector<T> read_array(const std::filesystem::path& path, std::size_t begin, std::size_t end) {
  std::vector<T> array(end - begin);
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(begin * sizeof(T)));
  file.read(reinterpret_cast<char*>(array.data()),
            static_cast<std::streamsize>(array.size() * sizeof(T)));
  if (!file) throw std::runtime_error("cannot read " + path.string());
  return array;
}

inline std::size_t count_states(const std::filesystem::path& folder) {
  return std::filesystem::file_size(folder / starts_file) / sizeof(std::int32_t) - 1;
}

struct PackedRows {
  std::vector<std::int32_t> starts{0};
  std::vector<std::int32_t> columns;
  std::vector<double> values;

  static PackedRows read(const std::filesystem::path& folder, std::size_t begin, std::size_t end) {
    PackedRows rows{.starts = read_array<std::int32_t>(folder / starts_file, begin, end + 1)};
    const std::int32_t first = rows.starts.front();
    rows.columns = read_array<std::int32_t>(folder / columns_file, first, rows.starts.back());
    rows.values = read_array<double>(folder / values_file, first, rows.starts.back());
    for (std::int32_t& start : rows.starts) start -= first;
    return rows;
  }
};

}  // namespace sojourn::peers
