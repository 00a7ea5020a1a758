#include "engine/analysis/qbd/anderson.hpp"

#include <Eigen/Cholesky>

namespace sojourn::qbd {

using Eigen::Index;

void Anderson::before_step(const PoissonSolution<>& solution) {
  Step step;
  if (steps_.size() == most_steps_) {
    step = std::move(steps_.front());
    steps_.pop_front();
  }
  step.change = solution.bias;
  steps_.push_back(std::move(step));
}

void Anderson::after_step(PoissonSolution<>& solution, double least_size) {
  using Array = Eigen::Map<Eigen::ArrayXd>;
  const auto part = [](Lines<>& lines, std::size_t begin, std::size_t end) {
    return Array(lines.all().data() + begin, static_cast<Index>(end - begin));
  };
  constexpr std::size_t block = 4096;
  const std::size_t size = solution.bias.all().size();
  const std::size_t own_size = phases_->size() * solution.bias.stride();
  const auto steps = static_cast<Index>(steps_.size());
  steps_.back().result = solution;

  // The weights move with the solution, so all the products are formed anew.
  auto products = reduce_blocks<Eigen::MatrixXd>(
      own_size, block, Eigen::MatrixXd::Zero(steps, steps),
      [&](std::size_t begin, std::size_t end) {
        const Array bias = part(solution.bias, begin, end);
        Array latest = part(steps_.back().change, begin, end);
        latest = bias - latest;
        const Eigen::ArrayXd weights = bias.abs().max(least_size).inverse();
        Eigen::MatrixXd changes(bias.size(), steps);
        for (Index k = 0; k < steps; ++k)
          changes.col(k) = part(steps_[k].change, begin, end) * weights;
        return Eigen::MatrixXd(changes.transpose().lazyProduct(changes));
      });
  for (double& product : products.reshaped()) product = phases_->communicator().sum(product);
  products.diagonal() *= 1 + 1e-12;  // the changes may be nearly parallel
  Eigen::VectorXd mixture = products.ldlt().solve(Eigen::VectorXd::Ones(steps));
  mixture /= mixture.sum();
  if (!mixture.allFinite()) return;

  // Mixed as differences from the latest result, which keeps its digits.
  const Step& latest = steps_.back();
  for (Index k = 0; k + 1 < steps; ++k) {
    solution.gain += mixture(k) * (steps_[k].result.gain - latest.result.gain);
  }
  for_each_block(size, block, [&](std::size_t begin, std::size_t end) {
    for (Index k = 0; k + 1 < steps; ++k) {
      part(solution.bias, begin, end) += mixture(k) * (part(steps_[k].result.bias, begin, end) -
                                                       part(steps_.back().result.bias, begin, end));
    }
  });
}

}  // namespace sojourn::qbd
