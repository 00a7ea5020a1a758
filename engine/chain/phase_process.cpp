#include "engine/chain/phase_process.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/core/parallel.hpp"

namespace sojourn {
namespace {

void keep_each_once(std::vector<StateIndex>& numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::ranges::unique(numbers).begin(), numbers.end());
}

/// The targets that other ranks own.
std::vector<StateIndex> foreign_targets(const Partition& partition, std::size_t rank,
                                        const TransitionFunction& rows) {
  std::vector<std::vector<StateIndex>> by_block(block_count(partition.count(rank), light_block));
  for_each_block(partition.count(rank), light_block, [&](std::size_t begin, std::size_t end) {
    std::vector<StateIndex>& found = by_block[begin / light_block];
    std::vector<Transition> row;
    for (std::size_t own = begin; own < end; ++own) {
      row.clear();
      rows(static_cast<StateIndex>(partition.begin(rank) + own), row);
      for (const Transition& transition : row) {
        if (!partition.holds(rank, transition.target)) found.push_back(transition.target);
      }
    }
    keep_each_once(found);
  });
  std::vector<StateIndex> targets;
  for (const auto& found : by_block) targets.insert(targets.end(), found.begin(), found.end());
  return targets;
}

}  // namespace

StateIndex PhaseProcess::place_of(StateIndex number) const {
  if (!is_distributed()) return number;
  const std::size_t rank = ownership.communicator->rank();
  if (ownership.partition.holds(rank, number)) {
    return static_cast<StateIndex>(number - ownership.partition.begin(rank));
  }
  const auto ghost = std::ranges::lower_bound(ownership.ghosts, number) - ownership.ghosts.begin();
  return static_cast<StateIndex>(ownership.partition.count(rank) + ghost);
}

void PhaseProcess::list_row(std::size_t place, std::vector<Transition>& out) const {
  const auto targets = generator.targets(place);
  for (std::size_t k = 0; k < targets.size(); ++k) {
    out.push_back({number_of(targets[k]), generator.rates(place)[k]});
  }
}

std::vector<double> PhaseProcess::distribution() const {
  std::vector<double> result(size());
  std::ranges::transform(std::span(log_distribution).first(size()), result.begin(),
                         [](double log) { return std::exp(log); });
  return result;
}

std::size_t PhaseProcess::likeliest() const {
  const std::span<const double> own = std::span(log_distribution).first(size());
  return static_cast<std::size_t>(std::ranges::max_element(own) - own.begin());
}

void PhaseProcess::assemble(PhaseOwnership with, const TransitionFunction& rows) {
  if (with.communicator == nullptr) {
    generator = SparseGenerator::assemble(with.partition.total(), rows);
    return;
  }
  ownership = std::move(with);
  const std::size_t rank = communicator().rank();
  const std::size_t own = ownership.partition.count(rank);
  communicator().locally([&] {
    check_state_count(ownership.partition.total());
    if (communicator().size() > 1) {
      const std::vector<StateIndex> targets = foreign_targets(ownership.partition, rank, rows);
      ownership.ghosts.insert(ownership.ghosts.end(), targets.begin(), targets.end());
      keep_each_once(ownership.ghosts);
    }
    generator =
        SparseGenerator::assemble(own + ownership.ghosts.size(), [&](auto place, auto& out) {
          if (place >= own) return;
          rows(static_cast<StateIndex>(first_number() + place), out);
          for (Transition& transition : out) transition.target = place_of(transition.target);
        });
  });
}

void PhaseProcess::generate(
    std::size_t phases, const Context& context,
    const std::function<Lattice(std::size_t begin, std::size_t end)>& points,
    const TransitionFunction& rows) {
  check_state_count(phases);
  const RowLayout layout(phases, context.communicator());
  context.communicator().together("a process of phases", [&] {
    context.communicator().locally(
        [&] { lattice = points(layout.first, layout.first + layout.own); });
    assemble({context.ranks, layout.partition}, rows);
    add_ghosts(lattice.coordinates, lattice.dimensions);
  });
}

void PhaseProcess::set_log_weights(const std::vector<long double>& logs) {
  communicator().together("a distribution of phases", [&] {
    const long double largest = communicator().max(
        logs.empty() ? -std::numeric_limits<long double>::infinity() : std::ranges::max(logs));
    long double total = 0;
    for (const long double log : logs) total += std::exp(static_cast<double>(log - largest));
    const long double log_total = largest + std::log(communicator().sum(total));
    log_distribution.resize(logs.size());
    std::ranges::transform(logs, log_distribution.begin(),
                           [&](long double log) { return static_cast<double>(log - log_total); });
    add_ghosts(log_distribution);
  });
}

std::size_t PhaseProcess::total_transitions() const {
  std::size_t count = 0;
  communicator().together("counting transitions",
                          [&] { count = communicator().sum(generator.transitions()); });
  return count;
}

RowLayout PhaseProcess::layout(std::size_t levels) const {
  std::vector<std::size_t> counts(communicator().size(), size() * levels);
  for (std::size_t rank = 0; is_distributed() && rank < counts.size(); ++rank)
    counts[rank] = ownership.partition.count(rank) * levels;
  return {Partition::of_counts(counts), communicator()};
}

SparseGenerator PhaseProcess::numbered_rows() const {
  return SparseGenerator::assemble(
      layout(), [&](StateIndex number, auto& out) { list_row(place_of(number), out); });
}

std::optional<std::size_t> PhaseProcess::likeliest_if_own() const {
  const std::size_t place = likeliest();
  const std::vector<double> of_each = communicator().gather(
      size() > 0 ? log_distribution[place] : -std::numeric_limits<double>::infinity());
  const auto owner = static_cast<std::size_t>(std::ranges::max_element(of_each) - of_each.begin());
  return owner == communicator().rank() ? std::optional(place) : std::nullopt;
}

double PhaseProcess::at_likeliest(const std::function<double(std::size_t)>& value_of) const {
  const std::optional<std::size_t> place = likeliest_if_own();
  return communicator().sum(place ? value_of(*place) : 0);
}

}  // namespace sojourn
