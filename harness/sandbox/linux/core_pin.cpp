#include "harness/sandbox/linux/core_pin.hpp"

#include <algorithm>
#include <array>
#include <mutex>

#include <sched.h>

#include "harness/sandbox/own_traps.hpp"

namespace hearsay::sandbox {
namespace {

std::mutex cores_mutex;
std::array<int, CPU_SETSIZE> threads_on_core;

thread_local int pins = 0;
thread_local int pinned_core = 0;
thread_local cpu_set_t allowed_cores;

}  // namespace

CorePin::CorePin() {
  if (pins++ > 0) return;
  sched_getaffinity(0, sizeof allowed_cores, &allowed_cores);
  const std::scoped_lock lock(cores_mutex);
  // The kernel has put this thread where other programs leave room, so stay there if it is free.
  pinned_core = std::clamp(sched_getcpu(), 0, CPU_SETSIZE - 1);
  for (int core = 0; core < CPU_SETSIZE; ++core) {
    if (CPU_ISSET(core, &allowed_cores) &&
        threads_on_core.at(core) < threads_on_core.at(pinned_core)) {
      pinned_core = core;
    }
  }
  ++threads_on_core.at(pinned_core);
  bring(0);
}

CorePin::~CorePin() {
  if (--pins > 0) return;
  end_own_traps();
  sched_setaffinity(0, sizeof allowed_cores, &allowed_cores);
  const std::scoped_lock lock(cores_mutex);
  --threads_on_core[pinned_core];
}

void CorePin::bring(pid_t process) {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(pinned_core, &one);
  sched_setaffinity(process, sizeof one, &one);
}

}  // namespace hearsay::sandbox
