#include "engine/petsc/mpi_communicator.hpp"

#include <sched.h>

#include <cstdlib>
#include <thread>
#include <utility>

namespace sojourn::petsc {
namespace {

using std::chrono::seconds;

// The purposes of the meetings that open no work.
constexpr std::uint64_t end_of_work = 1;
constexpr std::uint64_t end_of_program = 2;

/// Ranks that throw for a shared reason do so at once, and then only have their memory to free.
constexpr seconds time_to_unwind{10};

struct Arrival {
  std::uint64_t purpose;
  Failure::Kind failure;
  std::uint64_t hash_of_message;
  std::size_t length_of_message;
  bool is_interrupted;

  bool has_failure_of(const Arrival& other) const {
    return purpose == other.purpose && failure == other.failure &&
           hash_of_message == other.hash_of_message && length_of_message == other.length_of_message;
  }
};

std::size_t size_of(MPI_Comm ranks) {
  int size = 0;
  MPI_Comm_size(ranks, &size);
  return static_cast<std::size_t>(size);
}

/// The launcher may bind each rank to its own processors or let them share some, so this counts the
/// union of their affinity masks.
std::size_t processors_of([[maybe_unused]] MPI_Comm machine) {
#ifdef CPU_COUNT
  cpu_set_t mask{};
  if (sched_getaffinity(0, sizeof mask, &mask) != 0) mask = {};
  MPI_Allreduce(MPI_IN_PLACE, &mask, sizeof mask, MPI_BYTE, MPI_BOR, machine);
  if (const int count = CPU_COUNT(&mask); count > 0) return static_cast<std::size_t>(count);
#endif
  return std::thread::hardware_concurrency();
}

/// Sleeps while it waits, where MPI's own wait would keep a processor from the ranks at work.
bool completes(MPI_Request& request, std::optional<Clock::time_point> deadline) {
  const Clock::time_point start = Clock::now();
  for (int is_complete = 0; !deadline || Clock::now() < *deadline;) {
    MPI_Test(&request, &is_complete, MPI_STATUS_IGNORE);
    if (is_complete != 0) return true;
    std::this_thread::sleep_for(
        std::min<Clock::duration>((Clock::now() - start) / 16, std::chrono::milliseconds(5)));
  }
  return false;
}

std::exception_ptr exception_from(const std::function<void()>& work) {
  try {
    work();
    return nullptr;
  } catch (const std::exception&) {
    return std::current_exception();
  }
}

/// MPI counts in an int.
template <class Post>
void in_pieces(std::size_t bytes, const Post& post) {
  constexpr std::size_t piece = std::size_t{1} << 30U;
  for (std::size_t done = 0; done < bytes; done += piece) {
    post(done, static_cast<int>(std::min(piece, bytes - done)));
  }
}

}  // namespace

MpiCommunicator::MpiCommunicator(LastWords last_words, std::atomic<bool>* interrupt)
    : last_words_(std::move(last_words)), interrupt_(interrupt), size_(size_of(MPI_COMM_WORLD)) {
  MPI_Comm_dup(MPI_COMM_WORLD, &work_);
  MPI_Comm_dup(MPI_COMM_WORLD, &meetings_);
  int rank = 0;
  MPI_Comm_rank(work_, &rank);
  rank_ = static_cast<std::size_t>(rank);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(work_, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &machine);
  ranks_on_this_machine_ = size_of(machine);
  processors_on_this_machine_ = processors_of(machine);
  MPI_Comm_free(&machine);
}

MpiCommunicator::~MpiCommunicator() {
  MPI_Comm_free(&work_);
  MPI_Comm_free(&meetings_);
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it knows neither MPI_Test nor MPI_Request_free
std::optional<MpiCommunicator::Meeting> MpiCommunicator::meet(
    std::uint64_t purpose, const Failure& own, std::optional<Clock::time_point> deadline) const {
  // They outlive a meeting that is given up, to which MPI may still write.
  static Arrival sent;
  static std::vector<Arrival> arrivals;
  sent = {purpose, own.kind, std::hash<std::string>()(own.message), own.message.size(),
          interrupt_ != nullptr && interrupt_->load()};
  arrivals.resize(size_);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallgather(&sent, sizeof sent, MPI_BYTE, arrivals.data(), sizeof sent, MPI_BYTE, meetings_,
                 &request);
  if (!completes(request, deadline)) return std::nullopt;
  if (interrupt_ != nullptr && std::ranges::any_of(arrivals, &Arrival::is_interrupted)) {
    *interrupt_ = true;
  }

  Meeting meeting{.has_one_purpose = std::ranges::count(arrivals, purpose, &Arrival::purpose) ==
                                     std::ssize(arrivals)};
  const auto first = std::ranges::find_if(
      arrivals, [](const Arrival& arrival) { return arrival.failure != Failure::Kind::none; });
  if (first == arrivals.end()) return meeting;
  meeting.all_share_the_failure = std::ranges::all_of(
      arrivals, [&](const Arrival& arrival) { return arrival.has_failure_of(*first); });
  meeting.failure = {first->failure, own.message};
  meeting.failure.message.resize(first->length_of_message);
  MPI_Bcast(meeting.failure.message.data(), static_cast<int>(first->length_of_message), MPI_CHAR,
            static_cast<int>(first - arrivals.begin()), meetings_);
  return meeting;
}

void MpiCommunicator::together(std::string_view purpose, const std::function<void()>& work) const {
  if (is_at_work_) return work();
  if (parting_) parting_.raise();
  const Meeting start = meet(std::hash<std::string_view>()(purpose), {}).value_or(Meeting());
  if (!start.has_one_purpose) {
    parting_ = start.failure ? start.failure
                             : Failure{Failure::Kind::time, "a limit stopped some of the ranks"};
    parting_.raise();
  }

  is_at_work_ = true;
  const std::exception_ptr exception = exception_from(work);
  is_at_work_ = false;
  const Failure own = Failure::of(exception);
  const std::optional<Meeting> end =
      meet(end_of_work, own, own ? std::optional(Clock::now() + time_to_unwind) : std::nullopt);
  if (!end) abort(own);
  if (!end->failure) return;
  if (end->all_share_the_failure) std::rethrow_exception(exception);
  // Messages may be left over, which later work would take for its own.
  parting_ = end->failure;
  parting_.raise();
}

void MpiCommunicator::locally(const std::function<void()>& work) const {
  together("work apart", [&] {
    const std::exception_ptr exception = exception_from(work);
    const Failure own = Failure::of(exception);
    // Over the communicator of the work, for this is a step of it.
    const std::vector<Failure::Kind> kinds = gather(own.kind);
    const auto first =
        std::ranges::find_if(kinds, [](Failure::Kind kind) { return kind != Failure::Kind::none; });
    if (first == kinds.end()) return;
    const Failure shared{*first, text_of(first - kinds.begin(), own.message)};
    if (all(shared == own)) std::rethrow_exception(exception);
    shared.raise();
  });
}

Failure MpiCommunicator::finish(const Failure& own) const {
  Meeting meeting;
  while (!meeting.has_one_purpose) meeting = meet(end_of_program, own).value_or(Meeting());
  return meeting.failure;
}

/// Of several ranks that get here, only the first speaks.
void MpiCommunicator::abort(const Failure& failure) const {
  for (std::size_t later = rank_ + 1; later < size_; ++later) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_BYTE, static_cast<int>(later), 0, meetings_, &request);
    MPI_Request_free(&request);
  }
  MPI_Request from_earlier = MPI_REQUEST_NULL;
  MPI_Irecv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, meetings_, &from_earlier);
  if (completes(from_earlier, Clock::now() + seconds(1))) std::this_thread::sleep_for(seconds(30));
  const int code = last_words_(failure);
  MPI_Abort(MPI_COMM_WORLD, code);
  std::_Exit(code);
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

void MpiCommunicator::gather_bytes(std::span<const std::byte> own, std::span<std::byte> all) const {
  const auto bytes = static_cast<int>(own.size());
  MPI_Allgather(own.data(), bytes, MPI_BYTE, all.data(), bytes, MPI_BYTE, work_);
}

void MpiCommunicator::exchange_bytes(std::span<const std::span<const std::byte>> to_each,
                                     const Receive& room_for) const {
  std::vector<std::uint64_t> sent;
  for (const auto& parcel : to_each) sent.push_back(parcel.size());
  std::vector<std::uint64_t> received(size_);
  MPI_Alltoall(sent.data(), 1, MPI_UINT64_T, received.data(), 1, MPI_UINT64_T, work_);
  std::vector<std::byte*> rooms;
  rooms.reserve(size_);
  for (std::size_t other = 0; other < size_; ++other) {
    rooms.push_back(static_cast<std::byte*>(room_for(other, received[other])));
  }
  std::vector<MPI_Request> requests;
  for (std::size_t other = 0; other < size_; ++other) {
    const auto peer = static_cast<int>(other);
    in_pieces(received[other], [&](std::size_t offset, int bytes) {
      MPI_Irecv(rooms[other] + offset, bytes, MPI_BYTE, peer, 0, work_, &requests.emplace_back());
    });
    in_pieces(sent[other], [&](std::size_t offset, int bytes) {
      MPI_Isend(&to_each[other][offset], bytes, MPI_BYTE, peer, 0, work_, &requests.emplace_back());
    });
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

}  // namespace sojourn::petsc
