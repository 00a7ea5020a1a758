#include "generators/polling/embedded/exponential_time.hpp"

#include <algorithm>

#include "engine/core/flush_to_zero.hpp"
#include "engine/core/vector_width.hpp"
#include "engine/dense/fundamental_matrix.hpp"

namespace sojourn::polling {
namespace {

constexpr bool has_bit(std::size_t set, std::size_t bit) { return (set >> bit & 1U) != 0; }

/// Calls `use(from, to, rate)` for each move that `rates` makes on the lattice's phases.
template <class Use>
void for_each_move(const QueueLattice& lattice, const Axis& axis, const traffic::Matrix& rates,
                   const Use& use) {
  const std::size_t step = axis.phase_stride / lattice.row_length();
  for (std::size_t from = 0; from < lattice.phases(); ++from) {
    const std::size_t own = from / step % axis.phases();
    for (std::size_t next = 0; next < axis.phases(); ++next) {
      if (rates[own][next] > 0) use(from, from - own * step + next * step, rates[own][next]);
    }
  }
}

/// Sets y[k] = stay * inflow[k] + ratio * y[k - 1]. Four entries at a time are first worked out
/// from a zero before them, so that only one in four waits for its neighbour.
void solve_row(const double* inflow, double stay, double ratio, double* y, std::size_t length) {
  const double ratio2 = ratio * ratio;
  const double ratio3 = ratio2 * ratio;
  const double ratio4 = ratio2 * ratio2;
  double before = 0;
  std::size_t k = 0;
  for (; k + 4 <= length; k += 4) {
    const double first = stay * inflow[k];
    const double second = stay * inflow[k + 1] + ratio * first;
    const double third = stay * inflow[k + 2] + ratio * second;
    const double fourth = stay * inflow[k + 3] + ratio * third;
    y[k] = first + ratio * before;
    y[k + 1] = second + ratio2 * before;
    y[k + 2] = third + ratio3 * before;
    y[k + 3] = before = fourth + ratio4 * before;
  }
  for (; k < length; ++k) y[k] = before = stay * inflow[k] + ratio * before;
}

}  // namespace

/// Solves consecutive blocks. Those with one packet less on any axis must be done.
class ExponentialTime::Sweep {
 public:
  Sweep(const ExponentialTime& time, Vector& values, std::vector<Vector>& batches)
      : time_(&time),
        axes_(time.lattice_->axes()),
        phases_(time.lattice_->phases()),
        length_(time.lattice_->row_length()),
        values_(values.data()),
        batches_(batches),
        counts_(axes_.size() - 1),
        inflow_(phases_ * length_),
        reaching_(phases_),
        solved_(2 * phases_),
        entering_(phases_) {
    for (std::size_t phase = 0; phase < phases_; ++phase) {
      entering_[phase].offset = static_cast<std::ptrdiff_t>(phase * solved_.size());
    }
  }

  void run(std::size_t begin, std::size_t end) {
    const std::size_t block = inflow_.size();
    for (std::size_t a = 0; a < counts_.size(); ++a) counts_[a] = axes_[a].count_in(begin * block);
    for (std::size_t first = begin * block; first < end * block; first += block) {
      solve_block(first);
      for (std::size_t a = counts_.size(); a-- > 0;) {
        if (++counts_[a] <= axes_[a].level) break;
        counts_[a] = 0;
      }
    }
  }

 private:
  void solve_block(std::size_t first) {
    std::size_t occupied = 0;
    std::size_t full = 0;
    for (std::size_t a = 0; a < counts_.size(); ++a) {
      occupied |= static_cast<std::size_t>(counts_[a] > 0) << a;
      full |= static_cast<std::size_t>(counts_[a] == axes_[a].level) << a;
    }
    double* block = values_ + first;
    for (std::size_t phase = 0; phase < phases_; ++phase) {
      combine_(block, time_->inflows_[occupied * phases_ + phase], &inflow_[phase * length_],
               length_);
    }
    for (std::size_t a = 0; a < counts_.size(); ++a) {
      if (axes_[a].arrivals.has_batches() && counts_[a] > 0) add_batches(a, first);
    }
    const double* stays = time_->stays_[full].data();
    const double* stays_full = time_->stays_[full | std::size_t{1} << counts_.size()].data();
    if (phases_ == 1 && length_ > 1 && !axes_.back().arrivals.has_batches()) {
      const double rate = time_->arrivals_.back().front().rate;
      const std::size_t level = length_ - 1;
      solve_row(inflow_.data(), *stays, stays[1], block, level);
      block[level] = *stays_full * (inflow_[level] + rate * block[level - 1]);
    } else {
      solve_rows(stays, stays_full, block);
    }
    for (std::size_t a = 0; a < counts_.size(); ++a) {
      if (axes_[a].arrivals.has_batches()) carry_batches(a, first);
    }
  }

  /// `batches_[a]` holds the values so far along the axis, each weighted by the probability that a
  /// batch from there goes past the present count.
  void add_batches(std::size_t a, std::size_t first) {
    const Axis& axis = axes_[a];
    const double* below = &batches_[a][first - axis.stride];
    const double ending = counts_[a] == axis.level ? 1 : axis.arrivals.last;
    for (const auto& [from, to, rate] : time_->arrivals_[a]) {
      for (std::size_t k = 0; k < length_; ++k) {
        inflow_[to * length_ + k] += ending * rate * below[from * length_ + k];
      }
    }
  }

  void carry_batches(std::size_t a, std::size_t first) {
    Vector& carried = batches_[a];
    const std::size_t end = first + inflow_.size();
    std::copy(values_ + first, values_ + end, &carried[first]);
    for (std::size_t i = first; counts_[a] > 0 && i < end; ++i) {
      carried[i] += axes_[a].arrivals.more * carried[i - axes_[a].stride];
    }
  }

  /// Goes along the last axis, with all phases at once.
  void solve_rows(const double* stays, const double* stays_full, double* block) {
    const double last = axes_.back().arrivals.last;
    const double more = axes_.back().arrivals.more;
    const std::size_t phases = phases_;
    const std::size_t length = length_;
    std::ranges::fill(reaching_, 0);
    for (std::size_t k = 0; k < length; ++k) {
      const bool is_full = k + 1 == length;
      const double ending = is_full ? 1 : last;
      for (std::size_t phase = 0; phase < phases; ++phase) {
        entering_[phase].weight = inflow_[phase * length + k] + ending * reaching_[phase];
      }
      combine_(is_full ? stays_full : stays, entering_, solved_.data(), 2 * phases);
      for (std::size_t phase = 0; phase < phases; ++phase) {
        block[phase * length + k] = solved_[phase];
        reaching_[phase] = more * reaching_[phase] + solved_[phases + phase];
      }
    }
  }

  Combine combine_ = combine_kernel();
  const ExponentialTime* time_;
  std::span<const Axis> axes_;
  std::size_t phases_;
  std::size_t length_;
  double* values_;
  std::span<Vector> batches_;
  /// These are the counts of the present block.
  std::vector<std::size_t> counts_;
  std::vector<double> inflow_;
  /// These hold a value for each phase, at the present count along the last axis.
  std::vector<double> reaching_;
  std::vector<double> solved_;
  std::vector<Term> entering_;
};

ExponentialTime::ExponentialTime(const QueueLattice& lattice, double rate)
    : lattice_(&lattice), rate_(rate) {
  const std::vector<Axis>& axes = lattice.axes();
  for (const Axis& axis : axes) {
    std::vector<Arrival>& moves = arrivals_.emplace_back();
    for_each_move(lattice, axis, axis.arrivals.d1,
                  [&](std::size_t from, std::size_t to, double move_rate) {
                    moves.push_back({from, to, move_rate});
                  });
  }
  stays_.resize(std::size_t{1} << axes.size());
  for_each_task(stays_.size(), [&](std::size_t full) { stays_[full] = stays_with(full); });

  const auto place_of = [&](std::size_t phase) {
    return static_cast<std::ptrdiff_t>(phase * lattice.row_length());
  };
  for (std::size_t occupied = 0; occupied < stays_.size() / 2; ++occupied) {
    for (std::size_t phase = 0; phase < lattice.phases(); ++phase) {
      inflows_.push_back({{place_of(phase), rate}});
    }
    for (std::size_t a = 0; a + 1 < axes.size(); ++a) {
      if (!has_bit(occupied, a) || axes[a].arrivals.has_batches()) continue;
      for (const Arrival& arrival : arrivals_[a]) {
        inflows_[occupied * lattice.phases() + arrival.to].push_back(
            {place_of(arrival.from) - static_cast<std::ptrdiff_t>(axes[a].stride), arrival.rate});
      }
    }
  }
}

std::vector<double> ExponentialTime::stays_with(std::size_t full_axes) const {
  const std::size_t phases = lattice_->phases();
  RowMatrix rates = traffic::zero_matrix(phases);
  FundamentalMatrix::Vector exits(phases, rate_);
  for (std::size_t a = 0; a < arrivals_.size(); ++a) {
    const Axis& axis = lattice_->axes()[a];
    for_each_move(*lattice_, axis, axis.arrivals.d0,
                  [&](std::size_t from, std::size_t to, double rate) { rates[from][to] += rate; });
    for (const auto& [from, to, rate] : arrivals_[a]) {
      if (has_bit(full_axes, a)) {
        rates[from][to] += rate;
      } else {
        exits[from] += rate;
      }
    }
  }
  const FundamentalMatrix fundamental(rates, exits);
  std::vector<double> stays(2 * phases * phases);
  for (std::size_t from = 0; from < phases; ++from) {
    FundamentalMatrix::Vector start(phases);
    start[from] = 1;
    double* row = &stays[2 * phases * from];
    std::ranges::transform(fundamental.times_from(start), row,
                           [](long double stay) { return static_cast<double>(stay); });
    for (const Arrival& arrival : arrivals_.back()) {
      row[phases + arrival.to] += row[arrival.from] * arrival.rate;
    }
  }
  return stays;
}

void ExponentialTime::apply(Vector& values, std::vector<Vector>& batches) const {
  const std::vector<Axis>& axes = lattice_->axes();
  for (std::size_t a = 0; a + 1 < axes.size(); ++a) {
    if (axes[a].arrivals.has_batches()) batches[a].resize(values.size());
  }
  const auto sweep = [&](std::size_t begin, std::size_t end) {
    const FlushToZero flush;
    Sweep blocks(*this, values, batches);
    run_vectorised([&]<std::size_t>() { blocks.run(begin, end); });
  };
  // The blocks with one count on the first axis are a slab, which is cut into pieces. A piece waits
  // for those before it, and for its like in the slab below, so the pieces run as a wavefront.
  const std::size_t blocks = values.size() / lattice_->block_size();
  const std::size_t slab = axes.front().stride / lattice_->block_size();
  constexpr std::size_t least_states = 3000;
  constexpr std::size_t most_pieces = 16;
  const std::size_t pieces = std::min({slab, axes.front().stride / least_states, most_pieces});
  if (pieces < 2) return sweep(0, blocks);
  const std::size_t slabs = blocks / slab;
  for (std::size_t front = 0; front + 1 < slabs + pieces; ++front) {
    const std::size_t first = front < slabs ? 0 : front + 1 - slabs;
    for_each_task(std::min(front + 1, pieces) - first, [&](std::size_t task) {
      const std::size_t piece = first + task;
      const std::size_t start = (front - piece) * slab;
      sweep(start + piece * slab / pieces, start + (piece + 1) * slab / pieces);
    });
  }
}

}  // namespace sojourn::polling
