// A chain's jump probabilities in single precision, split for sweeps into the incomplete factors of
// each part and the crossings C between parts. They act on flows, which are amounts times exit
// rates, divided by the `visits`. So x Q = -r becomes u A = r, where A is the matrix visits - down
// - up + fill - C.
#pragma once

#include <vector>

#include "engine/core/vector_width.hpp"
#include "engine/linear/incomplete_factors.hpp"

namespace sojourn {

class SingleSplit {
 public:
  using Part = SparseOperator::Part;

  /// It keeps no reference to the chain.
  SingleSplit(const SparseOperator& flows, FactorOptions options);

  std::size_t states() const { return diagonals_.visits.size(); }
  const Diagonals& diagonals() const { return diagonals_; }

  /// From now on each state's flow, and its residual, are counted times its factor.
  void rescale(const Vector& factors);

  /// The entries of one part.
  class Slice {
   public:
    Part part{};

    /// Multiply by (I - down)^-1, or by (I - up)^-1.
    void sweep_down(Singles& values) const {
      factors_.down.push_downward(values.data(), values.data());
    }
    void sweep_up(Singles& values) const { factors_.up.push_upward(values.data(), values.data()); }

    /// Eisenstat's trick ("Efficient implementation of a class of preconditioned conjugate gradient
    /// methods"). If t is v swept up in all parts, then t A, swept down, is t + `rest`. So a
    /// product with both sweeps around it reads only the fill twice.
    void finish_product(const Singles& v, const Singles& t, Singles& rest) const;

    /// Calls `use(state)`, which must touch no entries of another state.
    template <class Use>
    void for_each_state(const Use& use) const {
      run_vectorised([&]<std::size_t Width>() {
        const Use own = use;
        const std::size_t end = part.end;
#pragma GCC ivdep
        for (std::size_t state = part.begin; state < end; ++state) own(state);
      });
    }

   private:
    friend SingleSplit;

    struct Crossing {
      StateIndex source;
      StateIndex target;
      float probability;
    };

    IncompleteFactors factors_;
    const float* visits_ = nullptr;
    LargeArray<Crossing> entering_;
  };

  /// Calls `work(slice)` for every part, in parallel.
  template <class Work>
  void for_each_slice(const Work& work) const {
    for_each_task(parts_.size(), [&](std::size_t p) {
      const FlushToZero flush;
      work(parts_[p]);
    });
  }

  /// Calls `work(slice)` for every part, in parallel, and adds up the results.
  template <class Work>
  auto sum_slices(const Work& work) const {
    using Sum = decltype(work(parts_.front()));
    return reduce_blocks(parts_.size(), 1, Sum{}, [&](std::size_t p, std::size_t) {
      const FlushToZero flush;
      return work(parts_[p]);
    });
  }

 private:
  Diagonals diagonals_;
  std::vector<Slice> parts_;
};

}  // namespace sojourn
