#pragma once

#include <array>
#include <cstdint>
#include <exception>
#include <string>
#include <string_view>
#include <vector>

#include <sys/ptrace.h>
#include <sys/types.h>
#include <sys/user.h>

namespace hearsay::sandbox {

using Word = std::uint64_t;  // a register, or an address in the traced program

// Ends the handling of a system call, which then fails with this errno.
struct CallFails : std::exception {
  explicit CallFails(int code) : error(code) {}
  int error;
};

// A stretch of the program's memory, laid out as an iovec.
struct Span {
  Word address = 0;
  Word size = 0;
};

inline Word size_of(const std::vector<Span>& spans) {
  Word size = 0;
  for (const Span& span : spans) size += span.size;
  return size;
}

// One thread under ptrace, while it is stopped. A bad address throws CallFails.
class Tracee {
 public:
  explicit Tracee(pid_t id) : tid(id) {}

  void load_registers();
  void store_registers() const;
  long request(__ptrace_request what, Word data = 0, Word address = 0) const;

  long call() const { return static_cast<long>(registers.orig_rax); }
  Word arg(int place) const;
  int int_arg(int place) const { return static_cast<int>(arg(place)); }
  void set_arg(int place, Word value);
  // Skips the call at which it is stopped, or replaces the result of one that it has made.
  void set_result(long result);

  // Has it make a call of ours, at the address of a `syscall` instruction. `registers` stays as it
  // was, and must be stored before the thread goes on.
  long inject(Word instruction, long number, const std::array<Word, 6>& args = {}) const;

  void read_into(Word address, void* to, std::size_t size) const;
  void write_from(Word address, const void* from, std::size_t size) const;
  template <class Plain>
  Plain read(Word address) const {
    Plain value{};
    read_into(address, &value, sizeof value);
    return value;
  }
  template <class Plain>
  std::vector<Plain> read_array(Word address, std::size_t count) const {
    std::vector<Plain> values(count);
    read_into(address, values.data(), count * sizeof(Plain));
    return values;
  }
  template <class Plain>
  void write(Word address, const Plain& value) const {
    write_from(address, &value, sizeof value);
  }
  template <class Plain>
  void write_unless_null(Word address, const Plain& value) const {
    if (address != 0) write(address, value);
  }
  // Up to its zero byte.
  std::string read_text(Word address) const;
  std::vector<Span> read_spans(Word address, Word count) const;
  std::string gather(const std::vector<Span>& spans) const;
  // Returns how much of the data had room.
  std::size_t scatter(const std::vector<Span>& spans, std::string_view data) const;

  pid_t tid;
  user_regs_struct registers{};
};

}  // namespace hearsay::sandbox
