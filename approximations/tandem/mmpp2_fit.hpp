#pragma once

#include "models/traffic/arrivals.hpp"

namespace sojourn::tandem {

/// The MMPP2, lower rate first, whose gaps have these three moments and this correlation. Where no
/// process has them, the third moment and the correlation give way. Poisson for an scv up to 1.
traffic::Arrivals fit_mmpp2(const traffic::Interarrival& gaps);

}  // namespace sojourn::tandem
