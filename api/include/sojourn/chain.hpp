// A finite Markov chain, from a matrix or a file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "sojourn/options.hpp"

namespace sojourn::v1 {

namespace detail {
struct ChainData;
}

/// A chain never changes, so copies are cheap and threads may share it.
///
/// A matrix holds the rates from row to column. Its diagonal makes the rows add up to 0, or is left
/// out. If they add up to 1 it is taken for the probabilities of a chain in discrete time.
class SOJOURN_API Chain {
 public:
  struct Entry {
    std::size_t row;
    std::size_t column;
    double value;
  };

  /// Builds a chain from compressed sparse rows, which need not be sorted. There is one more row
  /// start than there are states.
  static Chain from_csr(std::span<const std::int32_t> row_starts,
                        std::span<const std::int32_t> columns, std::span<const double> values,
                        const Options& options = {});
  static Chain from_csr(std::span<const std::int64_t> row_starts,
                        std::span<const std::int64_t> columns, std::span<const double> values,
                        const Options& options = {});

  /// Entries in the same place are added.
  static Chain from_entries(std::size_t states, std::span<const Entry> entries,
                            const Options& options = {});

  /// Builds a chain from an Eigen::SparseMatrix, in either order of storage.
  template <class SparseMatrix>
  static Chain from_eigen(const SparseMatrix& matrix, const Options& options = {}) {
    if (matrix.rows() != matrix.cols()) throw InputError("the matrix must be square");
    std::vector<Entry> entries;
    entries.reserve(static_cast<std::size_t>(matrix.nonZeros()));
    for (std::ptrdiff_t outer = 0; outer < matrix.outerSize(); ++outer) {
      for (typename SparseMatrix::InnerIterator entry(matrix, outer); entry; ++entry) {
        entries.push_back({static_cast<std::size_t>(entry.row()),
                           static_cast<std::size_t>(entry.col()), entry.value()});
      }
    }
    return from_entries(static_cast<std::size_t>(matrix.rows()), entries, options);
  }

  /// From any chain file that the command reads, with its labels, its rewards and its start.
  static Chain read(const std::filesystem::path& file,
                    const std::vector<std::filesystem::path>& reward_files = {},
                    const Options& options = {});

  std::size_t states() const;
  std::size_t transitions() const;
  /// The list is empty unless the chain was read from a file that names its states.
  std::vector<std::string> state_names() const;

 private:
  friend detail::ChainData;

  explicit Chain(std::shared_ptr<const detail::ChainData> data) : data_(std::move(data)) {}

  std::shared_ptr<const detail::ChainData> data_;
};

}  // namespace sojourn::v1
