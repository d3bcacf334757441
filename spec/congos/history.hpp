#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "spec/congos/reader.hpp"
#include "spec/congos/setting.hpp"
#include "spec/liveness.hpp"

namespace hearsay::congos::pipeline {

struct FragmentHistory {
  Bytes share;  // as it was first sent; a copy with another is no copy
  // Who got it: from Proxy or GroupGossip in the time of Lemma 6; from GroupDistribution at a
  // member of its group; and so in the time of Lemma 7.
  ProcessSet spread_in_time;
  ProcessSet distributed;
  ProcessSet distributed_in_time;
};

// What the events show of one rumor that CONGOS must split.
struct RumorHistory {
  ProcessId source = 0;
  Round injected = 0;
  Round due = 0;
  Round dline = 0;
  Bytes data;
  ProcessSet to;  // without the source
  // The destinations of all rumors of its block and dline, among which GroupDistribution samples.
  std::shared_ptr<const ProcessSet> candidates;

  std::vector<std::vector<FragmentHistory>> fragments;  // by partition, then by group
  ProcessSet reassembled;  // who delivered it while it had all fragments of a partition
  struct WholeCopy {
    Round round = 0;
    ProcessId from = 0;
    ProcessId to = 0;
  };
  std::optional<WholeCopy> sent_whole;  // the first

  // The paper's t + blocks dline/4 - (t mod dline/4).
  Round after_blocks(Round blocks) const {
    return injected + blocks * (dline / 4) - injected % (dline / 4);
  }
  // Whether a share of each group was sent, and their XOR is something else than the data.
  bool has_false_shares(std::size_t partition) const;
};

// Follows each rumor until it is due, and then hands it over with those who stayed up meanwhile.
class RumorTracker {
 public:
  using Due = std::function<void(const RumorHistory&, const ProcessSet& survivors)>;

  // The setting must outlive it.
  RumorTracker(const Setting& setting, Due due)
      : setting_(setting), due_(std::move(due)), liveness_(setting.n) {}

  void on_round(const RoundEvents& events);
  void close_through(Round round);

 private:
  using Id = std::pair<std::int64_t, Round>;  // the source and the round
  struct Known {
    FragmentHistory* fragment = nullptr;  // null for what is no fragment of an open rumor
    const ProcessSet* group = nullptr;
    // Whether this round is within the time of Lemma 6, and of Lemma 7.
    bool spreads_in_time = false;
    bool distributes_in_time = false;
  };

  void open(const Injection& injection, Round round);
  // Messages in a row, of one sender and with one body.
  void note(std::span<const Message> alike, Round round);
  void note(const Delivery& delivery);
  Known identify(const SentFragment& sent, Round round);

  const Setting& setting_;
  Due due_;
  Liveness liveness_;
  std::map<Id, RumorHistory> open_;
  std::map<Bytes, RumorHistory*> by_data_;
  std::multimap<Round, Id> by_due_;
  std::map<Round, std::pair<Round, std::shared_ptr<ProcessSet>>> latest_block_;  // by dline
  Reader reader_;
  std::vector<Known> known_;  // beside the reader's fragments
};

}  // namespace hearsay::congos::pipeline
