// Reading, writing and waiting for descriptors. The kernel does each call once it cannot block.
#include <algorithm>
#include <cerrno>
#include <climits>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>

#include "harness/programs/last_words.hpp"
#include "harness/sandbox/linux/calls.hpp"

namespace hearsay::sandbox {
namespace {

constexpr std::size_t most_output_bytes = std::size_t{256} << 20U;

std::vector<Span> spans_of_call(const Thread& thread) {
  if (thread.call() == SYS_read || thread.call() == SYS_write)
    return {{thread.arg(1), thread.arg(2)}};
  return thread.read_spans(thread.arg(1), thread.arg(2));
}

bool never_blocks(const OpenFile& file) {
  return S_ISREG(file.status.st_mode) || S_ISDIR(file.status.st_mode) ||
         S_ISCHR(file.status.st_mode);
}

bool is_datagram_socket(const OpenFile& file) {
  return file.socket != nullptr && file.socket->kind != Socket::Kind::tcp;
}

Reply read_call(Machine& machine, Thread& thread) {
  OpenFile file(machine, thread, thread.int_arg(0));
  const dev_t device = S_ISCHR(file.status.st_mode) ? file.status.st_rdev : 0;
  if (device == makedev(1, 8) || device == makedev(1, 9)) {  // /dev/random and /dev/urandom
    const std::vector<Span> spans = spans_of_call(thread);
    const Bytes bytes = thread.process->entropy.bytes(std::min<Word>(size_of(spans), 1 << 20));
    machine.is_particular = true;
    return static_cast<long>(thread.scatter(spans, std::string(bytes.begin(), bytes.end())));
  }
  if (never_blocks(file)) return to_kernel;
  if (is_datagram_socket(file)) return read_datagram(machine, thread, file, spans_of_call(thread));
  return read_stream(machine, thread, file, thread.arg(2), 0);
}

Reply write_call(Machine& machine, Thread& thread) {
  OpenFile file(machine, thread, thread.int_arg(0));
  if (never_blocks(file)) return to_kernel;
  const std::vector<Span> spans = spans_of_call(thread);
  if (is_datagram_socket(file)) return write_datagram(machine, thread, file, spans);
  for (const Machine::Streams& own : machine.streams) {
    const auto* inode = std::ranges::find(own.output_inodes, file.status.st_ino);
    if (inode == own.output_inodes.end() || !S_ISFIFO(file.status.st_mode)) continue;
    const std::string data = thread.gather(spans);
    if (inode == own.output_inodes.begin()) {
      own.job->output += data;
    } else {
      keep_log(own.job->log, data);
    }
    machine.note_shared();
    if (own.job->output.size() > most_output_bytes) {
      throw Unrepeatable("writes more than the limit of 256 MiB at once");
    }
    return std::ssize(data);
  }
  return write_stream(machine, thread, file, spans, 0);
}

// What poll and select share.
struct Watch {
  // Returns how many are ready.
  int look(const Thread& thread, std::vector<pollfd>& asked) {
    int ready = 0;
    for (pollfd& one : asked) {
      one.revents = 0;
      if (one.fd < 0) continue;
      try {
        wait.files.push_back(Machine::copy_of(*thread.process, one.fd));
        wait.events.push_back(one.events);
        one.revents = wait.files.back().ready_for(one.events);
      } catch (const CallFails&) {
        one.revents = POLLNVAL;
      }
      ready += one.revents != 0 ? 1 : 0;
    }
    return ready;
  }

  Wait wait{.restarts = false};
};

// Whether a call that has found nothing ready must return.
bool is_time_up(Machine& machine, const Thread& thread, Time timeout) {
  if (timeout == Time()) machine.note_futile();
  return timeout == Time() || machine.has_timed_out(thread);
}

Time from_ms(int ms) { return ms < 0 ? no_time : std::chrono::milliseconds(ms); }

std::optional<Word> mask_at(const Thread& thread, Word address) {
  return address != 0 ? std::optional(thread.read<Word>(address)) : std::nullopt;
}

Reply poll_call(Machine& machine, Thread& thread) {
  if (thread.arg(1) > 1 << 16) return -EINVAL;
  const bool is_plain = thread.call() == SYS_poll;
  const Time timeout = is_plain ? from_ms(thread.int_arg(2)) : read_timespec(thread, thread.arg(2));
  std::vector<pollfd> asked = thread.read_array<pollfd>(thread.arg(0), thread.arg(1));
  Watch watch;
  const int ready = watch.look(thread, asked);
  machine.note_shared();
  if (ready > 0 || is_time_up(machine, thread, timeout)) {
    thread.write_from(thread.arg(0), asked.data(), asked.size() * sizeof(pollfd));
    return ready;
  }
  if (!is_plain) watch.wait.signal_mask = mask_at(thread, thread.arg(3));
  return machine.wait(thread, std::move(watch.wait), timeout);
}

// The three sets of a select, as what poll would be asked and would answer.
class SelectSets {
 public:
  explicit SelectSets(const Thread& thread) {
    const int count = std::clamp(thread.int_arg(0), 0, 1 << 16);
    for (int set = 0; set < 3; ++set) {
      if (thread.arg(set + 1) == 0) continue;
      bits_.at(set) = thread.read_array<std::uint8_t>(thread.arg(set + 1), (count + 7) / 8);
      for (int file = 0; file < count; ++file) {
        if ((bits_.at(set)[file / 8] >> file % 8 & 1) != 0) asked.push_back({file, events.at(set)});
      }
    }
  }

  // Keeps those that are ready, and returns their number.
  int keep_ready() {
    int ready = 0;
    for (std::vector<std::uint8_t>& bits : bits_) std::ranges::fill(bits, 0);
    for (const pollfd& one : asked) {
      if ((one.revents & POLLNVAL) != 0) throw CallFails(EBADF);
      const auto set = std::ranges::find(events, one.events) - events.begin();
      if ((one.revents & answers.at(set)) == 0) continue;
      bits_.at(set)[one.fd / 8] |= static_cast<std::uint8_t>(1 << one.fd % 8);
      ++ready;
    }
    return ready;
  }

  void write(const Thread& thread) const {
    for (int set = 0; set < 3; ++set) {
      thread.write_from(thread.arg(set + 1), bits_.at(set).data(), bits_.at(set).size());
    }
  }

  std::vector<pollfd> asked;

 private:
  static constexpr std::array<short, 3> events{POLLIN, POLLOUT, POLLPRI};
  static constexpr std::array<short, 3> answers{POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR,
                                                POLLPRI};
  std::array<std::vector<std::uint8_t>, 3> bits_;
};

Reply select_call(Machine& machine, Thread& thread) {
  const bool is_plain = thread.call() == SYS_select;
  const Time timeout = (is_plain ? read_timeval : read_timespec)(thread, thread.arg(4));
  SelectSets sets(thread);
  Watch watch;
  watch.look(thread, sets.asked);
  const int ready = sets.keep_ready();
  machine.note_shared();
  if (ready > 0 || is_time_up(machine, thread, timeout)) {
    sets.write(thread);
    if (thread.current.deadline == no_time) return ready;
    const Time left = std::max(thread.current.deadline - machine.now, Time());
    is_plain ? thread.write(thread.arg(4), as_timeval(left))
             : thread.write(thread.arg(4), as_timespec(left));
    return ready;
  }
  // A hang-up that the sets do not ask about would end every wait at once.
  for (std::size_t i = 0; i < sets.asked.size(); ++i) {
    if (sets.asked[i].revents != 0) watch.wait.files[i] = {};
  }
  if (!is_plain && thread.arg(5) != 0) {
    watch.wait.signal_mask = mask_at(thread, thread.read<Word>(thread.arg(5)));
  }
  return machine.wait(thread, std::move(watch.wait), timeout);
}

Reply epoll_call(Machine& machine, Thread& thread) {
  Wait& before = thread.current.wait;
  Descriptor file = before.files.empty() ? Machine::copy_of(*thread.process, thread.int_arg(0))
                                         : std::move(before.files.front());
  machine.note_shared();
  if (file.ready_for(POLLIN) != 0) return to_kernel;
  if (machine.has_timed_out(thread)) return 0;
  Wait wait{.events = {POLLIN}, .restarts = false};
  wait.files.push_back(std::move(file));
  if (thread.call() == SYS_epoll_pwait) wait.signal_mask = mask_at(thread, thread.arg(4));
  return machine.wait(thread, std::move(wait), from_ms(thread.int_arg(3)));
}

Reply lock_file(Machine& machine, Thread& thread) {
  // A lock belongs to the open file, which the copy shares.
  const auto file =
      std::make_shared<Descriptor>(Machine::copy_of(*thread.process, thread.int_arg(0)));
  const auto take = [file, how = thread.int_arg(1)] {
    return flock(file->get(), how | LOCK_NB) == 0;
  };
  if (take()) return 0;
  if (errno != EWOULDBLOCK || (thread.arg(1) & LOCK_NB) != 0) return -errno;
  return machine.wait(thread, {.condition = take});
}

// Only the commands that the filter does not allow.
Reply control_file(Machine& /*machine*/, Thread& thread) {
  const int command = thread.int_arg(1);
  if (command != F_SETLKW && command != F_OFD_SETLKW) return -EINVAL;
  Machine::after_call(thread, [&thread](long result) {
    if (result == -EAGAIN || result == -EACCES) refuse_call(thread, "to wait for a lock");
    return result;
  });
  thread.set_arg(1, command == F_SETLKW ? F_SETLK : F_OFD_SETLK);
  thread.store_registers();
  return to_kernel;
}

// A blocking write of more than a pipe has room for would stop hearsay too, so hearsay does it.
Reply write_in_pieces(Machine& machine, Thread& thread, OpenFile& file, const std::string& data) {
  std::size_t& done = thread.current.written;
  while (done < data.size() && file.copy.ready_for(POLLOUT) != 0) {
    const std::size_t left = data.size() - done;
    const ssize_t taken =
        S_ISSOCK(file.status.st_mode)
            ? send(file.copy.get(), data.data() + done, left, MSG_DONTWAIT | MSG_NOSIGNAL)
            : write(file.copy.get(), data.data() + done, std::min<std::size_t>(left, PIPE_BUF));
    if (taken < 0 && errno == EAGAIN) break;
    if (taken < 0) return done > 0 ? Reply(static_cast<long>(done)) : to_kernel;
    done += taken;
  }
  const bool must_end = thread.current.has_signal || machine.has_timed_out(thread);
  if (done == data.size() || (done > 0 && must_end)) return static_cast<long>(done);
  return wait_for_file(machine, thread, file, POLLOUT);
}

}  // namespace

OpenFile::OpenFile(Machine& machine, const Thread& thread, int descriptor)
    : copy(Machine::copy_of(*thread.process, descriptor)) {
  fstat(copy.get(), &status);
  if (S_ISSOCK(status.st_mode)) socket = machine.network.socket_with(status.st_ino);
}

bool OpenFile::is_blocking() const { return (fcntl(copy.get(), F_GETFL) & O_NONBLOCK) == 0; }

Reply wait_for_file(Machine& machine, Thread& thread, OpenFile& file, short events, int flags) {
  if ((flags & MSG_DONTWAIT) != 0 || !file.is_blocking()) {
    machine.note_futile();
    return -EAGAIN;
  }
  if (machine.has_timed_out(thread)) return -EAGAIN;
  const Time timeout = file.socket != nullptr ? file.socket->timeout_for(events) : no_time;
  Wait wait{.events = {events}, .restarts = timeout == no_time};
  wait.files.push_back(std::move(file.copy));
  return machine.wait(thread, std::move(wait), timeout);
}

Reply read_stream(Machine& machine, Thread& thread, OpenFile& file, Word size, int flags) {
  machine.note_shared();
  const auto unread = [](const Descriptor& copy) {
    int bytes = 0;
    ioctl(copy.get(), FIONREAD, &bytes);
    return static_cast<Word>(bytes);
  };
  if (Socket* socket = file.socket) {
    if (socket->error != 0 && unread(file.copy) == 0) return -socket->take_error(file.copy);
    if (!socket->has_connected()) return -ENOTCONN;
  }
  if (size == 0) return to_kernel;
  if (file.copy.ready_for(POLLIN) == 0) return wait_for_file(machine, thread, file, POLLIN, flags);
  if ((flags & MSG_WAITALL) == 0 || (flags & MSG_DONTWAIT) != 0 || !file.is_blocking())
    return to_kernel;
  const auto is_all_there = [=, copy = std::make_shared<Descriptor>(std::move(file.copy))] {
    return unread(*copy) >= size || copy->ready_for(POLLRDHUP) != 0;
  };
  return is_all_there() ? to_kernel : machine.wait(thread, {.condition = is_all_there});
}

Reply write_stream(Machine& machine, Thread& thread, OpenFile& file, const std::vector<Span>& spans,
                   int flags) {
  machine.note_shared();
  if (Socket* socket = file.socket) {
    if (socket->error != 0 && socket->error != EPIPE) return -socket->take_error(file.copy);
    if (!socket->has_connected()) return -EPIPE;
  }
  if ((flags & MSG_DONTWAIT) != 0 || !file.is_blocking()) return to_kernel;
  if (size_of(spans) > PIPE_BUF)
    return write_in_pieces(machine, thread, file, thread.gather(spans));
  return file.copy.ready_for(POLLOUT) != 0 ? to_kernel
                                           : wait_for_file(machine, thread, file, POLLOUT);
}

void add_io_calls(CallTable& table) {
  table[SYS_read] = table[SYS_readv] = read_call;
  table[SYS_write] = table[SYS_writev] = write_call;
  table[SYS_poll] = table[SYS_ppoll] = poll_call;
  table[SYS_select] = table[SYS_pselect6] = select_call;
  table[SYS_epoll_wait] = table[SYS_epoll_pwait] = epoll_call;
  table[SYS_flock] = lock_file;
  table[SYS_fcntl] = control_file;
  table[SYS_close] = [](Machine& machine, Thread& thread) {
    machine.timers.erase({thread.process->id, Timer::Kind::file, thread.int_arg(0)});
    return to_kernel;
  };
}

}  // namespace hearsay::sandbox
