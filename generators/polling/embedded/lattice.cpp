#include "generators/polling/embedded/lattice.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace sojourn::polling {

QueueLattice::QueueLattice(std::vector<Axis> axes) : axes_(std::move(axes)) {
  for (Axis& axis : axes_ | std::views::reverse) {
    axis.phase_stride = block_size();
    phases_ *= axis.phases();
  }
  axes_.back().stride = 1;
  size_ = block_size();
  for (Axis& axis : axes_ | std::views::reverse | std::views::drop(1)) {
    axis.stride = size_;
    size_ *= axis.level + 1;
  }
}

template <class Use>
void QueueLattice::for_each_empty(const Axis& axis, const Use& use) const {
  for_each_block(size_ / (axis.level + 1), light_block / 4,
                 [&](std::size_t begin, std::size_t end) {
                   std::size_t in_run = begin % axis.stride;
                   std::size_t run = (begin - in_run) * (axis.level + 1);
                   for (std::size_t i = begin; i < end; ++i) {
                     use(run + in_run);
                     if (++in_run < axis.stride) continue;
                     in_run = 0;
                     run += axis.stride * (axis.level + 1);
                   }
                 });
}

void QueueLattice::lower(const Axis& axis, const Vector& from, Vector& to) const {
  for_each_block(size_ - axis.stride, light_block, [&](std::size_t begin, std::size_t end) {
    std::copy_n(&from[begin + axis.stride], end - begin, &to[begin]);
  });
  for_each_empty(axis, [&](std::size_t state) { to[state + axis.level * axis.stride] = 0; });
}

void QueueLattice::add_emptied(const Axis& axis, std::size_t count, const Vector& from,
                               Vector& to) const {
  for_each_empty(axis, [&](std::size_t state) { to[state] += from[state + count * axis.stride]; });
}

Marginal QueueLattice::marginal(const Axis& axis, const Vector& values) const {
  Marginal sums(axis.level + 1, std::vector<double>(axis.phases()));
  const std::size_t length = row_length();
  // From the far end, so that small terms are not lost.
  for (std::size_t end = size_; end > 0; end -= length) {
    const std::size_t row = end - length;
    const std::size_t phase = axis.phase_in(row);
    if (&axis == &axes_.back()) {
      for (std::size_t count = 0; count < length; ++count) {
        sums[count][phase] += values[row + count];
      }
    } else {
      sums[axis.count_in(row)][phase] += std::reduce(values.data() + row, values.data() + end);
    }
  }
  return sums;
}

}  // namespace sojourn::polling
