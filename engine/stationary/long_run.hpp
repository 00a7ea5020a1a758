#pragma once

#include "engine/law.hpp"
#include "engine/solve_options.hpp"
#include "engine/sparse_generator.hpp"

namespace sojourn {

/// The long-run law of any finite chain from its start, with proved bounds. Closed classes are
/// weighted by the chances of ending in them. Throws InputError if the request does not fit the
/// chain.
LawResult solve_long_run(const SparseGenerator& generator, const LawRequest& request,
                         const SolveOptions& options);

}  // namespace sojourn
