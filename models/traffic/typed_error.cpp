#include "models/traffic/typed_error.hpp"

#include <algorithm>
#include <limits>

#include "engine/core/rounding.hpp"
#include "engine/dense/fundamental_matrix.hpp"

namespace sojourn::traffic {

double error_from_exit_rates(const Duration& duration) {
  if (!std::holds_alternative<Ph>(duration)) return 0;
  const PhaseType distribution = phase_type_of(duration).value();
  FundamentalMatrix::Vector errors(distribution.phases());
  for (std::size_t i = 0; i < distribution.phases(); ++i) {
    if (distribution.exits[i] > 0) errors[i] = rounding_error(3) * -distribution.s[i][i];
  }
  // The moments are k! α v_k, with v_k = N v_(k-1) and N = (-S)^-1. If the errors E on the diagonal
  // have N E v_k <= c v_k, they change v_k by at most c / (1 - c) of itself beyond that of v_(k-1).
  const FundamentalMatrix fundamental(distribution.s,
                                      {distribution.exits.begin(), distribution.exits.end()});
  double largest = 0;
  FundamentalMatrix::Vector moment(distribution.phases(), 1);
  for (int order = 1; order <= 3; ++order) {
    moment = fundamental.gains(moment);
    FundamentalMatrix::Vector change = moment;
    for (std::size_t i = 0; i < change.size(); ++i) change[i] *= errors[i];
    change = fundamental.gains(change);
    for (std::size_t i = 0; i < change.size(); ++i) {
      largest = worse(largest, static_cast<double>(change[i] / moment[i]));
    }
  }
  return largest < 0.01 ? 1.1 * largest : std::numeric_limits<double>::infinity();
}

}  // namespace sojourn::traffic
