#include "engine/linear/incomplete_factors.hpp"

namespace sojourn {
namespace {

using Entry = EntryStream::Entry;

/// A new transition is read twice in each step, and a less likely one does not repay that.
constexpr float least_probability = 0.06F;
constexpr std::size_t most_fill_in_a_row = 16;

/// Where nothing is dropped the factorisation is exact, and so singular. A leak from every state
/// bounds what a sweep can amplify.
constexpr float leak = 1e-4F;

class Factoriser {
 public:
  Factoriser(const SparseOperator& flows, SparseOperator::Part part, FactorOptions options)
      : generator_(flows.chain()),
        exit_rates_(flows.exit_rates()),
        part_(part),
        options_(options),
        eliminated_(part.end - part.begin + 1) {
    eliminated(part.end) = {};
    const StateIndex* end = std::to_address(generator_.targets(part.end - 1).end());
    const auto entries = static_cast<std::size_t>(end - generator_.targets(part.begin).data());
    const std::size_t fill = fill_for(entries);
    factors_ = {EntryStream(entries + fill), EntryStream(entries + fill), EntryStream(fill)};
  }

  IncompleteFactors run(Diagonals& diagonals) && {
    for (std::size_t state = part_.end; state-- > part_.begin;) {
      const ChainRow row{generator_.targets(state), generator_.rates(state)};
      const double mean_stay = 1 / exit_rates_[state];
      entries_seen_ += row.size();
      const float visits = diagonals.visits[state] = 1 / find_pivot(state, row, mean_stay);
      diagonals.retained[state] = static_cast<float>(1 - write_row(state, row, mean_stay, visits));
      if (state % EntryStream::sources_in_a_block != 0 && state != part_.begin) continue;
      for (EntryStream* stream : {&factors_.down, &factors_.up, &factors_.fill}) {
        stream->close_block(state);
      }
    }
    return std::move(factors_);
  }

 private:
  /// A finished row of `down`.
  struct Eliminated {
    float sum;
    float largest;
    /// It begins at the end of the row of the next higher state.
    std::size_t end;
  };

  /// The probabilities of a jump up and then one down: all, those that return, and those kept as
  /// fill.
  struct Detours {
    float all = 0;
    float returned = 0;
    float kept = 0;
  };

  std::size_t fill_for(std::size_t entries) const {
    return static_cast<std::size_t>(options_.most_fill * static_cast<double>(entries));
  }

  Eliminated& eliminated(std::size_t state) { return eliminated_[state - part_.begin]; }

  /// Also lists the new transitions.
  float find_pivot(std::size_t state, ChainRow row, double mean_stay) {
    const SparseOperator::Part higher{state, part_.end};
    eliminated(state) = {};
    fill_.clear();
    if (to_follow_.size() < row.size() + most_fill_in_a_row) {
      to_follow_.resize(2 * row.size() + most_fill_in_a_row);
    }
    Detours detours;
    std::size_t count = 0;
    for (std::size_t k = 0; k < row.size(); ++k) {
      const Entry jump{row.targets[k], static_cast<float>(row.rates[k] * mean_stay)};
      const Eliminated& next = eliminated(higher.holds(jump.target) ? jump.target : state);
      detours.all += jump.probability * next.sum;
      to_follow_[count] = jump;
      count += jump.probability * next.largest > least_probability ? 1 : 0;
    }
    if (count > 0) follow(state, count, detours);
    const float dropped = detours.all - detours.returned - detours.kept;
    return std::max(leak, 1 + leak - detours.returned - options_.compensation * dropped);
  }

  /// Follows the first `count` jumps up, and those that they give rise to, back down.
  void follow(std::size_t state, std::size_t count, Detours& detours) {
    std::size_t allowed =
        std::min(most_fill_in_a_row, fill_for(entries_seen_) - factors_.fill.size());
    for (std::size_t next = 0; next < count; ++next) {
      const Entry jump = to_follow_[next];
      const std::size_t begin = eliminated(jump.target + 1).end;
      for (const auto [target, share] : factors_.down.entries(begin, eliminated(jump.target).end)) {
        const float probability = jump.probability * share;
        detours.returned += target == state ? probability : 0;
        if (probability < least_probability || target == state || allowed == 0) continue;
        --allowed;
        detours.kept += probability;
        add_fill({target, probability});
        if (target < state) continue;
        detours.all += probability * eliminated(target).sum;
        if (probability * eliminated(target).largest > least_probability)
          to_follow_[count++] = {target, probability};
      }
    }
  }

  void add_fill(Entry entry) {
    const auto same = std::ranges::find(fill_, entry.target, &Entry::target);
    if (same == fill_.end()) return fill_.push_back(entry);
    same->probability += entry.probability;
  }

  /// Returns the sum of its entries in `down`.
  double write_row(std::size_t state, ChainRow row, double mean_stay, float visits) {
    const SparseOperator::Part lower{part_.begin, state};
    const SparseOperator::Part higher{state, part_.end};
    double sum = 0;
    float largest = 0;
    const auto append = [&](Entry entry) {
      const bool leads_down = lower.holds(entry.target);
      factors_.down.append(state, entry, leads_down);
      factors_.up.append(state, entry, higher.holds(entry.target));
      const float down = entry.probability * static_cast<float>(leads_down);
      sum += down;
      largest = std::max(largest, down);
    };
    const double scale = mean_stay * visits;
    for (std::size_t k = 0; k < row.size(); ++k) {
      append({row.targets[k], static_cast<float>(row.rates[k] * scale)});
    }
    for (const auto [target, probability] : fill_) {
      append({target, probability * visits});
      factors_.fill.append(state, {target, probability * visits});
    }
    eliminated(state) = {static_cast<float>(sum), largest, factors_.down.size()};
    return sum;
  }

  const SparseGenerator& generator_;
  const Vector& exit_rates_;
  SparseOperator::Part part_;
  FactorOptions options_;
  IncompleteFactors factors_;
  LargeArray<Eliminated> eliminated_;
  std::size_t entries_seen_ = 0;
  std::vector<Entry> to_follow_;
  std::vector<Entry> fill_;
};

}  // namespace

FactorOptions FactorOptions::suited_to(std::size_t depth, double spare_bytes) {
  // As with over-relaxation, the best value nears 1 in inverse proportion to the distances.
  constexpr float depth_for_none = 60;
  return {.compensation = std::clamp(1 - depth_for_none / static_cast<float>(depth), 0.45F, 0.94F),
          .most_fill = std::clamp(spare_bytes / (2 * EntryStream::bytes_for_an_entry), 0.0, 1.0)};
}

IncompleteFactors factorise(const SparseOperator& flows, SparseOperator::Part part,
                            FactorOptions options, Diagonals& diagonals) {
  const FlushToZero flush;
  return Factoriser(flows, part, options).run(diagonals);
}

}  // namespace sojourn
