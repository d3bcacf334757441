#pragma once

#include <sys/types.h>

namespace hearsay::sandbox {

// While any lives, the calling thread and the processes that it starts keep to one core. They only
// ever take turns, and a turn costs less than half as much when it wakes no other core.
class CorePin {
 public:
  CorePin();
  CorePin(const CorePin&) = delete;
  CorePin& operator=(const CorePin&) = delete;
  ~CorePin();

  // For a process that was started under an earlier pin.
  static void bring(pid_t process);
};

}  // namespace hearsay::sandbox
