#include "generators/polling/embedded/fixed_time.hpp"

#include <algorithm>
#include <numeric>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/transient/poisson.hpp"
#include "engine/core/flush_to_zero.hpp"
#include "engine/core/vector_width.hpp"
#include "engine/dense/fundamental_matrix.hpp"

namespace sojourn::polling {
namespace {

using traffic::Matrix;

/// For each number of arrivals, the probabilities of the last phase (column) from each first (row).
using Counts = std::vector<Matrix>;

void add_product(const Matrix& left, const Matrix& right, double weight, Matrix& sum) {
  for (std::size_t i = 0; i < sum.size(); ++i) {
    for (std::size_t k = 0; k < sum.size(); ++k) {
      const double factor = weight * left[i][k];
      for (std::size_t j = 0; factor > 0 && j < sum.size(); ++j) sum[i][j] += factor * right[k][j];
    }
  }
}

void add_scaled(const Matrix& term, double weight, Matrix& sum) {
  for (std::size_t i = 0; i < sum.size(); ++i) {
    for (std::size_t j = 0; j < sum.size(); ++j) sum[i][j] += weight * term[i][j];
  }
}

/// That of a Poisson process which is at least as fast as every phase.
double event_rate_of(const traffic::BatchMap& arrivals) {
  double rate = 0;
  for (std::size_t i = 0; i < arrivals.phases(); ++i) rate = std::max(rate, -arrivals.d0[i][i]);
  return rate;
}

/// One event of that process.
Counts after_event(const Counts& counts, const traffic::BatchMap& arrivals, double event_rate) {
  Matrix quiet = arrivals.d0;
  for (std::size_t i = 0; i < quiet.size(); ++i) quiet[i][i] += event_rate;
  Counts next(counts.size(), traffic::zero_matrix(quiet.size()));
  // The batches that reach the next count.
  Matrix reaching = traffic::zero_matrix(quiet.size());
  for (std::size_t k = 0; k < counts.size(); ++k) {
    add_product(counts[k], quiet, 1 / event_rate, next[k]);
    if (k + 1 < counts.size()) {
      add_scaled(reaching, arrivals.last, next[k]);
      for (std::vector<double>& row : reaching) {
        for (double& probability : row) probability *= arrivals.more;
      }
    }
    add_product(counts[k], arrivals.d1, 1 / event_rate, reaching);
  }
  add_scaled(reaching, 1, next.back());
  return next;
}

/// By uniformisation. The last entry is for `most` arrivals or more.
Counts counts_within(double time, const traffic::BatchMap& arrivals, std::size_t most,
                     const SolveOptions& options) {
  const std::size_t phases = arrivals.phases();
  Counts after_events(most + 1, traffic::zero_matrix(phases));
  Counts counts = after_events;
  const double event_rate = event_rate_of(arrivals);
  for (std::size_t i = 0; i < phases; ++i) after_events[0][i][i] = 1;
  if (time == 0) return after_events;
  constexpr double most_events = 1e6;
  if (event_rate * time > most_events) {
    throw LimitError(Outcome::breakdown,
                     "an arrival process has over a million events within one fixed time");
  }
  const transient::PoissonWeights weights(event_rate * time);
  for (std::size_t events = 0; events <= weights.last(); ++events) {
    options.check_time();
    if (events >= weights.first()) {
      for (std::size_t k = 0; k <= most; ++k)
        add_scaled(after_events[k], weights[events], counts[k]);
      if (weights.beyond(events) < 1e-60) break;
    }
    after_events = after_event(after_events, arrivals, event_rate);
  }
  return counts;
}

/// By uniformisation too. The time is cut at its events into gaps, and each packet waits through
/// all the gaps after its own event. With n events, a gap is 1 / (n + 1) of the time on average.
std::vector<double> waiting_within(double time, const traffic::BatchMap& arrivals,
                                   const SolveOptions& options) {
  const std::size_t phases = arrivals.phases();
  if (time == 0) return std::vector<double>(phases);
  const double event_rate = event_rate_of(arrivals);
  Matrix step = traffic::zero_matrix(phases);
  add_scaled(arrivals.d1, 1 / event_rate, step);
  // From each phase: the packets of the next event, of all so far, and the sum of the latter.
  FundamentalMatrix::Vector next =
      times(step, FundamentalMatrix::Vector(phases, arrivals.mean_batch()));
  FundamentalMatrix::Vector arrived(phases);
  FundamentalMatrix::Vector gaps_waited(phases);
  Matrix quiet = arrivals.d0;
  for (std::size_t i = 0; i < phases; ++i) quiet[i][i] += event_rate;
  add_scaled(quiet, 1 / event_rate, step);
  const transient::PoissonWeights weights(event_rate * time);
  std::vector<double> waiting(phases);
  for (std::size_t events = 1; events <= weights.last(); ++events) {
    options.check_time();
    const double weight = events < weights.first() ? 0 : weights[events];
    for (std::size_t i = 0; i < phases; ++i) {
      arrived[i] += next[i];
      gaps_waited[i] += arrived[i];
      waiting[i] +=
          weight * time / static_cast<double>(events + 1) * static_cast<double>(gaps_waited[i]);
    }
    next = times(step, next);
  }
  return waiting;
}

Counts tails_of(Counts counts) {
  for (std::size_t k = counts.size() - 1; k > 0; --k) add_scaled(counts[k], 1, counts[k - 1]);
  return counts;
}

double total_of(const Matrix& matrix) {
  double sum = 0;
  for (const std::vector<double>& row : matrix) sum = std::accumulate(row.begin(), row.end(), sum);
  return sum;
}

/// At light loads the wait comes from the second arrival, so that is what the rest is held against.
std::size_t band_of(const Counts& tails) {
  std::size_t band = tails.size() - 1;
  while (band > 2 && total_of(tails[band]) < 1e-16 * total_of(tails[2])) --band;
  return band;
}

}  // namespace

FixedTime::FixedTime(const Lattice& lattice, const Axis& axis, double time,
                     const SolveOptions& options)
    : lattice_(&lattice), axis_(&axis), time_(time) {
  const Counts counts = counts_within(time, axis.arrivals, axis.cap, options);
  waiting_of_arrivals_ = waiting_within(time, axis.arrivals, options);
  const Counts tails = tails_of(counts);
  band_ = band_of(tails);
  const bool is_along_rows = &axis == &lattice.axes().back();
  // Along rows, each is copied behind a band of zeros.
  const std::size_t phase_stride = axis.phase_stride + (is_along_rows ? band_ : 0);
  const auto add_sources = [&](std::size_t count, bool is_full) {
    for (std::size_t to = 0; to < axis.phases(); ++to) {
      std::vector<Term>& terms = sources_.emplace_back();
      for (std::size_t k = std::min(count, band_) + 1; k-- > 0;) {
        const Matrix& probabilities = is_full || k == band_ ? tails[k] : counts[k];
        for (std::size_t from = 0; from < axis.phases(); ++from) {
          const std::size_t place = (count - k) * axis.stride + from * phase_stride;
          if (probabilities[from][to] == 0) continue;
          terms.push_back({static_cast<std::ptrdiff_t>(place), probabilities[from][to]});
        }
      }
    }
  };
  if (is_along_rows) add_sources(band_, false);
  for (std::size_t count = 0; !is_along_rows && count < axis.cap; ++count) {
    add_sources(count, false);
  }
  add_sources(axis.cap + (is_along_rows ? band_ : 0), true);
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
    run_vectorised([&]<std::size_t Width>() {
      for (std::size_t line = begin; line < end; ++line) {
        const std::size_t start = line % pieces * piece;
        const std::size_t group = line / pieces;
        const std::size_t first =
            group / groups * axis.stride * (axis.cap + 1) + group % groups * run * phases + start;
        const std::size_t length = std::min(piece, run - start);
        for (std::size_t count = 0; count <= axis.cap; ++count) {
          for (std::size_t phase = 0; phase < phases; ++phase) {
            combine<Width>(&from[first], sources_[count * phases + phase],
                           &to[first + count * axis.stride + phase * run], length);
          }
        }
      }
    });
  });
}

void FixedTime::apply_along_rows(const Vector& from, Vector& to) const {
  const std::size_t phases = axis_->phases();
  const std::size_t length = lattice_->row_length();
  const std::size_t group = phases * length;
  const std::size_t padded_group = phases * (band_ + length);
  const std::size_t groups_in_a_task = block_count(light_block / 4, group);
  for_each_block(lattice_->size() / group, groups_in_a_task,
                 [&](std::size_t begin, std::size_t end) {
                   std::vector<double> padded((end - begin) * padded_group);
                   for (std::size_t row = 0; row < (end - begin) * phases; ++row) {
                     std::copy_n(&from[begin * group + row * length], length,
                                 &padded[row * (band_ + length) + band_]);
                   }
                   const FlushToZero flush;
                   run_vectorised([&]<std::size_t Width>() {
                     for (std::size_t g = begin; g < end; ++g) {
                       const double* base = &padded[(g - begin) * padded_group];
                       for (std::size_t phase = 0; phase < phases; ++phase) {
                         double* row = &to[g * group + phase * length];
                         combine<Width>(base, sources_[phase], row, length - 1);
                         combine<1>(base, sources_[phases + phase], row + length - 1, 1);
                       }
                     }
                   });
                 });
}

}  // namespace sojourn::polling
