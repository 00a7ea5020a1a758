#include "generators/workload/service_distribution.hpp"

#include <algorithm>
#include <bit>

namespace sojourn::workload {
namespace {

using Eigen::Index;

/// Keeps rounding from doubling with each squaring.
template <class Real>
DenseMatrix<Real> stochastic(DenseMatrix<Real> probabilities) {
  for (Index i = 0; i < probabilities.rows(); ++i)
    probabilities.row(i) /= probabilities.row(i).sum();
  return probabilities;
}

/// Returns exp(U time), by uniformisation over a short time, which is then doubled.
template <class Real>
DenseMatrix<Real> after_fixed_time(const DenseMatrix<Real>& rates, Real time, Accuracy accuracy) {
  const DenseVector<Real> totals = rates.rowwise().sum();
  const Real fastest = totals.maxCoeff();
  DenseMatrix<Real> sum = DenseMatrix<Real>::Identity(rates.rows(), rates.rows());
  if (time * fastest == 0) return sum;
  constexpr double most_jumps = 0.125;
  int doublings = 0;
  for (; time * fastest > most_jumps; ++doublings) time /= 2;
  DenseMatrix<Real> step = rates * time;
  for (Index i = 0; i < step.rows(); ++i) step(i, i) = (fastest - totals(i)) * time;
  DenseMatrix<Real> term = step;
  double size = 1;
  // An entry that takes many jumps gets its first term late.
  const auto changes_an_entry = [&] {
    return accuracy == Accuracy::componentwise &&
           (term.array() > sum.array() * Real{unit_roundoff<Real>}).any();
  };
  for (int n = 2; size > unit_roundoff<Real> || changes_an_entry(); ++n) {
    sum += term;
    term = product(term, step) / static_cast<Real>(n);
    size *= most_jumps / (n - 1);
  }
  for (sum = stochastic<Real>(sum); doublings > 0; --doublings) {
    sum = stochastic(product(sum, sum));
  }
  return sum;
}

template <class Real>
DenseMatrix<Real> after_stages(const DenseMatrix<Real>& rates, Real time, std::uint32_t stages) {
  const DenseMatrix<Real> stage =
      fundamental_matrix<Real>(rates * time, DenseVector<Real>::Ones(rates.rows()));
  DenseMatrix<Real> power = stage;
  for (std::uint32_t bit = std::bit_floor(stages) / 2; bit > 0; bit /= 2) {
    power = stochastic(product(power, power));
    if ((stages & bit) != 0) power = product(power, stage);
  }
  return power;
}

/// The distribution's phase and the chain move side by side until the first leaves.
template <class Real>
DenseMatrix<Real> after_phases(const DenseMatrix<Real>& rates, const DenseVector<Real>& alpha,
                               const DenseMatrix<Real>& moves, const DenseVector<Real>& exits) {
  const Index size = rates.rows();
  const Index phases = alpha.size();
  DenseMatrix<Real> joint = DenseMatrix<Real>::Zero(phases * size, phases * size);
  DenseVector<Real> ends(phases * size);
  for (Index a = 0; a < phases; ++a) {
    for (Index b = 0; b < phases; ++b) {
      for (Index i = 0; i < size; ++i) joint(a * size + i, b * size + i) = moves(a, b);
    }
    joint.block(a * size, a * size, size, size) = rates;
    ends.segment(a * size, size).setConstant(exits(a));
  }
  const DenseMatrix<Real> times = fundamental_matrix(joint, ends);
  DenseMatrix<Real> probabilities = DenseMatrix<Real>::Zero(size, size);
  for (Index a = 0; a < phases; ++a) {
    for (Index b = 0; b < phases; ++b) {
      probabilities += alpha(a) * exits(b) * times.block(a * size, b * size, size, size);
    }
  }
  return probabilities;
}

}  // namespace

template <class Real>
ServiceDistribution<Real>::ServiceDistribution(const std::vector<WeightedDistribution>& work,
                                               double speed) {
  for (const auto& [weight, distribution] : work) {
    if (const auto* erlang = std::get_if<traffic::Erlang>(&distribution)) {
      add_stages(weight, Real{erlang->mean} / erlang->stages / speed, erlang->stages);
    } else if (const auto phases = traffic::phase_type_of(distribution)) {
      add_phases(weight, *phases, speed);
    } else {
      add_stages(weight, Real{traffic::mean_of(distribution)} / speed, 0);
    }
  }
  Real total = 0;
  for (const Piece& piece : pieces_) total += piece.weight;
  for (Piece& piece : pieces_) piece.weight /= total;
  mean_ /= total;
  second_moment_ /= total;
}

template <class Real>
void ServiceDistribution<Real>::add_stages(Real weight, Real time, std::uint32_t stages) {
  if (weight == 0) return;
  pieces_.push_back({weight, time, stages});
  const Real count = std::max(stages, 1U);
  mean_ += weight * count * time;
  second_moment_ += weight * count * (stages + 1) * time * time;
  if (time > 0) products_ += stages == 0 ? 16 : 2.0 * std::bit_width(stages);
}

template <class Real>
void ServiceDistribution<Real>::add_phases(Real weight, const traffic::PhaseType& distribution,
                                           Real speed) {
  add_stages(weight * distribution.probability_of_zero, 0, 0);
  const auto phases = static_cast<Index>(distribution.phases());
  using Column = Eigen::Map<const DenseVector<double>>;
  Piece piece{.alpha = weight * Column(distribution.alpha.data(), phases).template cast<Real>(),
              .moves = speed * to_dense<Real>(distribution.s),
              .exits = speed * Column(distribution.exits.data(), phases).template cast<Real>()};
  piece.moves.diagonal().setZero();
  if (piece.moves.sum() == 0) {
    for (Index a = 0; a < phases; ++a) add_stages(piece.alpha(a), 1 / piece.exits(a), 1);
    return;
  }
  const Matrix times = fundamental_matrix(piece.moves, piece.exits);
  const Matrix stays = product<Real>(piece.alpha.transpose(), times);
  mean_ += stays.sum();
  second_moment_ += 2 * product(stays, times).sum();
  piece.weight = piece.alpha.sum();
  piece.alpha /= piece.weight;
  pieces_.push_back(std::move(piece));
  const auto blocks = static_cast<double>(phases * phases);
  products_ += 2 * blocks * static_cast<double>(phases);
  matrices_ = std::max(matrices_, 6 * blocks);
}

template <class Real>
DenseMatrix<Real> ServiceDistribution<Real>::transform(const Matrix& rates,
                                                       Accuracy accuracy) const {
  const auto after = [&](const Piece& piece) {
    if (piece.alpha.size() > 0) return after_phases(rates, piece.alpha, piece.moves, piece.exits);
    return piece.stages > 0 ? after_stages(rates, piece.time, piece.stages)
                            : after_fixed_time(rates, piece.time, accuracy);
  };
  Matrix probabilities = Matrix::Zero(rates.rows(), rates.rows());
  for (const Piece& piece : pieces_) probabilities += piece.weight * after(piece);
  return probabilities;
}

#define SOJOURN_INSTANTIATE(Real) template class ServiceDistribution<Real>;
SOJOURN_FOR_EACH_PRECISION(SOJOURN_INSTANTIATE)
#undef SOJOURN_INSTANTIATE

}  // namespace sojourn::workload
