#pragma once

#include <cstddef>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn::transient {

/// R = (I - h Q)^-1, which takes a distribution to that after an exponential time of mean h. Its
/// sparse LU gets each pivot from the row's known sum and never subtracts (Grassmann, Taksar and
/// Heyman, "Regenerative Analysis and Steady State Distributions for Markov Chains"). A library's
/// LU would lose the 1 beside h times the fastest rate, and all the slow dynamics with it.
class Resolvent {
 public:
  /// Orders the states and counts the fill, but gives up once that passes the memory limit. Both
  /// arguments must outlive this.
  Resolvent(const SparseGenerator& generator, const SolveOptions& options);

  double bytes_needed() const;
  /// Roughly the multiplications of one factorisation, and of one `apply`.
  double factor_work() const { return factor_work_; }
  double apply_work() const { return 2 * fill_ + 10 * static_cast<double>(generator_->states()); }

  /// False if the deadline passed.
  [[nodiscard]] bool factorise(double h);
  /// x R.
  std::vector<double> apply(const std::vector<double>& x) const;

 private:
  /// The sizes of a factor's entries off the diagonal, which are all negative, by rows.
  struct Triangle {
    std::vector<std::size_t> starts;
    std::vector<StateIndex> columns;
    std::vector<double> values;

    void add_row(std::size_t row, double factor, std::vector<double>& sums) const {
      for (std::size_t k = starts[row]; k < starts[row + 1]; ++k) {
        sums[columns[k]] += factor * values[k];
      }
    }
  };

  template <class Visit>
  void for_each_fill(const Visit& visit) const;
  void lay_out();

  const SparseGenerator* generator_;
  const SolveOptions* options_;
  /// The transitions in both directions, between the places in the order of elimination.
  SparseGenerator pattern_;
  std::vector<StateIndex> state_at_;
  std::vector<StateIndex> place_of_;
  /// The entries of each triangle.
  double fill_ = 0;
  double factor_work_ = 0;
  /// I - h Q = (I - lower) pivots (I - upper).
  Triangle lower_;
  Triangle upper_;
  std::vector<double> pivots_;
};

}  // namespace sojourn::transient
