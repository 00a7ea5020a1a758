// `guerin-min`: the smaller of `guerin` and `gaussian`, as Guérin, Ahmadi and Naghshineh propose.
// Each overestimates where the other's effect matters. Where `gaussian` has no value, it is
// `guerin`.

#include "approximations/multiplexer/methods.hpp"

namespace sojourn::multiplexer {

MethodResult guerin_min(const Link& link, const SolveOptions& options) {
  MethodResult result = guerin(link, options);
  const MethodResult other = gaussian(link, options);
  for (std::size_t k = 0; k < result.estimates.size(); ++k) {
    const Estimate& rival = other.estimates[k];
    if (rival.value && rival.value < result.estimates[k].value) result.estimates[k] = rival;
  }
  return result;
}

}  // namespace sojourn::multiplexer
