#include "engine/io/matrix_meaning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/core/errors.hpp"
#include "engine/core/large_array.hpp"
#include "engine/core/parallel.hpp"
#include "engine/io/model_type.hpp"

namespace sojourn::io {
namespace {

/// Sums in double precision can miss by this much through rounding alone.
constexpr double rounding_miss = 1e-14;

/// The row, or the column, whose sum is furthest from what it should be.
struct Misfit {
  /// The miss is relative to the size of the entries.
  double miss = 0;
  std::size_t state = 0;
  double sum = 0;

  bool fits() const { return miss <= sum_tolerance; }
};

template <class OffDiagonal>
Misfit worst_sum(const Chain& chain, double wanted, const OffDiagonal& off_diagonal) {
  Misfit worst;
  for (std::size_t state = 0; state < chain.own_states(); ++state) {
    const double diagonal = chain.self_loop(state);
    const double sum = off_diagonal(state) + diagonal;
    if (sum == wanted) continue;
    const double size = std::max(wanted, std::abs(diagonal));
    const double miss = std::isfinite(sum) && size > 0 ? std::abs(sum - wanted) / size
                                                       : std::numeric_limits<double>::infinity();
    if (miss > worst.miss) worst = {miss, chain.generator.first() + state, sum};
  }
  return worst;
}

Misfit worst_of_all(const Misfit& own, const Communicator& communicator) {
  return communicator.all_reduce(
      own, [](const Misfit& a, const Misfit& b) { return b.miss > a.miss ? b : a; });
}

/// What the kept rows add to the columns of the kept states, and then to those of the ghosts.
LargeArray<double> own_column_sums(const MatrixSource& source, const Chain& chain) {
  const std::size_t size = chain.own_states() + chain.generator.ghosts().size();
  source.check_memory(chain.bytes() + static_cast<double>(size * sizeof(double)));
  LargeArray<double> sums(size);
  std::ranges::fill(sums, 0);
  for (std::size_t state = 0; state < chain.own_states(); ++state) {
    const ChainRow row = chain.generator.row(state);
    for (std::size_t k = 0; k < row.size(); ++k) {
      sums[chain.generator.place_of(row.targets[k])] += row.rates[k];
    }
  }
  return sums;
}

/// Returns the worst sum among the rows, and the worst among the columns.
std::pair<Misfit, Misfit> worst_sums(const MatrixSource& source, const Chain& chain,
                                     double wanted) {
  const Communicator& communicator = chain.communicator();
  Misfit rows;
  LargeArray<double> sums;
  communicator.locally([&] {
    for_each_task(source.is_symmetric ? 1 : 2, [&](std::size_t task) {
      if (task == 0)
        rows = worst_sum(chain, wanted, [&](auto i) { return chain.generator.exit_rate(i); });
      if (task == 1) sums = own_column_sums(source, chain);
    });
  });
  rows = worst_of_all(rows, communicator);
  if (source.is_symmetric) return {rows, rows};
  chain.generator.halo()->add_back(sums.data(), sums.data() + chain.own_states(), 1);
  return {rows,
          worst_of_all(worst_sum(chain, wanted, [&](auto i) { return sums[i]; }), communicator)};
}

void transpose(const MatrixSource& source, Chain& chain) {
  chain.communicator().locally([&] { source.check_memory(2 * chain.bytes()); });
  chain.generator = chain.generator.transposed();
}

[[noreturn]] void refuse(const MatrixSource& source, bool is_generator, const Misfit& row) {
  throw InputError(
      fmt::format("{}: row {} adds up to {:.7g}, but a matrix with {} diagonal must be {}; nor do "
                  "the columns add up to that",
                  source.name, row.state + (source.is_in_memory ? 0 : 1), row.sum,
                  is_generator ? "a negative" : "a positive",
                  is_generator ? "a generator, whose rows add up to 0"
                               : "stochastic, with rows that add up to 1"));
}

}  // namespace

bool interpret_matrix(const MatrixSource& source, Chain& chain) {
  const auto notify = [&](std::string_view text) {
    chain.notices.push_back(fmt::format("{}: {}", source.name, text));
  };
  const bool is_generator = chain.communicator().any(
      std::ranges::any_of(chain.self_loops, [](double d) { return d < 0; }));
  const double wanted = is_generator ? 0 : 1;
  const auto [rows, columns] = worst_sums(source, chain, wanted);
  if (!rows.fits() && !columns.fits()) {
    if (chain.communicator().any(!chain.self_loops.empty())) refuse(source, is_generator, rows);
    if (!source.is_in_memory) {
      notify("the matrix has no diagonal; read as the rates from row to column");
    }
    return false;
  }
  // The rows of a nearly split chain's transpose nearly fit too, so the better fit decides.
  const bool transposed = !rows.fits() || rows.miss > std::max(rounding_miss, 10 * columns.miss);
  if (transposed) {
    transpose(source, chain);
    notify(fmt::format("the columns add up to {}, not the rows; read as transposed", wanted));
  } else if (!source.is_symmetric && !source.is_in_memory &&
             columns.miss <= std::max(rounding_miss, 10 * rows.miss)) {
    notify(fmt::format("both rows and columns add up to {}; read as from row to column", wanted));
  }
  if (const double miss = (transposed ? columns : rows).miss; miss > 1e-10) {
    notify(
        fmt::format("the sums miss {} by up to {:.1e} of the entries' size; the diagonal was "
                    "recomputed from the other entries",
                    wanted, miss));
  }
  chain.discrete_time = !is_generator;
  if (is_generator) chain.self_loops = std::vector<double>();
  return transposed;
}

}  // namespace sojourn::io
