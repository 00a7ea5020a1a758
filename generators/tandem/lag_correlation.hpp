#pragma once

#include "generators/tandem/input.hpp"

namespace sojourn::tandem {

/// The correlation of neighbouring gaps of a process without batches, with a proved bound that is
/// as tight as the rounding of its rates allows. It takes two eliminations in quadruple precision.
BoundedValue precise_lag1(const Input& input, const BoundedValue& scv);

}  // namespace sojourn::tandem
