#include "engine/core/communicator.hpp"

namespace sojourn {
namespace {

class NoGhosts final : public Halo {
 public:
  void add_back(double* /*own*/, const double* /*copies*/, std::size_t /*width*/) const override {}

 protected:
  void fetch_bytes(const void* /*own*/, void* /*copies*/, std::size_t /*bytes*/) const override {}
};

}  // namespace

const Communicator& Communicator::alone() {
  static const Communicator communicator;
  return communicator;
}

std::string Communicator::text_of(std::size_t rank, const std::string& own) const {
  const std::vector<char> text =
      concatenate(rank == this->rank() ? std::vector(own.begin(), own.end()) : std::vector<char>());
  return {text.begin(), text.end()};
}

std::unique_ptr<Halo> Communicator::halo(const Partition& /*partition*/,
                                         std::span<const StateIndex> /*ghosts*/,
                                         std::span<const StateIndex> /*slots*/) const {
  return std::make_unique<NoGhosts>();
}

}  // namespace sojourn
