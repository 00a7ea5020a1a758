#include "engine/spread/leader.hpp"

namespace sojourn {

void show_in_turn(const Team& team, std::span<const double> own,
                  const std::function<void(std::size_t first, std::span<const double>)>& take) {
  constexpr std::size_t longest_piece = std::size_t{1} << 16U;
  const Shares shares = team.shares_of(own.size());
  for (std::size_t rank = 0; rank < team.size(); ++rank) {
    for (std::size_t done = 0; done < shares.count(rank); done += longest_piece) {
      std::vector<std::vector<double>> parcels(team.size());
      if (rank == team.rank()) {
        const auto piece = own.subspan(done, std::min(longest_piece, own.size() - done));
        parcels.front().assign(piece.begin(), piece.end());
      }
      parcels = team.exchange(std::move(parcels));
      on_the_leader(team, [&] { take(shares.begin(rank) + done, parcels[rank]); });
    }
  }
}

}  // namespace sojourn
