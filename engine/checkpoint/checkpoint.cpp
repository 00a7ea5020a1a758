#include "engine/checkpoint/checkpoint.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "engine/checkpoint/draft.hpp"
#include "engine/linear/operator.hpp"

namespace sojourn {

namespace fs = std::filesystem;
using namespace checkpoint;

Checkpoint::Checkpoint(CheckpointOptions options, const SolveOptions& limits)
    : options_(std::move(options)), is_root_(limits.communicator().is_root()) {
  const Communicator& communicator = limits.communicator();
  communicator.together("opening a checkpoint", [&] {
    reading([&] { open(communicator, limits); });
    check_writable(communicator);
  });
  last_save_ = Clock::now();
}

void Checkpoint::open(const Communicator& communicator, const SolveOptions& limits) {
  Fingerprint checksum;
  communicator.locally([&] {
    std::error_code error;
    const fs::file_status status = fs::status(options_.file, error);
    if (fs::exists(status) && !fs::is_regular_file(status)) {
      throw InputError("a checkpoint must be a plain file, not a folder, a pipe or a device");
    }
    destination_ = fs::weakly_canonical(fs::absolute(options_.file), error);
    if (error) throw std::system_error(error);
    if (!destination_.has_filename()) throw InputError("expected the name of a file");
    if (!fs::exists(status)) return;
    const RawFile& file = found_file_.emplace(destination_, RawFile::Mode::read);
    const Header& header = found_.emplace(Header::read(file));
    const Partition partition = Partition::even(header.iterate.values(), communicator.size());
    checksum =
        scan_values({file, header.bytes(), header.iterate}, partition.begin(communicator.rank()),
                    partition.end(communicator.rank()), limits);
  });
  const std::uint64_t seen = found_ ? (found_->subject + found_->checksum_of_values).value : 0;
  if (communicator.min(seen) != communicator.max(seen)) {
    throw InputError("the ranks do not see the same file; all must share its folder");
  }
  if (!found_) return;
  if (communicator.sum(checksum) != found_->checksum_of_values) {
    refuse_as_damaged("its values fail their checksum");
  }
  results_ = found_->results;
  held_chain_ = found_->chain;
  held_values_ = found_->iterate.values();
}

void Checkpoint::check_writable(const Communicator& communicator) const {
  try {
    communicator.locally([&] {
      if (found_ && ::access(destination_.c_str(), W_OK) != 0) {
        throw std::system_error(errno, std::generic_category());
      }
    });
    const Draft trial(destination_, communicator);
  } catch (const std::runtime_error& error) {
    throw InputError(
        fmt::format("{}: cannot be written: {}", options_.file.string(), error.what()));
  }
}

void Checkpoint::reading(const std::function<void()>& work) const {
  try {
    work();
  } catch (const LimitError&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("{}: {}", options_.file.string(), error.what()));
  }
}

void Checkpoint::identify(Fingerprint subject) {
  if (found_ && found_->subject != subject) {
    throw InputError(fmt::format(
        "{}: this checkpoint belongs to another model or chain; remove it to start afresh, or name "
        "another file",
        options_.file.string()));
  }
  subject_ = subject;
  if (found_) tell(fmt::format("resuming from {}", options_.file.string()));
}

std::optional<Checkpoint::Iterate> Checkpoint::unused_iterate() const {
  if (!found_ || !found_file_ || found_->iterate.values() == 0) return std::nullopt;
  return Iterate{found_->chain, found_->iterate.rows};
}

void Checkpoint::tell(const std::string& message) const {
  if (is_root_ && options_.on_message) options_.on_message(message);
}

bool Checkpoint::may_replace_iterate(Fingerprint chain, std::size_t values) const {
  return chain == held_chain_ || values >= held_values_;
}

void Checkpoint::save(const Communicator& communicator, Fingerprint chain,
                      const IterateShape& shape, const OwnRows& rows, const GiveRow& give) {
  if (communicator.sum(rows.count) != shape.rows)
    throw std::logic_error("an iterate lacks some rows");
  Header header{.subject = subject_.value(), .chain = chain, .iterate = shape, .results = results_};
  try {
    // Only the first rank is sure to know all the results, so it alone can tell where they end.
    const std::uint64_t start = communicator.gather(header.bytes()).front();
    communicator.locally([&] {
      if (is_root_) Draft::remove_old_drafts(destination_);
    });
    Draft draft(destination_, communicator);
    Fingerprint checksum;
    communicator.locally([&] { checksum = write_rows({draft.file(), start, shape}, rows, give); });
    header.checksum_of_values = communicator.sum(checksum);
    communicator.locally([&] {
      if (is_root_) header.write(draft.file());
    });
    draft.commit();
    held_chain_ = chain;
    held_values_ = shape.values();
    failure_.clear();
  } catch (const std::runtime_error& error) {
    const bool is_news = failure_.empty();
    failure_ = fmt::format("{}: cannot be written: {}", options_.file.string(), error.what());
    if (is_news) tell(fmt::format("warning: {}; the solve goes on", failure_));
  }
  last_save_ = Clock::now();
}

}  // namespace sojourn
