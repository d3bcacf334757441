#include "harness/sandbox/own_traps.hpp"

#include <csignal>

#include <pthread.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>
#ifdef __x86_64__
#include <asm/prctl.h>
#endif

namespace hearsay::sandbox {
namespace {

bool are_traps_allowed = false;
thread_local volatile std::sig_atomic_t has_traps = 0;
struct sigaction earlier_action{};

void set_traps(bool traps) {
  has_traps = traps ? 1 : 0;
  prctl(PR_SET_TSC, traps ? PR_TSC_SIGSEGV : PR_TSC_ENABLE);
#ifdef __x86_64__
  syscall(SYS_arch_prctl, ARCH_SET_CPUID, traps ? 0 : 1);
#endif
}

// The instruction runs again on return. A real fault then meets the earlier handler.
void on_segmentation_fault(int signal, siginfo_t* info, void* /*context*/) {
  // A new thread inherits the traps and not `has_traps`, so ask the kernel.
  int mode = 0;
  prctl(PR_GET_TSC, &mode);
  if (info->si_code == SI_KERNEL && mode == PR_TSC_SIGSEGV) return set_traps(false);
  sigaction(signal, &earlier_action, nullptr);
  if (info->si_code <= 0) raise(signal);  // it was sent, and so does not come again
}

}  // namespace

void allow_own_traps() {
  struct sigaction action{};
  action.sa_sigaction = on_segmentation_fault;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  are_traps_allowed = sigaction(SIGSEGV, &action, &earlier_action) == 0 &&
                      pthread_atfork(end_own_traps, nullptr, nullptr) == 0;
}

void begin_own_traps() {
  if (are_traps_allowed && has_traps == 0) set_traps(true);
}

void end_own_traps() {
  if (has_traps != 0) set_traps(false);
}

}  // namespace hearsay::sandbox
