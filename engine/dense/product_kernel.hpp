#pragma once

#include <cstddef>

namespace sojourn {

/// c += a b, for doubles stored row by row; a has `rows` × `inner` entries and b `inner` ×
/// `columns`. It runs in parallel on the widest vectors, and passes over zeros outside a band. Each
/// entry gets its terms in order, so the digits depend on neither threads nor processor.
void add_dense_product(const double* a, const double* b, double* c, std::size_t rows,
                       std::size_t inner, std::size_t columns);

}  // namespace sojourn
