#include "generators/polling/embedded/fixed_time.hpp"

#include <algorithm>

#include "engine/analysis/transient/poisson.hpp"
#include "engine/core/flush_to_zero.hpp"
#include "engine/dense/matrix.hpp"

namespace sojourn::polling {
namespace {

using Eigen::Index;
using Matrix = DenseMatrix<double>;

/// An arrival process is uniformised: it moves at the events of a Poisson process that is at least
/// as fast as every phase, by `arriving` with a batch and by `quiet` without.
struct Uniformised {
  explicit Uniformised(const traffic::BatchMap& map) : quiet(to_dense<double>(map.d0)) {
    rate = -quiet.diagonal().minCoeff();
    quiet.diagonal().array() += rate;
    quiet /= rate;
    arriving = to_dense<double>(map.d1) / rate;
  }

  double rate;
  Matrix quiet;
  Matrix arriving;
};

/// A matrix of counts has a square block for each number of arrivals, one below the other. A block
/// has the probabilities of that number and of the last phase (column), from each first phase.
auto block_of(auto& counts, std::size_t arrivals) {
  return counts.middleRows(static_cast<Index>(arrivals) * counts.cols(), counts.cols());
}

/// Returns the matrix of counts for a fixed time. Its last block is for `most` arrivals or more.
Matrix counts_within(double time, const traffic::BatchMap& map, std::size_t most,
                     const SolveOptions& options) {
  const Uniformised process(map);
  const Index phases = process.quiet.rows();
  Matrix after_events = Matrix::Identity(static_cast<Index>(most + 1) * phases, phases);
  if (time == 0) return after_events;
  constexpr double most_events = 1e6;
  if (process.rate * time > most_events) {
    throw LimitError(Outcome::breakdown,
                     "an arrival process has over a million events within one fixed time");
  }
  const transient::PoissonWeights weights(process.rate * time);
  Matrix counts = Matrix::Zero(after_events.rows(), phases);
  for (std::size_t events = 0; events <= weights.last(); ++events) {
    options.check_time();
    if (events >= weights.first()) {
      counts += weights[events] * after_events;
      if (weights.beyond(events) < 1e-60) break;
    }
    // Block k of `passing` becomes the batches that go past the count k.
    Matrix passing = product(after_events, process.arriving);
    after_events = product(after_events, process.quiet);
    for (std::size_t k = 1; k < most; ++k) {
      block_of(after_events, k) += map.last * block_of(passing, k - 1);
      block_of(passing, k) += map.more * block_of(passing, k - 1);
    }
    if (most > 0) block_of(passing, most) += block_of(passing, most - 1);
    block_of(after_events, most) += block_of(passing, most);
  }
  return counts;
}

/// Returns the mean total waiting of the arrivals within a fixed time, from each phase. The events
/// divide the time into gaps, and each packet waits through all the gaps after its own event. With
/// n events, a gap is 1 / (n + 1) of the time on average.
std::vector<double> waiting_within(double time, const traffic::BatchMap& map,
                                   const SolveOptions& options) {
  if (time == 0) return std::vector<double>(map.phases());
  using Column = DenseVector<long double>;
  const Uniformised process(map);
  const DenseMatrix<long double> step = (process.quiet + process.arriving).cast<long double>();
  // These are the packets of the next event, those of all events so far, and the sum of the latter.
  Column next = process.arriving.cast<long double>().rowwise().sum() * map.mean_batch();
  Column arrived = Column::Zero(next.size());
  Column gaps_waited = arrived;
  DenseVector<double> waiting = DenseVector<double>::Zero(next.size());
  const transient::PoissonWeights weights(process.rate * time);
  for (std::size_t events = 1; events <= weights.last(); ++events) {
    options.check_time();
    const double weight = events < weights.first() ? 0 : weights[events];
    arrived += next;
    gaps_waited += arrived;
    waiting += weight * time / static_cast<double>(events + 1) * gaps_waited.cast<double>();
    next = step.lazyProduct(next).eval();
  }
  return {waiting.begin(), waiting.end()};
}

/// Returns the matrix of counts whose block k is for k arrivals or more.
Matrix tails_of(Matrix counts, std::size_t most) {
  for (std::size_t k = most; k > 0; --k) block_of(counts, k - 1) += block_of(counts, k);
  return counts;
}

/// At light loads the wait comes from the second arrival, so that is what the rest is held against.
std::size_t band_of(const Matrix& tails, std::size_t most) {
  while (most > 2 && block_of(tails, most).sum() < 1e-16 * block_of(tails, 2).sum()) --most;
  return most;
}

}  // namespace

FixedTime::FixedTime(const QueueLattice& lattice, const Axis& axis, double time,
                     const SolveOptions& options)
    : lattice_(&lattice), axis_(&axis), time_(time) {
  const Matrix counts = counts_within(time, axis.arrivals, axis.level, options);
  waiting_of_arrivals_ = waiting_within(time, axis.arrivals, options);
  const Matrix tails = tails_of(counts, axis.level);
  band_ = band_of(tails, axis.level);
  const bool is_along_rows = &axis == &lattice.axes().back();
  // Along rows, each is copied behind a band of zeros.
  const std::size_t phase_stride = axis.phase_stride + (is_along_rows ? band_ : 0);
  const auto add_sources = [&](std::size_t count, bool is_full) {
    for (std::size_t to = 0; to < axis.phases(); ++to) {
      std::vector<Term>& terms = sources_.emplace_back();
      for (std::size_t k = std::min(count, band_) + 1; k-- > 0;) {
        const double* block = block_of(is_full || k == band_ ? tails : counts, k).data();
        for (std::size_t from = 0; from < axis.phases(); ++from) {
          const std::size_t place = (count - k) * axis.stride + from * phase_stride;
          const double probability = block[from * axis.phases() + to];
          if (probability != 0) terms.push_back({static_cast<std::ptrdiff_t>(place), probability});
        }
      }
    }
  };
  if (is_along_rows) add_sources(band_, false);
  for (std::size_t count = 0; !is_along_rows && count < axis.level; ++count) {
    add_sources(count, false);
  }
  add_sources(axis.level + (is_along_rows ? band_ : 0), true);
}

void FixedTime::apply(const Vector& from, Vector& to) const {
  if (axis_ == &lattice_->axes().back()) {
    apply_along_rows(from, to);
  } else {
    apply_across_rows(from, to);
  }
}

void FixedTime::apply_across_rows(const Vector& from, Vector& to) const {
  const Axis& axis = *axis_;
  const std::size_t phases = axis.phases();
  // Runs are the stretches of states with one count and one phase on the axis. They are cut into
  // pieces, so that a band of those stays in the cache.
  constexpr std::size_t longest_piece = 512;
  const std::size_t run = phases == 1 ? axis.stride : axis.phase_stride;
  const std::size_t pieces = block_count(run, longest_piece);
  const std::size_t piece = block_count(run, pieces);
  const std::size_t groups = axis.stride / (run * phases);
  const std::size_t lines = lattice_->size() / (sources_.size() * run) * pieces;
  const std::size_t lines_in_a_task = block_count(light_block, sources_.size() * piece);
  for_each_block(lines, lines_in_a_task, [&](std::size_t begin, std::size_t end) {
    const FlushToZero flush;
    const Combine combine = combine_kernel();
    for (std::size_t line = begin; line < end; ++line) {
      const std::size_t start = line % pieces * piece;
      const std::size_t group = line / pieces;
      const std::size_t first =
          group / groups * axis.stride * (axis.level + 1) + group % groups * run * phases + start;
      const std::size_t length = std::min(piece, run - start);
      for (std::size_t count = 0; count <= axis.level; ++count) {
        for (std::size_t phase = 0; phase < phases; ++phase) {
          combine(&from[first], sources_[count * phases + phase],
                  &to[first + count * axis.stride + phase * run], length);
        }
      }
    }
  });
}

void FixedTime::apply_along_rows(const Vector& from, Vector& to) const {
  const std::size_t phases = axis_->phases();
  const std::size_t length = lattice_->row_length();
  const std::size_t group = phases * length;
  const std::size_t padded_group = phases * (band_ + length);
  const std::size_t groups_in_a_task = block_count(light_block / 4, group);
  const auto apply_to_groups = [&](std::size_t begin, std::size_t end) {
    std::vector<double> padded((end - begin) * padded_group);
    for (std::size_t row = 0; row < (end - begin) * phases; ++row) {
      std::copy_n(&from[begin * group + row * length], length,
                  &padded[row * (band_ + length) + band_]);
    }
    const FlushToZero flush;
    const Combine combine = combine_kernel();
    for (std::size_t g = begin; g < end; ++g) {
      const double* base = &padded[(g - begin) * padded_group];
      for (std::size_t phase = 0; phase < phases; ++phase) {
        double* row = &to[g * group + phase * length];
        combine(base, sources_[phase], row, length - 1);
        combine(base, sources_[phases + phase], row + length - 1, 1);
      }
    }
  };
  for_each_block(lattice_->size() / group, groups_in_a_task, apply_to_groups);
}

}  // namespace sojourn::polling
