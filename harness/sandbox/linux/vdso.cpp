#include "harness/sandbox/linux/vdso.hpp"

#include <array>
#include <bit>
#include <cstring>
#include <utility>
#include <vector>

#include <dlfcn.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include "harness/sandbox/host.hpp"

// Never run here: it is copied to `code_page`. Each entry has 64 bytes, in the order of `entries`.
asm(R"(
  .pushsection .rodata
  .balign 64
  .globl hearsay_vdso, hearsay_vdso_end
  .hidden hearsay_vdso, hearsay_vdso_end
hearsay_vdso:
.Lhearsay_code:
  .set .Lmonotonic, .Lhearsay_code + 0x1000
  .set .Lwall, .Lmonotonic + 8
  .set .Lreads, .Lmonotonic + 16
  .set .Lwall_flag, .Lmonotonic + 24

  # clock_gettime(clock, timespec)
  mov $228, %r8d
  mov .Lmonotonic(%rip), %rax
  test %edi, %edi
  jz 1f
  cmp $5, %edi
  je 1f
  cmp $11, %edi
  jne 2f
1:movb $1, .Lwall_flag(%rip)
  mov .Lwall(%rip), %rax
2:mov %rsi, %r9
  mov $1, %r10d
  jmp .Lanswer

  .org .Lhearsay_code + 64  # gettimeofday(timeval, timezone)
  mov $96, %r8d
  movb $1, .Lwall_flag(%rip)
  mov .Lwall(%rip), %rax
  mov %rdi, %r9
  mov $1000, %r10d
  test %rsi, %rsi
  jz .Lanswer
  movq $0, (%rsi)
  jmp .Lanswer

  .org .Lhearsay_code + 128  # time(seconds)
  mov $201, %r8d
  cmpq $999, .Lreads(%rip)
  jae .Lask
  incq .Lreads(%rip)
  mov .Lwall(%rip), %rax
  xor %edx, %edx
  mov $1000000000, %ecx
  div %rcx
  test %rdi, %rdi
  jz 1f
  mov %rax, (%rdi)
1:ret

  .org .Lhearsay_code + 192  # getcpu
  mov $309, %r8d
  jmp .Lask

  .org .Lhearsay_code + 256  # clock_getres
  mov $229, %r8d
  jmp .Lask

  .org .Lhearsay_code + 320  # getrandom, which callers then ask of the kernel
  mov $-38, %rax
  ret

.Lanswer:  # rax: the time; r9: where to; r10: nanoseconds in a unit of the fraction; r8: the call
  cmpq $999, .Lreads(%rip)
  jae .Lask
  test %r9, %r9
  jz .Lask
  incq .Lreads(%rip)
  add .Lreads(%rip), %rax
  xor %edx, %edx
  mov $1000000000, %ecx
  div %rcx
  mov %rax, (%r9)
  mov %rdx, %rax
  xor %edx, %edx
  div %r10
  mov %rax, 8(%r9)
  xor %eax, %eax
  ret
.Lask:
  mov %r8d, %eax
  syscall
  ret
hearsay_vdso_end:
  .popsection
)");
extern "C" const char hearsay_vdso;
extern "C" const char hearsay_vdso_end;

namespace hearsay::sandbox {
namespace {

constexpr std::array entries{"__vdso_clock_gettime", "__vdso_gettimeofday", "__vdso_time",
                             "__vdso_getcpu",        "__vdso_clock_getres", "__vdso_getrandom"};
constexpr Word entry_size = 64;

// Every process has the same vDSO, so hearsay's own tells where things are in it.
struct VdsoLayout {
  std::array<Word, entries.size()> offsets{};  // 0 where the kernel has no such entry
  Word syscall_offset = 0;
};

VdsoLayout own_vdso_layout() {
  VdsoLayout layout;
  const Word base = getauxval(AT_SYSINFO_EHDR);
  void* library = dlopen("linux-vdso.so.1", RTLD_LAZY | RTLD_NOLOAD);
  if (library == nullptr) throw Unrepeatable("cannot be given a clock: this Linux has no vDSO");
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (const void* entry = dlsym(library, entries.at(i))) {
      layout.offsets.at(i) = std::bit_cast<Word>(entry) - base;
    }
  }
  // Where a clock is not one that it knows, the vDSO makes a system call.
  const std::string_view image(std::bit_cast<const char*>(base), 0x2000);
  layout.syscall_offset = image.find("\x0f\x05", 0x600);
  return layout;
}

void write_jump(const Tracee& thread, Word from, Word to) {
  constexpr Word jump_size = 5;
  Word code = 0;
  thread.request(PTRACE_PEEKTEXT, std::bit_cast<Word>(&code), from);
  const Word distance = static_cast<std::uint32_t>(to - from - jump_size);
  code = (code >> 8 * jump_size << 8 * jump_size) | distance << 8U | 0xe9U;
  if (thread.request(PTRACE_POKETEXT, code, from) != 0) {
    throw Unrepeatable("cannot be given a clock: its vDSO cannot be changed");
  }
}

}  // namespace

Word replace_vdso(const Tracee& thread, Word vdso) {
  static const VdsoLayout layout = own_vdso_layout();
  const Word instruction = vdso + layout.syscall_offset;
  const long mapped = thread.inject(
      instruction, SYS_mmap,
      {code_page, scratch_area + scratch_size - code_page, PROT_READ | PROT_WRITE | PROT_EXEC,
       MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, ~Word{0}});
  if (std::cmp_not_equal(mapped, code_page) || code_page - vdso > INT32_MAX) {
    throw Unrepeatable("cannot be given a clock: its memory is not laid out as usual");
  }
  thread.write_from(code_page, &hearsay_vdso,
                    std::bit_cast<Word>(&hearsay_vdso_end) - std::bit_cast<Word>(&hearsay_vdso));
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Word offset = layout.offsets.at(i);
    if (offset != 0) write_jump(thread, vdso + offset, code_page + i * entry_size);
  }
  return instruction;
}

}  // namespace hearsay::sandbox
