#include "engine/checkpoint/chain_progress.hpp"

#include "engine/checkpoint/checkpoint.hpp"
#include "engine/spread/backend.hpp"

namespace sojourn {
namespace {

constexpr std::string_view purpose = "a checkpoint";

Fingerprint of_all_ranks(const Team& team, const std::function<Fingerprint()>& own_part) {
  Fingerprint fingerprint;
  team.together(purpose, [&] {
    team.locally([&] { fingerprint = own_part(); });
    fingerprint = team.sum(fingerprint);
  });
  return fingerprint;
}

}  // namespace

void identify_by_chain(const SolveOptions& options, const Team& team,
                       const std::function<Fingerprint()>& own_part) {
  if (options.checkpoint == nullptr || options.checkpoint->is_identified()) return;
  options.checkpoint->identify(of_all_ranks(team, own_part));
}

ChainProgress::ChainProgress(const SolveOptions& options, const Team& team,
                             const std::function<Fingerprint()>& own_part)
    : checkpoint_(options.checkpoint), options_(options), team_(team) {
  if (checkpoint_ == nullptr) return;
  chain_ = of_all_ranks(team_, own_part);
  if (!checkpoint_->is_identified()) checkpoint_->identify(chain_);
}

ChainProgress::~ChainProgress() {
  if (checkpoint_ == nullptr) return;
  // An open file keeps its room on the disk, though another has taken its name.
  if (checkpoint_->found_ && checkpoint_->found_->chain == chain_) checkpoint_->found_file_.reset();
  if (checkpoint_->held_chain_ == chain_ && !options_.out_of_time()) checkpoint_->held_values_ = 0;
}

bool ChainProgress::agree(bool own) const {
  team_.together(purpose, [&] { own = team_.all(own); });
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
      checkpoint_->leads_ && is_wanted && checkpoint_->may_replace_iterate(chain_, 0);
  if (writes) checkpoint_->save(Team::alone(), {}, {}, {}, {});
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
  team_.together(purpose, [&] {
    checkpoint_->reading([&] {
      Fingerprint checksum;
      team_.locally([&] { checksum = read_rows(stored, rows, take); });
      if (team_.sum(checksum) != header.checksum_of_values) {
        checkpoint::refuse_as_damaged("it has changed since the run began");
      }
    });
  });
}

bool ChainProgress::is_due(std::size_t values) const {
  if (checkpoint_ == nullptr) return false;
  // Where every rank solves the chain for itself, a pause on one would change only its digits.
  if (team_.size() < team_of(options_).size()) return false;
  bool is_time = false;
  team_.together(purpose, [&] {
    const bool is_the_end = !has_saved_at_the_end_ && team_.out_of_time(options_);
    is_time = team_.any(checkpoint_->leads_ && (is_the_end || checkpoint_->interval_has_passed()) &&
                        checkpoint_->may_replace_iterate(chain_, values));
  });
  return is_time;
}

void ChainProgress::save(const IterateShape& shape, const OwnRows& rows, const GiveRow& give) {
  if (checkpoint_ == nullptr) return;
  team_.together(purpose, [&] {
    if (!team_.any(checkpoint_->leads_)) return;
    has_saved_at_the_end_ = team_.out_of_time(options_);
    checkpoint_->save(team_, chain_, shape, rows, give);
  });
}

}  // namespace sojourn
