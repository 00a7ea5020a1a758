// The file in which a run saves its progress. Solvers use it through ChainProgress.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "engine/checkpoint/rows.hpp"
#include "engine/core/communicator.hpp"

namespace sojourn {

struct CheckpointOptions {
  std::filesystem::path file;
  /// From the end of one save to the start of the next.
  Clock::duration interval = std::chrono::minutes(10);
  /// Is told, on the first rank, that a run resumes or that a save has failed.
  std::function<void(const std::string&)> on_message;
};

/// It holds the results of the chains that are solved, and one iterate. One solve at a time may use
/// it.
class Checkpoint {
 public:
  /// All ranks of `limits.backend` together. It checks the whole file if there is one, and changes
  /// nothing. Throws InputError if that cannot be used, or none could be written.
  Checkpoint(CheckpointOptions options, const SolveOptions& limits);

  /// Says what the run is about: a model, or else the first chain that it solves. Throws InputError
  /// if the file is another's.
  void identify(Fingerprint subject);
  bool is_identified() const { return subject_.has_value(); }

  struct Iterate {
    Fingerprint chain;
    std::size_t rows;
  };

  /// The one that an earlier run has left, until its chain has been solved.
  std::optional<Iterate> unused_iterate() const;
  /// Lets that iterate start another chain, if it has so many rows. No bound rests on an iterate.
  void hand_iterate_to(Fingerprint chain, std::size_t rows) {
    const std::optional<Iterate> iterate = unused_iterate();
    if (!iterate || iterate->rows != rows) return;
    if (held_chain_ == iterate->chain) held_chain_ = chain;
    found_.value().chain = chain;
  }

  /// Why the latest save failed, or nothing. A solve goes on regardless.
  const std::string& failure() const { return failure_; }

 private:
  friend class ChainProgress;

  void open(const Communicator& communicator, const SolveOptions& limits);
  void check_writable(const Communicator& communicator) const;
  /// Names the file in whatever `work` throws, but for a time limit.
  void reading(const std::function<void()>& work) const;
  void tell(const std::string& message) const;

  bool interval_has_passed() const { return Clock::now() - last_save_ >= options_.interval; }
  /// An iterate that may still be needed gives way only to its own chain, or to one as large.
  bool may_replace_iterate(Fingerprint chain, std::size_t values) const;
  void save(const Communicator& communicator, Fingerprint chain, const IterateShape& shape,
            const OwnRows& rows, const GiveRow& give);

  CheckpointOptions options_;
  /// Absolute, and past any link.
  std::filesystem::path destination_;
  bool is_root_;
  std::optional<Fingerprint> subject_;

  /// As the run found them. The file stays open until its iterate's chain has been solved.
  std::optional<checkpoint::Header> found_;
  std::optional<checkpoint::RawFile> found_file_;

  std::map<std::uint64_t, std::vector<double>> results_;
  /// Of the iterate that is in the file now. It has no values once its solve has ended.
  Fingerprint held_chain_;
  std::size_t held_values_ = 0;
  Clock::time_point last_save_;
  std::string failure_;
};

}  // namespace sojourn
