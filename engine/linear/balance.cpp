#include "engine/linear/balance.hpp"

namespace sojourn {

Residual WholeBalance::residual_of(const Vector& x, ResidualRules rules) const {
  return rules.is_extended ? residual_in<long double>(flows_, x, rules.error_of_rates)
                           : residual_in<double>(flows_, x, rules.error_of_rates);
}

Residual WholeBalance::residual_of(const Iterate& x, ResidualRules rules) const {
  return rules.is_extended ? residual_in<long double>(flows_, x, rules.error_of_rates)
                           : residual_in<double>(flows_, x, rules.error_of_rates);
}

}  // namespace sojourn
