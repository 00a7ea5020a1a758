#pragma once

#include <mpi.h>

#include <atomic>
#include <cstdint>
#include <optional>

#include "engine/core/communicator.hpp"
#include "engine/core/failure.hpp"

namespace sojourn::petsc {

/// All ranks of the program. Their meetings have a communicator of their own, so that a rank which
/// has left its work by an exception cannot be mistaken for one that is still at it.
class MpiCommunicator final : public Communicator {
 public:
  /// Prints the failure, and returns the exit code with which the program is then aborted.
  using LastWords = std::function<int(const Failure& failure)>;

  /// Once one rank's `interrupt` is set, the next meeting sets it on all. A rank that was stopped
  /// by another's signal then knows the cause. It may be null.
  explicit MpiCommunicator(LastWords last_words, std::atomic<bool>* interrupt = nullptr);
  ~MpiCommunicator() override;

  std::size_t rank() const override { return rank_; }
  std::size_t size() const override { return size_; }
  std::size_t ranks_on_this_machine() const { return ranks_on_this_machine_; }
  /// The processors on which any of those ranks may run.
  std::size_t processors_on_this_machine() const { return processors_on_this_machine_; }

  void together(std::string_view purpose, const std::function<void()>& work) const override;
  void locally(const std::function<void()>& work) const override;
  /// The halo is a star forest of PETSc's.
  std::unique_ptr<Halo> halo(const Partition& partition, std::span<const StateIndex> ghosts,
                             std::span<const StateIndex> slots) const override;

  /// Waits until every rank has ended its work, and returns the failure of the first that has one.
  /// A rank that asks for more work together gets that failure thrown.
  Failure finish(const Failure& own) const;

 protected:
  void gather_bytes(std::span<const std::byte> own, std::span<std::byte> all) const override;
  void exchange_bytes(std::span<const std::span<const std::byte>> to_each,
                      const Receive& room_for) const override;

 private:
  struct Meeting {
    bool has_one_purpose = false;
    /// The failure of the first rank that has one.
    Failure failure;
    bool all_share_the_failure = false;
  };

  /// Empty if not all have come by the deadline.
  std::optional<Meeting> meet(std::uint64_t purpose, const Failure& own,
                              std::optional<Clock::time_point> deadline = {}) const;
  [[noreturn]] void abort(const Failure& failure) const;

  LastWords last_words_;
  std::atomic<bool>* interrupt_;
  MPI_Comm work_ = MPI_COMM_NULL;
  MPI_Comm meetings_ = MPI_COMM_NULL;
  std::size_t rank_ = 0;
  std::size_t size_ = 0;
  std::size_t ranks_on_this_machine_ = 0;
  std::size_t processors_on_this_machine_ = 0;
  mutable bool is_at_work_ = false;
  /// Why the ranks are out of step, after which they can only finish.
  mutable Failure parting_;
};

}  // namespace sojourn::petsc
