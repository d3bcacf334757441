#include "harness/sandbox/linux/unix_socket.hpp"

#include <algorithm>
#include <cerrno>
#include <filesystem>

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>

#include "harness/sandbox/linux/paths.hpp"
#include "harness/sandbox/linux/vdso.hpp"

namespace hearsay::sandbox {
namespace {

sockaddr_un unix_address(const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.size() >= sizeof address.sun_path) throw CallFails(ENAMETOOLONG);
  std::ranges::copy(path, std::data(address.sun_path));
  return address;
}

}  // namespace

Reply use_unix_address(Machine& machine, Thread& thread) {
  sockaddr_un address{};
  thread.read_into(thread.arg(1), &address, std::min(thread.arg(2), sizeof address - 1));
  const std::filesystem::path given = std::data(address.sun_path);
  const std::string folder = machine.setup.disk->seen_as(target_of(thread, AT_FDCWD)).value_or("");
  const std::string whole = (folder / given).lexically_normal();
  if (given.empty() || !is_under(whole, own_folder)) {
    return thread.call() == SYS_bind ? -EACCES : -ENOENT;
  }
  if (given.is_relative()) return to_kernel;
  thread.write(scratch_area, unix_address(real_path_of(machine, whole)));
  Machine::after_call(thread, std::identity());
  thread.set_arg(1, scratch_area);
  thread.set_arg(2, sizeof address);
  thread.store_registers();
  return to_kernel;
}

Reply name_unix_socket(Machine& machine, Thread& thread, const OpenFile& file) {
  sockaddr_un address{};
  socklen_t size = sizeof address - 1;
  syscall(thread.call(), file.copy.get(), &address, &size);
  const std::optional<std::string> own = machine.setup.disk->seen_as(std::data(address.sun_path));
  if (!own) return to_kernel;
  address = unix_address(*own);
  size = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + own->size() + 1);
  thread.write_from(thread.arg(1), &address, std::min(size, thread.read<socklen_t>(thread.arg(2))));
  thread.write(thread.arg(2), size);
  return 0;
}

Reply get_unix_option(Machine& machine, Thread& thread) {
  if (thread.int_arg(1) != SOL_SOCKET || thread.int_arg(2) != SO_PEERCRED ||
      thread.read<socklen_t>(thread.arg(4)) < sizeof(pid_t)) {
    return to_kernel;
  }
  Machine::after_call(thread, [&machine, &thread, pid_at = thread.arg(3)](long result) {
    if (result != 0) return result;
    const auto peer =
        std::ranges::find(machine.processes, thread.read<pid_t>(pid_at), &Process::real_id);
    thread.write(pid_at, peer != machine.processes.end() ? peer->id : 0);
    return result;
  });
  return to_kernel;
}

}  // namespace hearsay::sandbox
