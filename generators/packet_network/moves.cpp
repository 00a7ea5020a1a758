#include "generators/packet_network/moves.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "engine/dense/fundamental_matrix.hpp"
#include "generators/lyapunov/residual_time.hpp"

namespace sojourn::packet_network {

/// Follows each event through all that it sets off in the same instant. Meanwhile a queue may be
/// idle though packets wait, and a switch may be at a value beyond its activities.
class NetworkMoves::Listing {
 public:
  /// Whatever is null is not told.
  struct Listeners {
    const EventModel::Move* move = nullptr;
    const Refusal* refusal = nullptr;
    std::vector<double>* work_found = nullptr;
  };

  Listing(const NetworkMoves& moves, Listeners listeners)
      : moves_(moves), part_(moves.part_), told_(listeners) {}

  void run(const State& state) {
    for (std::size_t source = 0; source < part_.sources.size(); ++source)
      source_moves(state, source);
    for (std::size_t server = 0; server < part_.servers.size(); ++server)
      server_moves(state, server);
    while (!after_no_time_.empty()) {
      for (const auto& [next, rate] : std::exchange(after_no_time_, {})) settle(next, rate);
    }
  }

 private:
  std::uint32_t polling(std::size_t server, std::size_t position) const {
    const std::size_t positions = part_.servers[server].lines.size();
    return static_cast<std::uint32_t>(moves_.activities_of(server) + 2 * (position % positions));
  }

  std::uint32_t after_service(std::size_t server, std::size_t position) const {
    return part_.servers[server].switchover ? polling(server, position) + 1 : 0;
  }

  void source_moves(State state, std::size_t source) {
    const Subnetwork::Source& own = part_.sources[source];
    moves_.arrivals_[source].for_each_move(
        state[moves_.source_variable(source)], [&](double rate, bool brings_batch) {
          brings_batch ? add_batch(state, own.arrivals, own.leg, rate) : emit(state, rate);
        });
  }

  void add_batch(State state, const traffic::BatchMap& map, std::size_t leg, double rate) {
    while (rate > 0 && join(state, leg, rate, map.mean_batch())) {
      settle(state, rate * map.last);
      rate *= map.more;
    }
    if (rate > 0) settle(state, rate);
  }

  void server_moves(State state, std::size_t server) {
    std::uint32_t& value = state[moves_.server_variable(server)];
    const Activity& activity = moves_.activities_[server][value];
    const auto& switchover = part_.servers[server].switchover;
    if (!activity.leg && !switchover) return;
    const traffic::PhaseType& distribution =
        activity.leg ? part_.legs[*activity.leg].length : switchover.value();
    const std::uint32_t from = value - activity.first;
    for (std::uint32_t to = 0; to < distribution.phases(); ++to) {
      value = activity.first + to;
      if (to != from) emit(state, distribution.s[from][to] * activity.speed);
    }
    const double rate = distribution.exits[from] * activity.speed;
    if (rate == 0) return;
    if (!activity.leg) {
      value = polling(server, activity.position + 1);
      return settle(state, rate);
    }
    value = after_service(server, activity.position);
    pass_on(state, *activity.leg, rate,
            [&](const State& next, double share) { settle(next, share); });
  }

  template <class Then>
  void pass_on(const State& state, std::size_t from, double rate, const Then& then) {
    const Subnetwork::Leg& leg = part_.legs[from];
    for (const Subnetwork::Branch& branch : leg.branches) {
      State next = state;
      const double share = rate * (branch.rate / leg.rate);
      join(next, branch.leg, share, 1);
      then(next, share);
    }
    if (leg.leaving_rate > 0) then(state, rate * (leg.leaving_rate / leg.rate));
  }

  /// Returns whether the packet found room. If not, `batch` packets are lost on average.
  bool join(State& state, std::size_t leg, double rate, double batch) {
    const std::size_t line = part_.legs[leg].line;
    const std::size_t waiting = moves_.waiting(state, line);
    if (waiting == moves_.levels_[line]) {
      if (told_.refusal != nullptr) (*told_.refusal)(state, leg, rate * batch);
      return false;
    }
    if (told_.work_found != nullptr) (*told_.work_found)[leg] += rate * work_at(state, line);
    const std::size_t kinds = part_.lines[line].kinds_in_state();
    std::size_t digit = 1;
    if (kinds > 1) {
      digit += part_.legs[leg].kind;
      for (std::size_t place = 0; place < waiting; ++place) digit *= kinds;
    }
    state[line] += static_cast<std::uint32_t>(digit);
    return true;
  }

  double work_at(const State& state, std::size_t line) const {
    const std::size_t server = moves_.server_of_[line];
    if (part_.servers[server].switchover) return 0;
    return moves_.activity_in(state, server).rest +
           moves_.sum_over_waiting(state, line, &Subnetwork::Kind::mean_service);
  }

  /// Lets the first server that has a choice make it.
  void settle(const State& state, double rate) {
    for (std::size_t server = 0; server < part_.servers.size(); ++server) {
      const auto& [name, lines, switchover] = part_.servers[server];
      const std::size_t value = state[moves_.server_variable(server)];
      if (!switchover) {
        if (value == 0 && has_packets(state, lines[0])) return serve(state, server, 0, rate);
      } else if (value >= moves_.activities_of(server)) {
        const std::size_t position = (value - moves_.activities_of(server)) / 2;
        const bool may_serve =
            value == polling(server, position) && has_packets(state, lines[position]);
        return may_serve ? serve(state, server, position, rate)
                         : move_on(state, server, position, rate);
      }
    }
    emit(state, rate);
  }

  static bool has_packets(const State& state, const std::optional<std::size_t>& line) {
    return line && state[*line] > 0;
  }

  void serve(State state, std::size_t server, std::size_t position, double rate) {
    const std::size_t number = part_.servers[server].lines[position].value();
    const Subnetwork::Line& line = part_.lines[number];
    const std::size_t oldest = (state[number] - 1) % line.kinds_in_state();
    state[number] = static_cast<std::uint32_t>((state[number] - 1) / line.kinds_in_state());
    for (std::size_t k = 0; k < line.kinds.size(); ++k) {
      if (!line.draws_kinds && k != oldest) continue;
      const Subnetwork::Kind& kind = line.kinds[k];
      const double share = line.draws_kinds ? rate * (kind.rate / moves_.rates_[number]) : rate;
      const traffic::PhaseType& length = part_.legs[kind.leg].length;
      begin(state, server, moves_.first_activities_[number][k], length, share);
      if (length.probability_of_zero == 0) continue;
      state[moves_.server_variable(server)] = after_service(server, position);
      pass_on(state, kind.leg, share * length.probability_of_zero,
              [&](const State& next, double part) { after_no_time_[next] += part; });
    }
  }

  /// Switch-overs that take no time lead on to the next packet, or round and round if there is
  /// none.
  void move_on(State state, std::size_t server, std::size_t position, double rate) {
    const auto& lines = part_.servers[server].lines;
    const traffic::PhaseType& distribution = part_.servers[server].switchover.value();
    if (distribution.probability_of_zero > 0 &&
        std::ranges::none_of(lines, [&](const auto& line) { return has_packets(state, line); })) {
      rate /= -std::expm1(static_cast<double>(lines.size()) *
                          std::log(distribution.probability_of_zero));
    }
    for (std::size_t step = 0; step < lines.size(); ++step) {
      begin(state, server, static_cast<std::uint32_t>(position * distribution.phases()),
            distribution, rate);
      rate *= distribution.probability_of_zero;
      if (rate == 0) return;
      position = (position + 1) % lines.size();
      if (!has_packets(state, lines[position])) continue;
      state[moves_.server_variable(server)] = polling(server, position);
      after_no_time_[state] += rate;
      return;
    }
  }

  void begin(State& state, std::size_t server, std::uint32_t first,
             const traffic::PhaseType& distribution, double rate) {
    for (std::uint32_t phase = 0; phase < distribution.phases(); ++phase) {
      state[moves_.server_variable(server)] = first + phase;
      if (distribution.alpha[phase] > 0) settle(state, rate * distribution.alpha[phase]);
    }
  }

  void emit(const State& state, double rate) const {
    if (told_.move != nullptr && rate > 0) (*told_.move)(state, rate);
  }

  const NetworkMoves& moves_;
  const Subnetwork& part_;
  Listeners told_;
  /// The ways through services that take no time are many, but meet again.
  std::map<State, double> after_no_time_;
};

NetworkMoves::NetworkMoves(const Network& network, Subnetwork part, TruncationLevels levels)
    : part_(std::move(part)),
      levels_(std::move(levels)),
      activities_(part_.servers.size()),
      server_of_(part_.lines.size()),
      first_activities_(part_.lines.size()) {
  for (const Subnetwork::Line& line : part_.lines) rates_.push_back(line.rate());
  for (const Subnetwork::Source& source : part_.sources) arrivals_.emplace_back(source.arrivals);
  for (std::size_t server = 0; server < part_.servers.size(); ++server)
    add_activities(network, server);
}

void NetworkMoves::add_activities(const Network& network, std::size_t server) {
  const auto& [name, lines, switchover] = part_.servers[server];
  std::vector<Activity>& activities = activities_[server];
  const auto next = [&] { return static_cast<std::uint32_t>(activities.size()); };
  const std::vector<TimeMoments> pauses =
      switchover ? ResidualTimes(*switchover).from_phase : std::vector<TimeMoments>(1);
  for (std::size_t position = 0; position < lines.size(); ++position) {
    const std::uint32_t first = next();
    for (const TimeMoments& pause : pauses) {
      activities.push_back({.position = position, .first = first, .rest = pause.mean});
    }
  }
  for (std::size_t position = 0; position < lines.size(); ++position) {
    if (!lines[position]) continue;
    const std::size_t line = lines[position].value();
    server_of_[line] = server;
    const double bit_rate = network.stations[part_.lines[line].station].bit_rate;
    for (const Subnetwork::Kind& kind : part_.lines[line].kinds) {
      const traffic::PhaseType& distribution = part_.legs[kind.leg].length;
      const std::uint32_t first = first_activities_[line].emplace_back(next());
      for (const long double bits :
           FundamentalMatrix(distribution.s, {distribution.exits.begin(), distribution.exits.end()})
               .lifetimes()) {
        activities.push_back(
            {position, kind.leg, first, bit_rate, static_cast<double>(bits) / bit_rate});
      }
    }
  }
}

std::size_t NetworkMoves::waiting(const State& state, std::size_t line) const {
  const std::size_t kinds = part_.lines[line].kinds_in_state();
  if (kinds == 1) return state[line];
  std::size_t digits = 0;
  for (std::size_t code = state[line]; code > 0; code = (code - 1) / kinds) ++digits;
  return digits;
}

double NetworkMoves::sum_over_waiting(
    const State& state, std::size_t line,
    const std::function<double(const Subnetwork::Kind&)>& value) const {
  const std::vector<Subnetwork::Kind>& kinds = part_.lines[line].kinds;
  double sum = 0;
  if (part_.lines[line].kinds_in_state() == 1) {
    for (const Subnetwork::Kind& kind : kinds) sum += kind.rate * value(kind);
    return state[line] * (sum / rates_[line]);
  }
  for (std::size_t code = state[line]; code > 0; code = (code - 1) / kinds.size()) {
    sum += value(kinds[(code - 1) % kinds.size()]);
  }
  return sum;
}

void NetworkMoves::list(const State& state, const EventModel::Move& move) const {
  Listing(*this, {.move = &move}).run(state);
}

void NetworkMoves::list_refusals(const State& state, const Refusal& refusal) const {
  Listing(*this, {.refusal = &refusal}).run(state);
}

std::vector<double> NetworkMoves::work_found(const State& state) const {
  std::vector<double> work(part_.legs.size());
  Listing(*this, {.work_found = &work}).run(state);
  return work;
}

}  // namespace sojourn::packet_network
