// BiCGStab in single precision, with a forward sweep on its left and a backward sweep on its right.
// Memory sets its pace, so each pass over the vectors does all that it can. One run gains only a
// few digits; refinement repeats it on residuals that are exact.
#include <array>
#include <memory>

#include "engine/stationary/iteration/methods.hpp"
#include "engine/stationary/iteration/single_split.hpp"

namespace sojourn::stationary {
namespace {

using Slice = SingleSplit::Slice;

/// Past this fall, the recurrence no longer follows the true residual.
constexpr double deepest_fall = 1e-5;

/// Sums run in this many lanes on every processor, so that their digits are the same.
constexpr std::size_t lanes = 16;

/// What a pass over the vectors gathers.
struct Sums {
  std::array<double, 4> products{};
  Largest norm;

  Sums operator+(const Sums& other) const {
    return {{products[0] + other.products[0], products[1] + other.products[1],
             products[2] + other.products[2], products[3] + other.products[3]},
            norm + other.norm};
  }
};

/// What one state adds to them.
struct Terms {
  float first = 0;
  float second = 0;
  float third = 0;
  float fourth = 0;
  float size = 0;
};

/// `terms_of(i)` must touch no other state's entries.
template <class TermsOf>
Sums gather(SingleSplit::Part part, const TermsOf& terms_of) {
  Sums sums;
  run_vectorised([&]<std::size_t Width>() {
    const TermsOf own = terms_of;
    // Single precision is enough for short sums only.
    constexpr std::size_t stretch = 256 * lanes;
    for (std::size_t begin = part.begin; begin < part.end; begin += stretch) {
      const std::size_t end = std::min(part.end, begin + stretch);
      std::array<float, lanes> first{};
      std::array<float, lanes> second{};
      std::array<float, lanes> third{};
      std::array<float, lanes> fourth{};
      std::array<float, lanes> size{};
      const auto add = [&](std::size_t i, std::size_t lane) {
        const Terms terms = own(i);
        first[lane] += terms.first;
        second[lane] += terms.second;
        third[lane] += terms.third;
        fourth[lane] += terms.fourth;
        size[lane] = size[lane] > terms.size ? size[lane] : terms.size;
      };
      std::size_t i = begin;
      for (; i + lanes <= end; i += lanes) {
#pragma GCC ivdep
#pragma GCC unroll 1
        for (std::size_t lane = 0; lane < lanes; ++lane) add(i + lane, lane);
      }
      for (; i < end; ++i) add(i, 0);
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        sums = sums + Sums{{first[lane], second[lane], third[lane], fourth[lane]}, {size[lane]}};
      }
    }
  });
  return sums;
}

/// Noise; see bicgstab.cpp.
float shadow(std::size_t i) {
  std::uint32_t bits = (static_cast<std::uint32_t>(i) + 1) * 0x9E3779B9U;
  bits = (bits ^ (bits >> 15U)) * 0x85EBCA6BU;
  return static_cast<float>(static_cast<std::int32_t>(bits)) * 0x1p-31F;
}

class SingleBiCgStab final : public LinearSolver {
 public:
  explicit SingleBiCgStab(const FlowOperator& flows) : flows_(flows), split_(flows) {}

  bool adapts() const override { return false; }

  void solve(Vector& residual, const Vector& weights, Vector& solution, Watch& watch) override {
    for (Singles* vector : {&r_, &w_, &u_, &d_, &t_, &v_, &s_}) vector->resize(split_.states());
    // Residuals and their weights share the range of a float.
    const auto heavier = [&](std::size_t i) { return Largest{weights[i]}; };
    const double root = std::sqrt(sum_entries(weights.size(), heavier).size);
    const double unit = watch.norm() / root;
    split_.for_each_slice([&](const Slice& slice) {
      slice.for_each_state([&, scale = 1 / unit, weight_scale = 1 / root](std::size_t i) {
        r_[i] = static_cast<float>(residual[i] * scale);
        w_[i] = static_cast<float>(weights[i] * weight_scale);
        u_[i] = 0;
      });
      slice.sweep_forward(r_);
    });
    iterate(watch);
    split_.for_each_slice([&](const Slice& slice) {
      slice.for_each_state([t = t_.data()](std::size_t i) { t[i] = 0; });
      slice.push_forward(r_, t_);
      slice.for_each_state([&, unit](std::size_t i) {
        residual[i] = unit * (r_[i] - t_[i]);
        solution[i] += unit * u_[i] / flows_.exit_rates()[i];
      });
    });
  }

 private:
  void iterate(Watch& watch) {
    const float* const w = w_.data();
    float* const r = r_.data();
    float* const t = t_.data();
    float* const u = u_.data();
    float* const d = d_.data();
    float* const v = v_.data();
    float* const s = s_.data();
    const auto along_shadow = [](std::size_t i, float left) {
      return Terms{.first = shadow(i) * left, .size = std::abs(left)};
    };
    const Sums start = start_product([=](std::size_t i) {
      t[i] = d[i] = r[i];
      return along_shadow(i, r[i] * w[i]);
    });
    const double norm_unit = watch.norm();
    const auto goes_on = [&](const Sums& sums) {
      const double norm = std::isfinite(sums.products[0]) ? sums.norm.size : sums.products[0];
      return watch.goes_on(std::abs(norm) * norm_unit) && norm > deepest_fall * start.norm.size;
    };
    for (double rho = start.products[0];;) {
      const Sums first = finish_product(
          d_, v_, [=](std::size_t i) { return Terms{shadow(i) * ((v[i] += t[i]) * w[i])}; });
      const auto alpha = static_cast<float>(rho / first.products[0]);
      if (!std::isfinite(alpha)) return;
      const Sums halfway = start_product([=](std::size_t i) {
        u[i] += alpha * t[i];
        t[i] = r[i] -= alpha * v[i];
        return along_shadow(i, r[i] * w[i]);
      });
      if (!goes_on(halfway)) return;

      const auto [mixed, of_effect, of_residual, of_shadow] =
          finish_product(r_, s_, [=](std::size_t i) {
            const float effect = (s[i] += t[i]) * w[i];
            const float left = r[i] * w[i];
            return Terms{effect * left, effect * effect, left * left, shadow(i) * effect};
          }).products;
      const auto omega = static_cast<float>(stabilising_length(mixed, of_effect, of_residual));
      // The next rho follows from products that are known, so one pass takes this step and turns.
      const double next_rho = halfway.products[0] - omega * of_shadow;
      const auto beta = static_cast<float>(next_rho / rho * alpha / omega);
      if (!std::isfinite(beta)) return;
      const Sums whole = start_product([=](std::size_t i) {
        u[i] += omega * t[i];
        r[i] -= omega * s[i];
        t[i] = d[i] = r[i] + beta * (d[i] - omega * v[i]);
        return along_shadow(i, r[i] * w[i]);
      });
      if (!goes_on(whole)) return;
      rho = whole.products[0];
    }
  }

  /// `terms_of` puts the vector that is to be multiplied into `t_`, which becomes its step.
  template <class TermsOf>
  Sums start_product(const TermsOf& terms_of) {
    return split_.sum_slices([&](const Slice& slice) {
      const Sums sums = gather(slice.part, terms_of);
      slice.sweep_backward(t_);
      return sums;
    });
  }

  /// `terms_of` must add the step `t_` to `effect`.
  template <class TermsOf>
  Sums finish_product(const Singles& vector, Singles& effect, const TermsOf& terms_of) {
    return split_.sum_slices([&](const Slice& slice) {
      slice.finish_product(vector, t_, effect);
      return gather(slice.part, terms_of);
    });
  }

  const FlowOperator& flows_;
  SingleSplit split_;
  /// The residual, its weights, the solution's flows, the direction, the step, and the effects of
  /// the steps for the direction and for the residual.
  Singles r_, w_, u_, d_, t_, v_, s_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_single_bicgstab(const FlowOperator& flows) {
  return std::make_unique<SingleBiCgStab>(flows);
}

}  // namespace sojourn::stationary
