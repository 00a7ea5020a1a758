#include "engine/spread/team.hpp"

namespace sojourn {
namespace {

class NoGhosts final : public Halo {
 public:
  void add_back(double* /*own*/, const double* /*copies*/, std::size_t /*width*/) const override {}

 protected:
  void fetch_bytes(const void* /*own*/, void* /*copies*/, std::size_t /*bytes*/) const override {}
};

}  // namespace

const Team& Team::alone() {
  static const Team team;
  return team;
}

std::string Team::text_of(std::size_t rank, const std::string& own) const {
  const std::vector<char> text =
      concatenate(rank == this->rank() ? std::vector(own.begin(), own.end()) : std::vector<char>());
  return {text.begin(), text.end()};
}

std::unique_ptr<Halo> Team::halo(const Shares& /*shares*/, std::span<const StateIndex> /*ghosts*/,
                                 std::span<const StateIndex> /*slots*/) const {
  return std::make_unique<NoGhosts>();
}

}  // namespace sojourn
