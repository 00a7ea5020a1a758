#include <algorithm>
#include <memory>

#include "generators/arrival_moves.hpp"
#include "generators/lyapunov/server_bound.hpp"
#include "generators/polling/closed_forms.hpp"
#include "generators/polling/methods.hpp"
#include "generators/polling/tail_guess.hpp"

namespace sojourn::polling {
namespace {

using State = EventModel::State;
using Move = EventModel::Move;

struct Branch {
  std::uint32_t stage;
  /// A rate, or a probability.
  double weight;
};

/// A phase of a service or of a switch-over. A duration that takes no time gets a stage too, in
/// which the clock stands still: nothing arrives, and no reward counts. Otherwise one move could
/// end any number of services.
struct Stage {
  std::size_t queue;
  bool is_service;
  bool takes_time;
  double exit_rate;
  std::vector<Branch> moves;
  TimeMoments residual;
};

std::optional<traffic::PhaseType> distribution_of(const traffic::Duration& duration) {
  if (traffic::mean_of(duration) == 0) return traffic::PhaseType{.probability_of_zero = 1};
  return traffic::phase_type_of(duration);
}

/// A state has each queue's waiting packets, then each arrival phase, the packets behind the gate,
/// and the server's stage.
class PollingChain {
 public:
  explicit PollingChain(const System& system)
      : system_(system),
        queues_(system.queues.size()),
        instant_rate_(static_cast<double>(queues_) / system.switchover_mean()),
        server_{.is_one_limited = system.discipline == Discipline::one_limited} {
    const double cycle = system.cycle_mean();
    double instants = 0;
    for (std::size_t q = 0; q < queues_; ++q) {
      const Queue& queue = system.queues[q];
      arrivals_.push_back(traffic::batch_map_of(queue.arrivals));
      rates_.push_back(queue.rate());
      const traffic::PhaseType service = distribution_of(queue.service).value();
      const traffic::PhaseType switchover = distribution_of(queue.switchover).value();
      server_.queues.push_back({queue.arrivals, {}});
      service_starts_.push_back(add_stages(q, true, service));
      switchover_starts_.push_back(add_stages(q, false, switchover));
      instants +=
          queue.rate() * service.probability_of_zero + switchover.probability_of_zero / cycle;
    }
    clock_weight_ = 1 + instants / instant_rate_;
  }

  bool stops_the_clock() const { return clock_weight_ > 1; }

  double states(const TruncationLevels& levels) const {
    double states = 0;
    for (const Stage& stage : stages_) {
      states +=
          is_gated() && stage.is_service ? static_cast<double>(levels[stage.queue] + 2) / 2 : 1;
    }
    for (std::size_t q = 0; q < queues_; ++q) {
      states *= static_cast<double>(levels[q] + 1) * static_cast<double>(arrivals_[q].phases());
    }
    return states;
  }

  double moves_per_state() const {
    double moves = 1.5;
    for (const traffic::BatchMap& map : arrivals_) {
      moves += (map.phases() > 1 ? 1.5 : 1) + 10 * map.more / map.last;
    }
    return moves;
  }

  static EventModel truncated(const std::shared_ptr<const PollingChain>& self,
                              const TruncationLevels& levels) {
    const std::vector<Queue>& queues = self->system_.queues;
    EventModel chain;
    for (std::size_t q = 0; q < queues.size(); ++q) {
      chain.add_variable("waiting_" + queues[q].name, levels[q]);
      chain.rewards.push_back({"wait_mean_" + queues[q].name, [self, q](const State& state) {
                                 return self->clock(state) * state[q] / self->rates_[q];
                               }});
      chain.tail_counts.emplace_back([q](const State& state) { return state[q]; });
    }
    if (self->stops_the_clock()) chain.clock = std::bind_front(&PollingChain::clock, self);
    for (std::size_t q = 0; q < queues.size(); ++q)
      chain.add_variable("phase_" + queues[q].name, self->arrivals_[q].phases() - 1);
    const std::size_t gate =
        chain.add_variable("gated", self->is_gated() ? std::ranges::max(levels) : 0);
    const std::size_t stage = chain.add_variable("stage", self->stages_.size() - 1);
    chain.start[stage] = self->switchover_starts_.front().front().stage;

    const auto takes_time = [self](std::uint32_t number) {
      return self->stages_[number].takes_time;
    };
    for (std::size_t q = 0; q < queues.size(); ++q) {
      chain.events.push_back(ArrivalMoves(self->arrivals_[q])
                                 .event("arrival_" + queues[q].name, queues.size() + q, q,
                                        levels[q], {{stage, takes_time}}));
      const auto ends_here = [self, q](std::uint32_t number) {
        return self->queue_after(self->stages_[number]) == q;
      };
      chain.events.push_back({"server_" + queues[q].name,
                              {{stage, ends_here}},
                              {stage, gate, q},
                              {},
                              std::bind_front(&PollingChain::move_server, self)});
    }
    return chain;
  }

  static ServerChains for_the_proof(const std::shared_ptr<const PollingChain>& self) {
    return {self->server_, std::bind_front(truncated, self),
            std::bind_front(&PollingChain::task_in, self)};
  }

 private:
  bool is_gated() const { return system_.discipline == Discipline::gated; }
  std::size_t gate() const { return 2 * queues_; }

  double clock(const State& state) const {
    return stages_[state.back()].takes_time ? clock_weight_ : 0;
  }

  /// Returns the stages in which the duration starts.
  std::vector<Branch> add_stages(std::size_t queue, bool is_service,
                                 const traffic::PhaseType& distribution) {
    const auto first = static_cast<std::uint32_t>(stages_.size());
    const auto branches_of = [&](const std::vector<double>& weights) {
      std::vector<Branch> branches;
      for (std::uint32_t phase = 0; phase < distribution.phases(); ++phase) {
        if (weights[phase] > 0) branches.push_back({first + phase, weights[phase]});
      }
      return branches;
    };
    const ResidualTimes times(distribution);
    for (std::size_t phase = 0; phase < distribution.phases(); ++phase) {
      stages_.push_back({queue, is_service, true, distribution.exits[phase],
                         branches_of(distribution.s[phase]), times.from_phase[phase]});
    }
    std::vector<Branch> starts = branches_of(distribution.alpha);
    if (distribution.probability_of_zero > 0) {
      starts.push_back(
          {static_cast<std::uint32_t>(stages_.size()), distribution.probability_of_zero});
      stages_.push_back({queue, is_service, false, instant_rate_});
    }
    if (is_service) {
      server_.queues[queue].service = times.whole;
    } else {
      server_.add_switchover(
          times.whole,
          std::ranges::max(std::span(stages_).subspan(first), {}, &Stage::exit_rate).exit_rate);
    }
    return starts;
  }

  std::optional<ServerTask> task_in(const State& state) const {
    const Stage& stage = stages_[state.back()];
    if (state[gate()] > (stage.is_service ? state[stage.queue] : 0)) return std::nullopt;
    return ServerTask{stage.is_service, stage.residual};
  }

  /// The queue at which the server is when the stage's duration has ended.
  std::size_t queue_after(const Stage& stage) const {
    return stage.is_service ? stage.queue : (stage.queue + 1) % queues_;
  }

  /// The values are the stage, the packets behind the gate, and those that wait at `queue_after`.
  void move_server(State& values, const Move& move) const {
    const Stage& stage = stages_[values[0]];
    const auto branch_out = [&](const std::vector<Branch>& branches, double rate) {
      for (const Branch& branch : branches) {
        values[0] = branch.stage;
        move(values, rate * branch.weight);
      }
    };
    branch_out(stage.moves, 1);

    std::uint32_t& gated = values[1];
    std::uint32_t& waiting = values[2];
    if (is_gated() && !stage.is_service) gated = waiting;
    const bool has_had_its_turn = system_.discipline == Discipline::one_limited && stage.is_service;
    if (has_had_its_turn || (is_gated() ? gated : waiting) == 0)
      return branch_out(switchover_starts_[queue_after(stage)], stage.exit_rate);
    --waiting;
    if (is_gated()) --gated;
    branch_out(service_starts_[queue_after(stage)], stage.exit_rate);
  }

  System system_;
  std::size_t queues_;
  /// Of leaving a stage that takes no time. Any will do.
  double instant_rate_;
  SingleServer server_;
  /// 1 over the share of the chain's time in which the clock runs.
  double clock_weight_ = 1;
  std::vector<traffic::BatchMap> arrivals_;
  std::vector<double> rates_;
  std::vector<Stage> stages_;
  std::vector<std::vector<Branch>> service_starts_;
  std::vector<std::vector<Branch>> switchover_starts_;
};

}  // namespace

bool has_phase_type_chain(const System& system) {
  return std::ranges::all_of(system.queues, [](const Queue& queue) {
    return distribution_of(queue.service) && distribution_of(queue.switchover);
  });
}

TruncatedModel phase_type_chains(const System& system) {
  const auto chain = std::make_shared<const PollingChain>(system);
  const auto proof = std::make_shared<ServerBound>(PollingChain::for_the_proof(chain));
  return {.decays = guess_decays(system),
          .states = std::bind_front(&PollingChain::states, chain),
          .moves_per_state = chain->moves_per_state(),
          .chain = std::bind_front(PollingChain::truncated, chain),
          .refusals = std::bind_front(&ServerBound::at, proof),
          .has_proof = true};
}

EventModel describe_system(const System& system, const SolveOptions& options) {
  EventModel described = truncate_for_export(
      phase_type_chains(system), options, std::bind_front(check_conservation, std::cref(system)));
  if (PollingChain(system).stops_the_clock()) {
    described.notes.emplace_back(
        "a duration of no time is a stage in which the model's clock stands still; the rewards "
        "allow for that in the steady state, but not at a time");
  }
  return described;
}

}  // namespace sojourn::polling
