// An outsider of a rumor is any process but its source and its destinations.
//
// Confidentiality: no outsider delivers a rumor or holds a part of it, and no coalition of
// outsiders holds pieces whose XOR, or whose sum over GF(256), is its data, or the XOR of two
// rumors' data.
//
// Strong confidentiality: no outsider is even sent a piece of a minimal set whose XOR is the data.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "spec/hash_index.hpp"
#include "spec/monitor.hpp"
#include "spec/secrecy/collector.hpp"
#include "spec/secrecy/ledger.hpp"
#include "spec/secrecy/relations.hpp"
#include "spec/secrecy/span.hpp"

namespace hearsay {

// Pieces of this many bytes are kept even before a rumor that short is injected.
constexpr std::size_t short_piece_bytes = 16;

// What passes between the monitor and a driver that can play the run again.
struct SecrecyReplay {
  // Set by the driver.
  const secrecy::Ledger* with_other_data = nullptr;  // the same run, if it was played so too
  bool tries_bit_planes = true;

  // Set by the monitor, of its doubt.
  bool is_unreadable = false;     // it is only that it cannot read how the bodies carry a rumor
  bool wants_other_data = false;  // it may go, once the pieces that need no reason are known
};

struct SecrecyOptions {
  bool strong = false;
  std::uint32_t coalition = 1;  // the most outsiders who pool what they hold
  // The length of the run's shortest data, where it is known beforehand and under 16 bytes.
  std::size_t least_piece_bytes = short_piece_bytes;
  SecrecyReplay* replay = nullptr;  // null where there is only the trace
  bool forbids_digests = false;     // which no one trace can rule out
};

// All that one run can show of secrecy. harness/secrecy adds what only more runs can. The run only
// fills a ledger of distinct pieces. The linear algebra of spec/secrecy is done at the end.
class SecrecyMonitor final : public Monitor {
 public:
  SecrecyMonitor(ProcessId n, const SecrecyOptions& options);
  SecrecyMonitor(const SecrecyMonitor&) = delete;
  SecrecyMonitor& operator=(const SecrecyMonitor&) = delete;

  void on_round(const RoundEvents& events) override;
  Finding finish(Round last) override;

 private:
  void on_crash(ProcessId node, Round round);
  void on_injection(const Injection& injection, Round round);
  void on_delivery(const Delivery& delivery, Round round);
  std::optional<secrecy::RumorIndex> rumor_with(const Bytes& data) const;
  void find_plain_text_of(std::size_t length, secrecy::Work& work);
  void judge_length(std::size_t length, secrecy::Work& work);
  void list_untested();
  bool has_too_many_windows(std::size_t length) const;
  void judge_readability(const secrecy::Inquiry& inquiry,
                         const std::vector<secrecy::Component>& components);

  SecrecyOptions options_;
  secrecy::Ledger ledger_;
  secrecy::Collector collector_;
  HashIndex by_data_;  // of the secrets
  std::unordered_map<ProcessId, std::vector<secrecy::RumorIndex>> since_last_crash_;
  std::vector<std::uint32_t> insider_of_;  // how many rumors, by process
  std::optional<std::size_t> shortest_data_;
  std::uint64_t unread_bytes_ = 0;
  bool outsiders_get_messages_ = false;
  bool has_skipped_windows_ = false;
  Finding finding_;
};

}  // namespace hearsay
