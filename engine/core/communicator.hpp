// The processes that share one chain, without a word of MPI. Every function that is not marked
// otherwise must be called by all ranks in the same order, and gives them all the same answer.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/core/context.hpp"
#include "engine/core/partition.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn {

/// Links a rank's ghosts, which are copies of other ranks' items, with their originals. An item is
/// `width` values side by side. All ranks call each function together.
class Halo {
 public:
  Halo() = default;
  Halo(const Halo&) = delete;
  Halo& operator=(const Halo&) = delete;
  virtual ~Halo() = default;

  /// Brings the copies up to date.
  template <class T>
  void fetch(const T* own, T* copies, std::size_t width = 1) const {
    static_assert(std::is_trivially_copyable_v<T> && sizeof(T) % sizeof(int) == 0);
    fetch_bytes(own, copies, width * sizeof(T));
  }

  /// Adds the copies to their originals.
  virtual void add_back(double* own, const double* copies, std::size_t width) const = 0;

 protected:
  virtual void fetch_bytes(const void* own, void* copies, std::size_t bytes_of_an_item) const = 0;
};

/// This class itself is the communicator of one process.
class Communicator {
 public:
  Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  virtual ~Communicator() = default;

  static const Communicator& alone();

  // These three do not communicate.
  virtual std::size_t rank() const { return 0; }
  virtual std::size_t size() const { return 1; }
  bool is_root() const { return rank() == 0; }

  /// Runs work that communicates. All other functions are for use within it, and it may be nested.
  /// It throws LimitError instead if another rank has not come for the same `purpose`, as when a
  /// deadline fell between two ranks' looks at the clock. What `work` throws is thrown on all
  /// ranks. If only some throw and the rest are left waiting, the whole program is ended with the
  /// message.
  virtual void together(std::string_view /*purpose*/, const std::function<void()>& work) const {
    work();
  }

  /// Runs work that does not communicate, and waits for all. If it throws on any rank, the
  /// exception of the first is thrown on all.
  virtual void locally(const std::function<void()>& work) const { work(); }

  /// The value of each rank.
  template <class T>
  std::vector<T> gather(const T& own) const {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<T> all(size(), own);
    gather_bytes(std::as_bytes(std::span(&own, 1)), std::as_writable_bytes(std::span(all)));
    return all;
  }

  /// Combines the values in the order of the ranks.
  template <class T, class Combine>
  T all_reduce(const T& own, const Combine& combine) const {
    if (size() == 1) return own;
    const std::vector<T> all = gather(own);
    T total = all.front();
    for (const T& value : std::span(all).subspan(1)) total = combine(total, value);
    return total;
  }

  template <class T>
  T sum(const T& own) const {
    return all_reduce(own, std::plus<>());
  }
  template <class T>
  T max(const T& own) const {
    return all_reduce(own, [](const T& a, const T& b) { return std::max(a, b); });
  }
  template <class T>
  T min(const T& own) const {
    return all_reduce(own, [](const T& a, const T& b) { return std::min(a, b); });
  }
  /// Unlike `max`, it lets no NaN pass for a small error.
  double worst(double own) const { return all_reduce(own, worse); }
  bool any(bool own) const { return max(own ? 1 : 0) == 1; }
  bool all(bool own) const { return !any(!own); }

  bool out_of_time(const Context& context) const { return any(context.out_of_time()); }
  void check_time(const Context& context) const {
    if (!out_of_time(context)) return;
    // A signal may have reached only some of the ranks so far.
    if (!any(context.is_interrupted())) throw context.lack_of_time();
    throw LimitError(Outcome::out_of_time, std::string(interrupted));
  }

  /// Throws the same error on all ranks if any has less memory left than its `bytes`.
  void check_memory(Context context, std::string_view subject, double bytes) const {
    context.max_memory = min(context.max_memory);
    bytes = worst(bytes + std::exchange(context.reserved_memory, 0));
    context.check_memory(subject, bytes);
  }

  /// Sends `to_each[r]` to rank r, and returns what each rank has sent to this one.
  template <class T>
  std::vector<std::vector<T>> exchange(std::vector<std::vector<T>> to_each) const {
    static_assert(std::is_trivially_copyable_v<T>);
    if (size() == 1) return to_each;
    std::vector<std::span<const std::byte>> parcels;
    parcels.reserve(size());
    for (const std::vector<T>& parcel : to_each)
      parcels.push_back(std::as_bytes(std::span(parcel)));
    std::vector<std::vector<T>> from_each(size());
    exchange_bytes(parcels, [&](std::size_t sender, std::size_t bytes) {
      from_each[sender].resize(bytes / sizeof(T));
      return static_cast<void*>(from_each[sender].data());
    });
    return from_each;
  }

  /// The values of all ranks, one rank after the other.
  template <class T>
  std::vector<T> concatenate(const std::vector<T>& own) const {
    std::vector<T> all;
    for (const std::vector<T>& part : exchange(std::vector(size(), own))) {
      all.insert(all.end(), part.begin(), part.end());
    }
    return all;
  }

  /// What `rank` has in `own`.
  std::string text_of(std::size_t rank, const std::string& own) const;

  /// Each rank holds `own` items, which follow those of the rank before.
  Partition partition_of(std::size_t own) const { return Partition::of_counts(gather(own)); }

  /// `ghosts` are items of other ranks, by their numbers in the whole. The copy of ghost k is item
  /// `slots[k]` of an array of copies, or item k if there are no slots.
  virtual std::unique_ptr<Halo> halo(const Partition& partition, std::span<const StateIndex> ghosts,
                                     std::span<const StateIndex> slots) const;

 protected:
  using Receive = std::function<void*(std::size_t sender, std::size_t bytes)>;

  /// `all` comes filled with copies of `own`.
  virtual void gather_bytes(std::span<const std::byte> /*own*/,
                            std::span<std::byte> /*all*/) const {}
  virtual void exchange_bytes(std::span<const std::span<const std::byte>> /*to_each*/,
                              const Receive& /*room_for*/) const {}
};

/// Which rows of a matrix each rank holds. A plain number of rows stands for one process.
struct RowLayout {
  // NOLINTNEXTLINE(google-explicit-constructor,misc-explicit-constructor): it is the common case.
  RowLayout(std::size_t rows = 0, const Communicator& ranks = Communicator::alone())
      : RowLayout(Partition::even(rows, ranks.size()), ranks) {}
  RowLayout(Partition rows, const Communicator& ranks)
      : communicator(&ranks),
        partition(std::move(rows)),
        first(partition.begin(ranks.rank())),
        own(partition.count(ranks.rank())) {}

  bool holds(std::size_t row) const { return row - first < own; }
  /// A back end distributes its rows even if it has only one rank.
  bool is_distributed() const { return communicator != &Communicator::alone(); }

  const Communicator* communicator;
  Partition partition;
  /// This rank holds `own` rows, from the row `first` on.
  std::size_t first;
  std::size_t own;
};

}  // namespace sojourn
