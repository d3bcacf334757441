#include "harness/sandbox/disk.hpp"

#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>

#include <fmt/core.h>
#include <sys/stat.h>

#include "harness/formats/io/text.hpp"
#include "harness/sandbox/host.hpp"

namespace hearsay::sandbox {
namespace {

enum class Use : std::uint8_t { read, written };

// Throws if any run so far has used the file in the other way.
void note_use(const std::string& path, Use use) {
  static std::mutex mutex;
  static std::map<std::string, Use> uses;
  const std::scoped_lock lock(mutex);
  Use& known = uses.try_emplace(path, use).first->second;
  if (known == use) return;
  known = Use::written;
  throw Unrepeatable(fmt::format(
      "reads {}, which an earlier run may have left, since the program also writes it. Keep such "
      "files in $HEARSAY_DIR, which is empty when a run starts and survives restarts",
      one_line(path)));
}

}  // namespace

const std::string& Disk::root() {
  if (!root_) std::filesystem::create_directory(root_.emplace().path() + "/disk");
  return root_->path();
}

std::string Disk::folder() { return root() + "/disk"; }

std::optional<std::string> Disk::seen_as(std::string_view real) const {
  if (!root_) return std::nullopt;
  const std::string prefix = root_->path() + "/disk";
  if (!real.starts_with(prefix)) return std::nullopt;
  return std::string(own_folder).append(real.substr(prefix.size()));
}

std::optional<std::string> Disk::stand_in_for(std::string_view path) {
  std::string text;
  if (path == "/etc/hosts") {
    text = "127.0.0.1 localhost\n";
    for (ProcessId host = 0; host < hosts_; ++host) {
      text += fmt::format("{} n{}\n", dotted(address_of(host)), host);
    }
  } else if (path == "/etc/nsswitch.conf") {
    text = "passwd: files\ngroup: files\nhosts: files\n";
  } else if (path != "/etc/resolv.conf") {
    return std::nullopt;
  }
  std::string real = root() + std::string(path.substr(path.rfind('/')));
  if (!std::filesystem::exists(real)) std::ofstream(real) << text;
  return real;
}

std::uint64_t Disk::number_for(std::uint64_t inode) {
  std::uint64_t& number = numbers_[inode];
  if (number == 0) number = ++last_number_;
  return number;
}

void Disk::note_removal(const std::string& real) {
  struct stat status{};
  if (lstat(real.c_str(), &status) != 0) return;
  if (S_ISDIR(status.st_mode) || status.st_nlink == 1) numbers_.erase(status.st_ino);
}

void Disk::note_read(const std::string& path) {
  if (!made_.contains(path)) note_use(path, Use::read);
}

void Disk::note_write(const std::string& path, bool is_new) {
  if (is_new) made_.insert(path);
  if (!made_.contains(path)) note_use(path, Use::written);
}

}  // namespace hearsay::sandbox
