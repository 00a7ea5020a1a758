// The values of an iterate in a checkpoint. They pass through a small buffer, and each function
// returns the checksum of those that it has moved.
#pragma once

#include <functional>
#include <span>

#include "engine/checkpoint/header.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn {

/// One rank's rows of an iterate. Each row belongs to exactly one rank.
struct OwnRows {
  std::size_t count = 0;
  /// The number of an own row in the whole. Runs of consecutive numbers are the quickest.
  std::function<std::size_t(std::size_t own)> number_of;

  static OwnRows from(std::size_t first, std::size_t count) {
    return {count, [first](std::size_t own) { return first + own; }};
  }
};

using GiveRow = std::function<void(std::size_t own, std::span<double> to_fill)>;
using TakeRow = std::function<void(std::size_t own, std::span<const double> values)>;

namespace checkpoint {

struct StoredValues {
  const RawFile& file;
  /// The values start at this byte of the file.
  std::uint64_t start;
  const IterateShape& shape;
};

Fingerprint write_rows(const StoredValues& stored, const OwnRows& rows, const GiveRow& give);
Fingerprint read_rows(const StoredValues& stored, const OwnRows& rows, const TakeRow& take);
/// Reads the values from `begin` to `end` only for their checksum. Throws LimitError.
Fingerprint scan_values(const StoredValues& stored, std::size_t begin, std::size_t end,
                        const SolveOptions& limits);

}  // namespace checkpoint
}  // namespace sojourn
