// A chain's stationary or transient distribution, with bounds on its errors.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "sojourn/chain.hpp"

namespace sojourn::v1 {

// NOLINTBEGIN(readability-redundant-member-init): or -Wextra warns of members that are not set
/// A question says what is wanted besides the distribution. The solver must know it beforehand, in
/// order to meet the tolerance on it.
struct Question {
  /// Each named reward gives what every state earns per unit of time.
  std::map<std::string, std::vector<double>> rewards{};
  /// A weight for each state in which the chain may start. If there is none it starts where its
  /// file says, or in state 0.
  std::map<std::size_t, double> start{};
  /// If this is set, every probability must meet the tolerance, however tiny it is.
  bool relative = false;
};
// NOLINTEND(readability-redundant-member-init)

struct Exact {
  double value;
  /// The bound is on the absolute error.
  double error_bound;
};

/// The summary says how a solve went.
struct Summary {
  bool solved = false;
  std::string method;
  /// The choice says why that method was used, with any that were tried before it.
  std::string choice;
  /// The message says what stopped a solve that did not succeed.
  std::string message;
  std::size_t iterations = 0;
  double seconds = 0;
};

struct [[nodiscard]] Distribution {
  std::vector<double> probabilities;
  /// The bound is on the sum of the probabilities' absolute errors.
  double error_bound = 0;
  /// "proved", or "estimated" for some large and stiff chains at a time. It holds for all bounds.
  std::string bound_kind;
  /// The means of the question's rewards and of the file's, and the probabilities of its labels.
  std::map<std::string, Exact> rewards;
  std::map<std::string, Exact> labels;
  Summary summary;
  std::vector<std::string> warnings;
};

/// This is the earlier name of Distribution.
using Law = Distribution;

/// The distribution missed the tolerance.
class SOJOURN_API Unsolved : public LimitError {
 public:
  explicit Unsolved(Distribution reached)
      : LimitError(reached.summary.message),
        reached_(std::make_shared<const Distribution>(std::move(reached))) {}

  /// The bounds of the distribution so far hold. If nothing was reached they are infinite, and
  /// there are no probabilities.
  const Distribution& reached() const { return *reached_; }

 private:
  std::shared_ptr<const Distribution> reached_;
};

/// The stationary distribution. Where the chain has several closed classes, it depends on the
/// start. Throws InputError, or Unsolved rather than return a distribution that misses the
/// tolerance.
SOJOURN_API Distribution stationary(const Chain& chain, const Question& question = {},
                                    const Options& options = {});

/// The transient distribution, in the unit of the rates. Throws likewise.
SOJOURN_API Distribution transient(const Chain& chain, double time, const Question& question = {},
                                   const Options& options = {});

struct Score {
  /// (approximate - exact) / exact.
  double relative_error;
  /// The uncertainty is how far the exact value's own error could move that.
  double uncertainty;
};

/// Throws InputError if the exact value cannot be told from 0.
SOJOURN_API Score score(double approximate, const Exact& exact);

}  // namespace sojourn::v1
