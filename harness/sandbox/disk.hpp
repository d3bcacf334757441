#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "harness/formats/io/temporary_folder.hpp"
#include "spec/model.hpp"

namespace hearsay::sandbox {

// Where every program sees its own folder, so that no temporary name can steer a run.
constexpr std::string_view own_folder = "/run/hearsay";

// The files of one host in one run. It outlives the host's restarts.
class Disk {
 public:
  // `hosts` is the number of hosts that have names.
  explicit Disk(ProcessId hosts) : hosts_(hosts) {}

  // Where `own_folder` really is. It is made at the first call.
  std::string folder();
  // The path as the program knows it, if the real one is in its folder.
  std::optional<std::string> seen_as(std::string_view real) const;
  // The file that stands in for one of /etc that resolves names, if the path is such a file.
  std::optional<std::string> stand_in_for(std::string_view path);

  // Numbers its files in the order in which programs ask, since real inodes differ between runs.
  std::uint64_t number_for(std::uint64_t inode);
  // Before a file is removed, since another may or may not get its inode.
  void note_removal(const std::string& real);

  // For files elsewhere, which outlive the run. These throw Unrepeatable once a file is both read
  // and written, in whichever order and by whichever runs, unless this host made it anew.
  void note_read(const std::string& path);
  void note_write(const std::string& path, bool is_new);

 private:
  const std::string& root();

  ProcessId hosts_;
  std::optional<TemporaryFolder> root_;
  std::set<std::string> made_;
  std::map<std::uint64_t, std::uint64_t> numbers_;
  std::uint64_t last_number_ = 0;
};

}  // namespace hearsay::sandbox
