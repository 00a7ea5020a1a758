#include "engine/io/file_name.hpp"

#include "engine/io/fields.hpp"

namespace sojourn {

FileName::FileName(const std::filesystem::path& path)
    : base(path), gzipped(io::lower_case(path.extension().string()) == ".gz") {
  if (gzipped) base.replace_extension();
  extension = io::lower_case(base.extension().string());
  base.replace_extension();
}

std::filesystem::path FileName::with(std::string_view ending) const {
  return std::filesystem::path(base) += ending;
}

}  // namespace sojourn
