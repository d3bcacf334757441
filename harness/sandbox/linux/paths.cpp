#include "harness/sandbox/linux/paths.hpp"

#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>

namespace hearsay::sandbox {

bool is_under(std::string_view path, std::string_view folder) {
  return path.starts_with(folder) && (path.size() == folder.size() || path[folder.size()] == '/');
}

std::string target_of(const Tracee& thread, int descriptor) {
  std::error_code ignored;
  return std::filesystem::read_symlink(descriptor == AT_FDCWD
                                           ? fmt::format("/proc/{}/cwd", thread.tid)
                                           : fmt::format("/proc/{}/fd/{}", thread.tid, descriptor),
                                       ignored);
}

}  // namespace hearsay::sandbox
