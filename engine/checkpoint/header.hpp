// All that a checkpoint holds before the rows of its iterate. docs/checkpoints.md has the format.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "engine/checkpoint/fingerprint.hpp"
#include "engine/checkpoint/raw_file.hpp"

namespace sojourn {

/// An iterate without its values.
struct IterateShape {
  /// The number of rows is summed over all ranks.
  std::size_t rows = 0;
  /// The width is the number of doubles in a row.
  std::size_t width = 0;
  /// These numbers are whatever else the solver needs in order to go on.
  std::vector<double> numbers;

  std::size_t values() const { return rows * width; }
};

namespace checkpoint {

struct Header {
  /// The subject is the model, or the chain in a chain file.
  Fingerprint subject;
  /// This identifies the chain to which the iterate belongs.
  Fingerprint chain;
  IterateShape iterate;
  Fingerprint checksum_of_values;
  /// The results are keyed by the fingerprints of the chains that are solved.
  std::map<std::uint64_t, std::vector<double>> results;

  /// Throws InputError unless the file is a checkpoint that this version reads, with a sound header
  /// and the right length.
  static Header read(const RawFile& file);
  void write(const RawFile& file) const;

  /// Returns the header's length, which is where the values begin.
  std::uint64_t bytes() const;
};

[[noreturn]] void refuse_as_damaged(std::string_view sign);

}  // namespace checkpoint
}  // namespace sojourn
