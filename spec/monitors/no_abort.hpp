// No abort: no node throws or exits. Each start and each restart is one obligation.
#pragma once

#include "spec/moments.hpp"
#include "spec/monitor.hpp"

namespace hearsay {

class NoAbortMonitor final : public Monitor {
 public:
  explicit NoAbortMonitor(ProcessId n) { finding_.checked = n; }
  NoAbortMonitor(ProcessId n, Moments moments) : moments_(moments) { finding_.checked = n; }

  void on_round(const RoundEvents& events) override;
  Finding finish(Round /*last*/) override { return finding_; }

 private:
  Moments moments_;
  Finding finding_;
};

}  // namespace hearsay
