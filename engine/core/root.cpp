#include "engine/core/root.hpp"

namespace sojourn {

void show_in_turn(const Communicator& communicator, std::span<const double> own,
                  const std::function<void(std::size_t first, std::span<const double>)>& take) {
  constexpr std::size_t longest_piece = std::size_t{1} << 16U;
  const Partition partition = communicator.partition_of(own.size());
  for (std::size_t rank = 0; rank < communicator.size(); ++rank) {
    for (std::size_t done = 0; done < partition.count(rank); done += longest_piece) {
      std::vector<std::vector<double>> parcels(communicator.size());
      if (rank == communicator.rank()) {
        const auto piece = own.subspan(done, std::min(longest_piece, own.size() - done));
        parcels.front().assign(piece.begin(), piece.end());
      }
      parcels = communicator.exchange(std::move(parcels));
      on_the_root(communicator, [&] { take(partition.begin(rank) + done, parcels[rank]); });
    }
  }
}

}  // namespace sojourn
