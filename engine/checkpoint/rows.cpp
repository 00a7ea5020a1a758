#include "engine/checkpoint/rows.hpp"

#include <algorithm>
#include <stdexcept>

namespace sojourn::checkpoint {
namespace {

constexpr std::size_t values_in_a_buffer = std::size_t{1} << 16U;

Fingerprint checksum_of(std::size_t first, std::span<const double> values) {
  return Fingerprint::of_rows(
      values.size(), [&](std::size_t i) { return Fingerprint::of_row(first + i, values[i]); });
}

/// Calls `move(own, offset, values)` for each run of rows that are neighbours in the file.
template <class Move>
Fingerprint move_runs(const StoredValues& stored, const OwnRows& rows, const Move& move) {
  const std::size_t width = stored.shape.width;
  if (width == 0) return {};
  const std::size_t longest = std::max<std::size_t>(1, values_in_a_buffer / width);
  std::vector<double> buffer(std::min(longest, rows.count) * width);
  Fingerprint checksum;
  for (std::size_t own = 0; own < rows.count;) {
    const std::size_t first = rows.number_of(own);
    const std::size_t most = std::min(longest, rows.count - own);
    std::size_t run = 1;
    while (run < most && rows.number_of(own + run) == first + run) ++run;
    if (first + run > stored.shape.rows) throw std::logic_error("a row lies outside its iterate");
    const std::span values(buffer.data(), run * width);
    move(own, stored.start + first * width * sizeof(double), values);
    checksum += checksum_of(first * width, values);
    own += run;
  }
  return checksum;
}

}  // namespace

Fingerprint write_rows(const StoredValues& stored, const OwnRows& rows, const GiveRow& give) {
  const std::size_t width = stored.shape.width;
  return move_runs(stored, rows, [&](std::size_t own, auto offset, std::span<double> values) {
    for (std::size_t at = 0; at < values.size(); at += width)
      give(own++, values.subspan(at, width));
    stored.file.write(offset, std::as_bytes(values));
  });
}

Fingerprint read_rows(const StoredValues& stored, const OwnRows& rows, const TakeRow& take) {
  const std::size_t width = stored.shape.width;
  return move_runs(stored, rows, [&](std::size_t own, auto offset, std::span<double> values) {
    stored.file.read(offset, std::as_writable_bytes(values));
    for (std::size_t at = 0; at < values.size(); at += width)
      take(own++, values.subspan(at, width));
  });
}

Fingerprint scan_values(const StoredValues& stored, std::size_t begin, std::size_t end,
                        const SolveOptions& limits) {
  std::vector<double> values;
  Fingerprint checksum;
  for (std::size_t first = begin; first < end; first += values.size()) {
    limits.check_time();
    values.resize(std::min(values_in_a_buffer, end - first));
    stored.file.read(stored.start + first * sizeof(double),
                     std::as_writable_bytes(std::span(values)));
    checksum += checksum_of(first, values);
  }
  return checksum;
}

}  // namespace sojourn::checkpoint
