#include "engine/dense/product_kernel.hpp"

#include "engine/core/vector_width.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/draws.hpp"
#include "tests/support/threads.hpp"

namespace sojourn::test {
namespace {

std::vector<double> banded(Draws& draws, std::size_t rows, std::size_t columns) {
  const std::size_t band = 1 + draws.below(200);
  std::vector<double> entries(rows * columns);
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) {
      if (i < j + band && j < i + band) entries[i * columns + j] = draws.decades(-3, 3) - 1;
    }
  }
  return entries;
}

TEST_CASE("a dense product has the digits of the plain loop, at any width and on any threads") {
  Draws draws(GENERATE(1, 2, 3, 4, 5, 6));
  const std::size_t rows = 1 + draws.below(140);
  const std::size_t inner = 1 + draws.below(280);
  const std::size_t columns = 1 + draws.below(70);
  const std::vector<double> a = banded(draws, rows, inner);
  const std::vector<double> b = banded(draws, inner, columns);
  std::vector<double> plain(rows * columns);
  for (std::size_t n = 0; n < plain.size(); ++n) {
    for (std::size_t k = 0; k < inner; ++k) {
      plain[n] += a[n / columns * inner + k] * b[k * columns + n % columns];
    }
  }
  for (const std::size_t width : supported_vector_widths()) {
    set_vector_width(width);
    std::vector<double> result(rows * columns);
    on_threads(static_cast<int>(width),
               [&] { add_dense_product(a.data(), b.data(), result.data(), rows, inner, columns); });
    CHECK(result == plain);
  }
}

}  // namespace
}  // namespace sojourn::test
