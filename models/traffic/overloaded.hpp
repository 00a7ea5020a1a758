#pragma once

namespace sojourn {

/// Joins one function for each kind into a visitor of a variant.
template <class... Functions>
struct Overloaded : Functions... {  // NOLINT(misc-multiple-inheritance): the bases are lambdas
  using Functions::operator()...;
};

template <class... Functions>
Overloaded(Functions...) -> Overloaded<Functions...>;

}  // namespace sojourn
