// An output's name must not promise a format that the file will not have. An ending that stands for
// no well-known format promises nothing, and neither does the name of a pipe or a device.
#pragma once

#include <filesystem>

namespace sojourn {

/// These throw InputError, with a name that would do.
void check_report_name(const std::filesystem::path& path);
void check_csv_name(const std::filesystem::path& path);
/// This check is for a file with one number on each line.
void check_column_name(const std::filesystem::path& path);

}  // namespace sojourn
