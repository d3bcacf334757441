#include "harness/sandbox/linux/tracee.hpp"

#include <algorithm>
#include <bit>
#include <cerrno>
#include <climits>
#include <csignal>

#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/sandbox/host.hpp"

namespace hearsay::sandbox {
namespace {

constexpr std::array argument_registers{&user_regs_struct::rdi, &user_regs_struct::rsi,
                                        &user_regs_struct::rdx, &user_regs_struct::r10,
                                        &user_regs_struct::r8,  &user_regs_struct::r9};
constexpr Word no_call = ~Word{0};

}  // namespace

long Tracee::request(__ptrace_request what, Word data, Word address) const {
  return syscall(SYS_ptrace, what, tid, address, data);
}

void Tracee::load_registers() { request(PTRACE_GETREGS, std::bit_cast<Word>(&registers)); }
void Tracee::store_registers() const { request(PTRACE_SETREGS, std::bit_cast<Word>(&registers)); }

Word Tracee::arg(int place) const { return registers.*argument_registers.at(place); }
void Tracee::set_arg(int place, Word value) { registers.*argument_registers.at(place) = value; }

void Tracee::set_result(long result) {
  registers.orig_rax = no_call;
  registers.rax = result;
  store_registers();
}

long Tracee::inject(Word instruction, long number, const std::array<Word, 6>& args) const {
  Tracee borrowed = *this;
  borrowed.registers.rip = instruction;
  for (int place = 0; place < 6; ++place) borrowed.set_arg(place, args.at(place));
  borrowed.set_result(number);
  std::vector<int> put_off;
  __ptrace_syscall_info info{};
  for (bool has_entered = false; !has_entered || info.op != PTRACE_SYSCALL_INFO_EXIT;) {
    request(PTRACE_SYSCALL);
    int status = 0;
    while (waitpid(tid, &status, __WALL) < 0 && errno == EINTR) {
    }
    if (!WIFSTOPPED(status)) throw Unrepeatable("is killed from outside");
    if ((WSTOPSIG(status) & 0x7f) != SIGTRAP) put_off.push_back(WSTOPSIG(status));
    if (request(PTRACE_GET_SYSCALL_INFO, std::bit_cast<Word>(&info), sizeof info) < 0) {
      throw Unrepeatable("cannot be traced, since this Linux is older than 5.6");
    }
    has_entered |= info.op == PTRACE_SYSCALL_INFO_ENTRY;
  }
  for (const int signal : put_off) syscall(SYS_tkill, tid, signal);
  return info.exit.rval;
}

void Tracee::read_into(Word address, void* to, std::size_t size) const {
  const iovec ours{to, size};
  const Span theirs{address, size};
  if (size > 0 &&
      syscall(SYS_process_vm_readv, tid, &ours, 1, &theirs, 1, 0) != static_cast<long>(size)) {
    throw CallFails(EFAULT);
  }
}

void Tracee::write_from(Word address, const void* from, std::size_t size) const {
  const Span ours{std::bit_cast<Word>(from), size};
  const Span theirs{address, size};
  if (size > 0 &&
      syscall(SYS_process_vm_writev, tid, &ours, 1, &theirs, 1, 0) != static_cast<long>(size)) {
    throw CallFails(EFAULT);
  }
}

std::string Tracee::read_text(Word address) const {
  // No piece crosses the end of a page, since the next page may not be there.
  std::array<char, 256> piece{};
  for (std::string text;;) {
    const std::size_t size = piece.size() - (address + text.size()) % piece.size();
    read_into(address + text.size(), piece.data(), size);
    const std::string_view got(piece.data(), size);
    text += got.substr(0, got.find('\0'));
    if (got.find('\0') != std::string_view::npos) return text;
  }
}

std::vector<Span> Tracee::read_spans(Word address, Word count) const {
  if (count > IOV_MAX) throw CallFails(EINVAL);
  return read_array<Span>(address, count);
}

std::string Tracee::gather(const std::vector<Span>& spans) const {
  constexpr Word most = Word{1} << 27U;  // a write may be short
  std::string data;
  for (const auto& [address, size] : spans) {
    const std::size_t start = data.size();
    data.resize(start + std::min(size, most - start));
    read_into(address, data.data() + start, data.size() - start);
  }
  return data;
}

std::size_t Tracee::scatter(const std::vector<Span>& spans, std::string_view data) const {
  std::size_t done = 0;
  for (const auto& [address, size] : spans) {
    const std::string_view part = data.substr(done, size);
    write_from(address, part.data(), part.size());
    done += part.size();
  }
  return done;
}

}  // namespace hearsay::sandbox
