#pragma once

#include <string>

#include "harness/engine/header.hpp"
#include "harness/sandbox/packet.hpp"
#include "spec/events.hpp"

namespace hearsay {

// The packets of a run of servers, as a capture for Wireshark or tcpdump. It has those that arrive,
// each at its simulated time from 0.
class PcapWriter final : public Observer {
 public:
  explicit PcapWriter(const Header& header);

  void on_round(const RoundEvents& events) override;
  const std::string& capture() const { return capture_; }
  std::size_t packets() const { return packets_; }

 private:
  std::int64_t round_ms_;
  std::string capture_;
  std::size_t packets_ = 0;
};

}  // namespace hearsay
