#include "engine/checkpoint/draft.hpp"

#include <fmt/core.h>

#include <random>

#include "engine/core/root.hpp"

namespace sojourn::checkpoint {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t random_digits = 8;

std::string prefix_for(const fs::path& destination) {
  return fmt::format(".{}.sojourn-", destination.filename().string());
}

}  // namespace

Draft::Name::~Name() {
  std::error_code ignored;
  if (is_to_be_removed) fs::remove(path, ignored);
}

Draft::Draft(fs::path destination, const Communicator& communicator)
    : destination_(std::move(destination)), communicator_(communicator) {
  const std::uint32_t tag = communicator_.gather(std::random_device{}()).front();
  name_.path = destination_.parent_path() /
               fmt::format("{}{:0{}x}", prefix_for(destination_), tag, random_digits);
  on_the_root(communicator_, [&] {
    file_.emplace(name_.path, RawFile::Mode::create);
    name_.is_to_be_removed = true;
  });
  communicator_.locally([&] {
    if (communicator_.is_root()) return;
    try {
      file_.emplace(name_.path, RawFile::Mode::write);
    } catch (const std::system_error& error) {
      throw LimitError(Outcome::breakdown,
                       fmt::format("rank {}: {}; all ranks must share the file's folder",
                                   communicator_.rank(), error.what()));
    }
  });
}

void Draft::commit() {
  communicator_.locally([&] { file().sync(); });
  on_the_root(communicator_, [&] {
    std::error_code error;
    const fs::file_status old = fs::status(destination_, error);
    if (!error) fs::permissions(name_.path, old.permissions(), error);
    fs::rename(name_.path, destination_, error);
    if (error) throw std::system_error(error);
    name_.is_to_be_removed = false;
  });
}

void Draft::remove_old_drafts(const fs::path& destination) {
  const std::string prefix = prefix_for(destination);
  std::error_code ignored;
  for (const fs::directory_entry& entry :
       fs::directory_iterator(destination.parent_path(), ignored)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with(prefix) && name.size() == prefix.size() + random_digits) {
      fs::remove(entry, ignored);
    }
  }
}

}  // namespace sojourn::checkpoint
