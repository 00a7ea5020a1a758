#include "engine/analysis/transient/resolvent.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "engine/analysis/transient/problem.hpp"

namespace sojourn::transient {
namespace {

/// The states in an order of elimination that keeps the fill low.
std::vector<StateIndex> minimum_degree_order(const SparseGenerator& generator) {
  using Index = std::int64_t;
  const auto states = static_cast<Index>(generator.states());
  Eigen::SparseMatrix<double, Eigen::ColMajor, Index> matrix(states, states);
  matrix.reserve(static_cast<Index>(generator.transitions()) + states);
  for (Index i = 0; i < states; ++i) {
    std::vector<StateIndex> column(generator.targets(i).begin(), generator.targets(i).end());
    column.insert(std::ranges::lower_bound(column, i), static_cast<StateIndex>(i));
    matrix.startVec(i);
    for (const StateIndex j : column) matrix.insertBack(j, i) = 1;
  }
  matrix.finalize();
  Eigen::AMDOrdering<Index>::PermutationType order;
  Eigen::AMDOrdering<Index>()(matrix, order);
  return {order.indices().begin(), order.indices().end()};
}

}  // namespace

/// Calls `visit(row, column)` for each entry of the lower triangle, row by row. No rows are
/// exchanged, so the entries of a row are a subtree of the elimination tree.
template <class Visit>
void Resolvent::for_each_fill(const Visit& visit) const {
  constexpr StateIndex none = max_states;
  std::vector<StateIndex> parent(pattern_.states(), none);
  std::vector<StateIndex> last_row(pattern_.states(), none);
  for (StateIndex row = 0; row < pattern_.states(); ++row) {
    if (bytes_needed() > options_->memory_left()) return;
    for (const StateIndex neighbour : pattern_.targets(row)) {
      for (StateIndex j = neighbour; j < row && last_row[j] != row; j = parent[j]) {
        if (parent[j] == none) parent[j] = row;
        last_row[j] = row;
        visit(row, j);
      }
    }
  }
}

Resolvent::Resolvent(const SparseGenerator& generator, const SolveOptions& options)
    : generator_(&generator), options_(&options) {
  if (bytes_needed() > options.memory_left()) return;
  const std::size_t states = generator.states();
  state_at_ = minimum_degree_order(generator);
  place_of_.resize(states);
  for (StateIndex place = 0; place < states; ++place) place_of_[state_at_[place]] = place;
  const SparseGenerator inflows = generator.transposed();
  pattern_ = SparseGenerator::assemble(states, [&](StateIndex place, auto& out) {
    for (const SparseGenerator* side : {&generator, &inflows}) {
      for (const StateIndex j : side->targets(state_at_[place])) out.push_back({place_of_[j], 1});
    }
  });
  lower_.starts.resize(states + 1);
  upper_.starts.resize(states + 1);
  for_each_fill([&](std::size_t row, std::size_t column) {
    ++lower_.starts[row + 1];
    factor_work_ += 2 * static_cast<double>(++upper_.starts[column + 1]);
    fill_ += 1;
  });
}

double Resolvent::bytes_needed() const {
  // The ordering holds several copies of the matrix, and the steps a dozen vectors.
  return 2 * SparseGenerator::bytes_needed(0, fill_) +
         100 * static_cast<double>(generator_->transitions() + 2 * generator_->states());
}

void Resolvent::lay_out() {
  for (Triangle* triangle : {&lower_, &upper_}) {
    std::partial_sum(triangle->starts.begin(), triangle->starts.end(), triangle->starts.begin());
    triangle->columns.resize(triangle->starts.back());
    triangle->values.resize(triangle->starts.back());
  }
  std::vector<std::size_t> next = upper_.starts;
  for_each_fill([&](StateIndex row, StateIndex column) { upper_.columns[next[column]++] = row; });
  // Transposing the upper triangle leaves the rows of the lower one in ascending order.
  next = lower_.starts;
  for (StateIndex row = 0; row < pattern_.states(); ++row) {
    for (std::size_t k = upper_.starts[row]; k < upper_.starts[row + 1]; ++k) {
      lower_.columns[next[upper_.columns[k]]++] = row;
    }
  }
  pivots_.resize(pattern_.states());
}

bool Resolvent::factorise(double h) {
  if (pivots_.empty()) lay_out();
  std::vector<double> row(pivots_.size());
  // What each row adds up to once those before it are eliminated, over its pivot.
  std::vector<double> sums(pivots_.size());
  for (std::size_t i = 0; i < pivots_.size(); ++i) {
    if (i % 64 == 0 && options_->out_of_time()) return false;
    const std::span<const StateIndex> targets = generator_->targets(state_at_[i]);
    const std::span<const double> rates = generator_->rates(state_at_[i]);
    for (std::size_t k = 0; k < targets.size(); ++k) row[place_of_[targets[k]]] = h * rates[k];
    double sum = 1;
    for (std::size_t k = lower_.starts[i]; k < lower_.starts[i + 1]; ++k) {
      const StateIndex j = lower_.columns[k];
      const double entry = std::exchange(row[j], 0);
      lower_.values[k] = flushed(entry / pivots_[j]);
      sum += entry * sums[j];
      if (entry > smallest_kept) upper_.add_row(j, entry, row);
    }
    row[i] = 0;
    double pivot = sum;
    for (std::size_t k = upper_.starts[i]; k < upper_.starts[i + 1]; ++k) {
      pivot += row[upper_.columns[k]];
    }
    for (std::size_t k = upper_.starts[i]; k < upper_.starts[i + 1]; ++k) {
      upper_.values[k] = flushed(std::exchange(row[upper_.columns[k]], 0) / pivot);
    }
    pivots_[i] = pivot;
    sums[i] = sum / pivot;
  }
  return true;
}

std::vector<double> Resolvent::apply(const std::vector<double>& x) const {
  std::vector<double> y(x.size());
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = x[state_at_[i]];
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double entry = flushed(y[i]);
    if (entry != 0) upper_.add_row(i, entry, y);
    y[i] = entry / pivots_[i];
  }
  std::vector<double> result(x.size());
  for (std::size_t i = y.size(); i-- > 0;) {
    const double entry = result[state_at_[i]] = flushed(y[i]);
    if (entry != 0) lower_.add_row(i, entry, y);
  }
  return result;
}

}  // namespace sojourn::transient
