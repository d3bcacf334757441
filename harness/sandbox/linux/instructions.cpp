// The instructions that would tell a program the real time, or give it real randomness.
#include <map>
#include <mutex>

#include <cpuid.h>

#include "harness/sandbox/linux/calls.hpp"

namespace hearsay::sandbox {
namespace {

using CpuidAnswer = std::array<unsigned, 4>;

// As the processor answers, without RDRAND, RDSEED, RDPID, transactions and the number of the core.
CpuidAnswer cpuid_answer(unsigned leaf, unsigned part) {
  static std::mutex mutex;
  static std::map<std::pair<unsigned, unsigned>, CpuidAnswer> known;
  const std::scoped_lock lock(mutex);
  const bool has_parts = leaf == 4 || (leaf >= 7 && leaf < 0x8000'0000) || leaf == 0x8000'001d;
  const auto [entry, is_new] = known.try_emplace({leaf, has_parts ? part : 0});
  if (!is_new) return entry->second;
  auto& [a, b, c, d] = entry->second;
  __cpuid_count(leaf, entry->first.second, a, b, c, d);
  if (leaf == 1) {
    b &= 0x00ff'ffffU;
    c &= ~unsigned{bit_RDRND};
  } else if (leaf == 7 && part == 0) {
    b &= ~unsigned{bit_RDSEED | bit_RTM | bit_HLE};
    c &= ~unsigned{bit_RDPID};
  } else if (leaf == 0xb || leaf == 0x1f) {
    d = 0;
  }
  return entry->second;
}

}  // namespace

bool emulate_instruction(Machine& machine, Thread& thread) {
  user_regs_struct& registers = thread.registers;
  std::array<char, 3> bytes{};
  try {
    thread.read_into(registers.rip, bytes.data(), bytes.size());
  } catch (const CallFails&) {
    return false;
  }
  const std::string_view code(bytes.data(), bytes.size());
  const bool is_rdtscp = code == "\x0f\x01\xf9";
  if (code.starts_with("\x0f\xa2")) {
    const auto [a, b, c, d] =
        cpuid_answer(static_cast<unsigned>(registers.rax), static_cast<unsigned>(registers.rcx));
    std::tie(registers.rax, registers.rbx, registers.rcx, registers.rdx) = std::tie(a, b, c, d);
  } else if (is_rdtscp || code.starts_with("\x0f\x31")) {
    // A counter of 1 GHz. It moves at each read, and a program that reads it often is waiting.
    constexpr Word reads_of_a_wait = 64;
    if (++thread.process->counter_reads % reads_of_a_wait == 0) machine.note_futile();
    const Word ticks = machine.monotonic_clock().count() + thread.process->counter_reads;
    registers.rax = ticks & UINT32_MAX;
    registers.rdx = ticks >> 32U;
    if (is_rdtscp) registers.rcx = 0;
  } else {
    return false;
  }
  registers.rip += is_rdtscp ? 3 : 2;
  thread.store_registers();
  return true;
}

}  // namespace hearsay::sandbox
