#include "engine/checkpoint/chain_progress.hpp"

#include "engine/checkpoint/checkpoint.hpp"

namespace sojourn {
namespace {

constexpr std::string_view purpose = "a checkpoint";

Fingerprint of_all_ranks(const Communicator& communicator,
                         const std::function<Fingerprint()>& own_part) {
  Fingerprint fingerprint;
  communicator.together(purpose, [&] {
    communicator.locally([&] { fingerprint = own_part(); });
    fingerprint = communicator.sum(fingerprint);
  });
  return fingerprint;
}

}  // namespace

void identify_by_chain(const SolveOptions& options, const Communicator& communicator,
                       const std::function<Fingerprint()>& own_part) {
  if (options.checkpoint == nullptr || options.checkpoint->is_identified()) return;
  options.checkpoint->identify(of_all_ranks(communicator, own_part));
}

ChainProgress::ChainProgress(const SolveOptions& options, const Communicator& communicator,
                             const std::function<Fingerprint()>& own_part)
    : checkpoint_(options.checkpoint), options_(options), communicator_(communicator) {
  if (checkpoint_ == nullptr) return;
  chain_ = of_all_ranks(communicator_, own_part);
  if (!checkpoint_->is_identified()) checkpoint_->identify(chain_);
}

ChainProgress::~ChainProgress() {
  if (checkpoint_ == nullptr) return;
  // An open file keeps its room on the disk, though another has taken its name.
  if (checkpoint_->found_ && checkpoint_->found_->chain == chain_) checkpoint_->found_file_.reset();
  if (checkpoint_->held_chain_ == chain_ && !options_.out_of_time()) checkpoint_->held_values_ = 0;
}

bool ChainProgress::agree(bool own) const {
  communicator_.together(purpose, [&] { own = communicator_.all(own); });
  return own;
}

std::optional<std::vector<double>> ChainProgress::result() const {
  if (checkpoint_ == nullptr) return std::nullopt;
  const auto known = checkpoint_->results_.find(chain_.value);
  if (!agree(known != checkpoint_->results_.end())) return std::nullopt;
  return known->second;
}

void ChainProgress::finish(std::vector<double> result) {
  if (checkpoint_ == nullptr) return;
  checkpoint_->results_[chain_.value] = std::move(result);
  const bool is_wanted = checkpoint_->held_chain_ == chain_ || checkpoint_->interval_has_passed();
  const bool writes =
      checkpoint_->is_root_ && is_wanted && checkpoint_->may_replace_iterate(chain_, 0);
  if (writes) checkpoint_->save(Communicator::alone(), {}, {}, {}, {});
}

std::optional<IterateShape> ChainProgress::saved() const {
  if (checkpoint_ == nullptr) return std::nullopt;
  const std::optional<checkpoint::Header>& found = checkpoint_->found_;
  if (!found || found->iterate.values() == 0 || found->chain != chain_) return std::nullopt;
  if (!agree(checkpoint_->found_file_.has_value())) return std::nullopt;
  return found->iterate;
}

void ChainProgress::restore(const OwnRows& rows, const TakeRow& take) const {
  const checkpoint::Header& header = checkpoint_->found_.value();
  const checkpoint::StoredValues stored{checkpoint_->found_file_.value(), header.bytes(),
                                        header.iterate};
  communicator_.together(purpose, [&] {
    checkpoint_->reading([&] {
      Fingerprint checksum;
      communicator_.locally([&] { checksum = read_rows(stored, rows, take); });
      if (communicator_.sum(checksum) != header.checksum_of_values) {
        checkpoint::refuse_as_damaged("it has changed since the run began");
      }
    });
  });
}

bool ChainProgress::is_due(std::size_t values) const {
  if (checkpoint_ == nullptr) return false;
  // Where every rank solves the chain for itself, a pause on one would change only its digits.
  if (communicator_.size() < options_.communicator().size()) return false;
  bool is_time = false;
  communicator_.together(purpose, [&] {
    const bool is_the_end = !has_saved_at_the_end_ && communicator_.out_of_time(options_);
    is_time = communicator_.any(checkpoint_->is_root_ &&
                                (is_the_end || checkpoint_->interval_has_passed()) &&
                                checkpoint_->may_replace_iterate(chain_, values));
  });
  return is_time;
}

void ChainProgress::save(const IterateShape& shape, const OwnRows& rows, const GiveRow& give) {
  if (checkpoint_ == nullptr) return;
  communicator_.together(purpose, [&] {
    if (!communicator_.any(checkpoint_->is_root_)) return;
    has_saved_at_the_end_ = communicator_.out_of_time(options_);
    checkpoint_->save(communicator_, chain_, shape, rows, give);
  });
}

}  // namespace sojourn
