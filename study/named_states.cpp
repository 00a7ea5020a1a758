#include "study/named_states.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/errors.hpp"
#include "engine/io/name_forms.hpp"
#include "study/input/spelling.hpp"

namespace sojourn {

StateIndex state_named(const Chain& chain, const std::string& name) {
  const std::vector<std::string>& names = chain.state_names;
  if (const auto found = io::find_name(names, name)) return static_cast<StateIndex>(*found);
  throw InputError(fmt::format("--initial {}: {}", name,
                               unknown_word("state", name, Words(names.begin(), names.end()))));
}

BoundedValue probability_of(std::size_t state, const Solution& result, double tolerance) {
  if (result.distribution.empty()) return {};
  // The bound on the sum of all errors holds for each, whatever the outcome.
  BoundedValue probability{std::min(result.distribution[state], 1.0), result.mass.error_bound,
                           result.mass.kind};
  if (result.summary.solved()) {
    const double promised =
        std::max(tolerance * result.distribution[state], negligible - probability.value);
    probability.error_bound = std::min(probability.error_bound, promised);
  }
  return probability;
}

}  // namespace sojourn
