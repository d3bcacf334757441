// Calls that name a file. They keep from the program what differs between runs: where its folder
// really is, the times and numbers of its files, and all that /proc and /sys say of the machine.
#include <algorithm>
#include <cerrno>
#include <climits>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/statfs.h>
#include <sys/syscall.h>

#include "harness/sandbox/linux/calls.hpp"
#include "harness/sandbox/linux/paths.hpp"
#include "harness/sandbox/linux/vdso.hpp"

namespace hearsay::sandbox {
namespace {

enum class Effect : std::uint8_t { looks, changes, removes, opens, stats, reads_link };

struct PathCall {
  int number;
  Effect effect;
  int path;             // the place of the argument
  bool is_at = false;   // the argument before each path is the folder that it starts from
  int second_path = 0;  // if it has one
};

constexpr std::array path_calls{PathCall{SYS_open, Effect::opens, 0},
                                PathCall{SYS_creat, Effect::opens, 0},
                                PathCall{SYS_openat, Effect::opens, 1, true},
                                PathCall{SYS_stat, Effect::stats, 0},
                                PathCall{SYS_lstat, Effect::stats, 0},
                                PathCall{SYS_newfstatat, Effect::stats, 1, true},
                                PathCall{SYS_access, Effect::looks, 0},
                                PathCall{SYS_faccessat, Effect::looks, 1, true},
                                PathCall{SYS_faccessat2, Effect::looks, 1, true},
                                PathCall{SYS_readlink, Effect::reads_link, 0},
                                PathCall{SYS_readlinkat, Effect::reads_link, 1, true},
                                PathCall{SYS_chdir, Effect::looks, 0},
                                PathCall{SYS_execve, Effect::looks, 0},
                                PathCall{SYS_mkdir, Effect::changes, 0},
                                PathCall{SYS_mkdirat, Effect::changes, 1, true},
                                PathCall{SYS_rmdir, Effect::removes, 0},
                                PathCall{SYS_unlink, Effect::removes, 0},
                                PathCall{SYS_unlinkat, Effect::removes, 1, true},
                                PathCall{SYS_chmod, Effect::changes, 0},
                                PathCall{SYS_fchmodat, Effect::changes, 1, true},
                                PathCall{SYS_chown, Effect::changes, 0},
                                PathCall{SYS_fchownat, Effect::changes, 1, true},
                                PathCall{SYS_truncate, Effect::changes, 0},
                                PathCall{SYS_utimensat, Effect::changes, 1, true},
                                PathCall{SYS_symlink, Effect::changes, 0, false, 1},
                                PathCall{SYS_symlinkat, Effect::changes, 0, true, 2},
                                PathCall{SYS_link, Effect::changes, 0, false, 1},
                                PathCall{SYS_linkat, Effect::changes, 1, true, 3},
                                PathCall{SYS_rename, Effect::changes, 0, false, 1},
                                PathCall{SYS_renameat, Effect::changes, 1, true, 3},
                                PathCall{SYS_renameat2, Effect::changes, 1, true, 3}};

// The few files of /proc that are the same in every run.
std::string own_proc_path(const Thread& thread, const std::string& path) {
  for (const std::string& self :
       {std::string("/proc/self"), fmt::format("/proc/{}", thread.process->id)}) {
    for (const char* part : {"/exe", "/fd", "/maps", "/cmdline", "/environ", "/cwd"}) {
      if (is_under(path, self + part)) return "/proc/self" + path.substr(self.size());
    }
    if (path == self) return "/proc/self";
  }
  if (path == "/proc") return path;
  throw CallFails(ENOENT);
}

// Puts the real path in place of the argument, and returns it, made absolute.
std::string redirect(Machine& machine, Thread& thread, int place, bool is_at) {
  const std::string given = thread.arg(place) != 0 ? thread.read_text(thread.arg(place)) : "";
  if (given.size() >= PATH_MAX) throw CallFails(ENAMETOOLONG);
  if (!given.starts_with('/')) {
    const std::string start =
        target_of(thread, is_at && place > 0 ? thread.int_arg(place - 1) : AT_FDCWD);
    return given.empty() ? start
                         : (std::filesystem::path(start) / given).lexically_normal().string();
  }
  std::string real =
      is_under(given, "/proc") ? own_proc_path(thread, given) : real_path_of(machine, given);
  if (real == given) return real;
  const Word copy = scratch_area + (thread.after_call ? scratch_size / 2 : 0);
  thread.write_from(copy, real.c_str(), real.size() + 1);
  Machine::after_call(thread, std::identity());
  thread.set_arg(place, copy);
  thread.store_registers();
  return real;
}

bool outlives_run(const Machine& machine, const std::string& real) {
  return !machine.setup.disk->seen_as(real) && !is_under(real, "/dev") && !is_under(real, "/proc");
}

void note_open(Machine& machine, const std::string& real, int flags) {
  if (real == "/proc") throw CallFails(EACCES);  // it lists the real processes
  if (!outlives_run(machine, real)) return;
  Disk& disk = *machine.setup.disk;
  const int mode = flags & O_ACCMODE;
  if (mode != O_RDONLY) {
    machine.has_used_disk = true;
    if ((flags & O_TMPFILE) == O_TMPFILE) return;
    disk.note_write(real, (flags & O_EXCL) != 0);
  }
  std::error_code ignored;
  if (mode != O_WRONLY && (flags & O_TRUNC) == 0 &&
      std::filesystem::is_regular_file(real, ignored)) {
    disk.note_read(real);
  }
}

void fix_status(const Machine& machine, Thread& thread, const std::string& real, Word address) {
  Disk& disk = *machine.setup.disk;
  const bool is_own = disk.seen_as(real).has_value();
  const bool is_pipe_or_socket = !real.starts_with('/');
  if (!is_own && !is_pipe_or_socket) return;
  const timespec time = as_timespec(machine.setup.wall_clock + machine.now);
  // What has no name on the disk is numbered after its descriptor.
  const Word nameless = (Word{1} << 32U) + (thread.arg(0) & UINT16_MAX);
  Machine::after_call(thread, [=, &disk, &thread](long result) {
    if (result != 0) return result;
    auto status = thread.read<struct stat>(address);
    status.st_dev = 1;
    status.st_ino = is_own && status.st_nlink > 0 ? disk.number_for(status.st_ino) : nameless;
    status.st_atim = status.st_mtim = status.st_ctim = time;
    thread.write(address, status);
    return result;
  });
}

// Where the link leads, if programs must be told something else than the kernel would say.
std::optional<std::string> disguised_target(const Machine& machine, const Thread& thread,
                                            const std::string& real) {
  constexpr std::string_view self = "/proc/self";
  if (real == self) return std::to_string(thread.process->id);
  const bool is_in_proc = is_under(real, self);
  if (!is_in_proc && !machine.setup.disk->seen_as(real)) return std::nullopt;
  std::error_code ignored;
  const std::string target = std::filesystem::read_symlink(
      is_in_proc ? fmt::format("/proc/{}{}", thread.tid, real.substr(self.size())) : real, ignored);
  if (target.starts_with("pipe:[") || target.starts_with("socket:[")) {
    return target.substr(0, target.find('[')) + "[0]";
  }
  return machine.setup.disk->seen_as(target);
}

Reply path_call(Machine& machine, Thread& thread) {
  const PathCall& call = *std::ranges::find(path_calls, thread.call(), &PathCall::number);
  Disk& disk = *machine.setup.disk;
  const std::string real = redirect(machine, thread, call.path, call.is_at);
  const Word next = thread.arg(call.path + 1);
  if (call.effect == Effect::opens) {
    note_open(machine, real, call.number == SYS_creat ? O_WRONLY : static_cast<int>(next));
  } else if (call.effect == Effect::stats) {
    fix_status(machine, thread, real, next);
  } else if (call.effect == Effect::reads_link) {
    machine.is_particular |= real == "/proc/self";
    if (const std::optional<std::string> target = disguised_target(machine, thread, real)) {
      return static_cast<long>(thread.scatter({{next, thread.arg(call.path + 2)}}, *target));
    }
  } else if (call.effect != Effect::looks) {
    machine.has_used_disk = true;
    if (call.effect == Effect::removes) disk.note_removal(real);
  }
  if (call.second_path != 0) {
    const std::string second = redirect(machine, thread, call.second_path, call.is_at);
    outlives_run(machine, second) ? disk.note_write(second, false) : disk.note_removal(second);
  }
  return to_kernel;
}

Reply working_folder(Machine& machine, Thread& thread) {
  const auto own = machine.setup.disk->seen_as(target_of(thread, AT_FDCWD));
  if (!own) return to_kernel;
  if (own->size() >= thread.arg(1)) return -ERANGE;
  thread.write_from(thread.arg(0), own->c_str(), own->size() + 1);
  return std::ssize(*own) + 1;
}

Reply describe_file_system(Machine& /*machine*/, Thread& thread) {
  struct statfs system{};
  system.f_bsize = system.f_frsize = 4096;
  system.f_blocks = system.f_bfree = system.f_bavail = system.f_files = system.f_ffree = 1 << 24;
  system.f_namelen = NAME_MAX;
  thread.write(thread.arg(1), system);
  return 0;
}

}  // namespace

std::string real_path_of(Machine& machine, const std::string& path) {
  Disk& disk = *machine.setup.disk;
  if (is_under(path, own_folder)) {
    machine.has_used_disk = true;
    return disk.folder() + path.substr(own_folder.size());
  }
  // Java keeps files there by process id, and does without them if it cannot.
  if (path.starts_with("/tmp/hsperfdata_")) throw CallFails(EACCES);
  if (is_under(path, "/sys") || path == "/dev/tty") throw CallFails(ENOENT);
  return disk.stand_in_for(path).value_or(path);
}

void add_file_calls(CallTable& table) {
  for (const PathCall& call : path_calls) table[call.number] = path_call;
  table[SYS_fstat] = [](Machine& machine, Thread& thread) {
    fix_status(machine, thread, target_of(thread, thread.int_arg(0)), thread.arg(1));
    return to_kernel;
  };
  table[SYS_getcwd] = working_folder;
  table[SYS_statfs] = table[SYS_fstatfs] = describe_file_system;
}

}  // namespace hearsay::sandbox
