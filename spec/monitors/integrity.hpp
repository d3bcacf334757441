// Integrity: if q delivers data in round t, then a rumor with that data was injected by round t, q
// is one of its destinations, and q has not delivered it since its last restart. It may be late.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spec/hash_index.hpp"
#include "spec/liveness.hpp"
#include "spec/monitor.hpp"

namespace hearsay {

class IntegrityMonitor final : public Monitor {
 public:
  explicit IntegrityMonitor(ProcessId n) : liveness_(n) {}

  void on_round(const RoundEvents& events) override;
  Finding finish(Round /*last*/) override { return finding_; }

 private:
  struct Destination {
    ProcessId process;
    std::optional<Round> last_delivered;
  };

  std::optional<std::string> objection(const Delivery& delivery, Round round);

  Liveness liveness_;
  FlatMap<Bytes, std::vector<Destination>, BytesHash> rumors_;
  Finding finding_;
};

}  // namespace hearsay
