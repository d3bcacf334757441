#pragma once

#include <string>
#include <string_view>

#include "harness/sandbox/linux/tracee.hpp"

namespace hearsay::sandbox {

// By its name alone. A folder is under itself.
bool is_under(std::string_view path, std::string_view folder);

// What an open descriptor leads to, or for AT_FDCWD the working folder.
std::string target_of(const Tracee& thread, int descriptor);

}  // namespace hearsay::sandbox
