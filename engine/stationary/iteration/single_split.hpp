// A chain's jump probabilities in single precision, split for sweeps: U leads forward within a
// part, L backward, and C to other parts. They act on flows, which are amounts times exit rates, so
// the system x Q = -r becomes u (I - U - L - C) = r.
#pragma once

#include <vector>

#include "engine/stationary/iteration/entry_stream.hpp"
#include "engine/vector_width.hpp"

namespace sojourn::stationary {

using Singles = LargeArray<float>;

class SingleSplit {
 public:
  using Part = FlowOperator::Part;

  /// It keeps no reference to the chain, which must be stored.
  explicit SingleSplit(const FlowOperator& flows);

  static double bytes_needed(double transitions) {
    return EntryStream::bytes_for_an_entry * transitions;
  }

  std::size_t states() const { return parts_.back().part.end; }

  /// The entries of one part.
  class Slice {
   public:
    Part part{};

    /// Adds `values` U to `sums`.
    void push_forward(const Singles& values, Singles& sums) const {
      forward_.push(values.data(), sums.data());
    }

    /// Multiplies by (I - U)^-1, or by (I - L)^-1.
    void sweep_forward(Singles& values) const { push_forward(values, values); }
    void sweep_backward(Singles& values) const { backward_.push(values.data(), values.data()); }

    /// Eisenstat's trick ("Efficient implementation of a class of preconditioned conjugate gradient
    /// methods"). If t is v swept backward in all parts, then t (I - U - L - C), swept forward, is
    /// t + `rest`. So a product with both sweeps around it reads the matrix only once.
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
      float chance;
    };

    EntryStream forward_;
    EntryStream backward_;
    std::vector<Crossing> entering_;
  };

  /// Calls `work(slice)` for every part, in parallel.
  template <class Work>
  void for_each_slice(const Work& work) const {
    for_each_task(parts_.size(), [&](std::size_t p) {
      const FlushToZero flush;
      work(parts_[p]);
    });
  }

  /// The same, and adds up the results.
  template <class Work>
  auto sum_slices(const Work& work) const {
    using Sum = decltype(work(parts_.front()));
    return reduce_blocks(parts_.size(), 1, Sum{}, [&](std::size_t p, std::size_t) {
      const FlushToZero flush;
      return work(parts_[p]);
    });
  }

 private:
  static void fill(const FlowOperator& flows, std::size_t p, Slice& slice);

  std::vector<Slice> parts_;
};

}  // namespace sojourn::stationary
