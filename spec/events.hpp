#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spec/address.hpp"
#include "spec/body.hpp"
#include "spec/model.hpp"
#include "spec/value.hpp"

namespace hearsay {

// The messages of one round to or from one peer.
struct Link {
  ProcessId peer = 0;
  std::optional<std::uint32_t> only;  // that one message, counted from 0; otherwise all

  auto operator<=>(const Link&) const = default;
};
using Links = std::vector<Link>;  // ascending

// Whether the links name the message to or from `peer` at this position.
inline bool is_named(const Links& links, ProcessId peer, std::uint32_t position) {
  return std::ranges::binary_search(links, Link{peer, std::nullopt}) ||
         std::ranges::binary_search(links, Link{peer, position});
}

struct Crash {
  ProcessId node = 0;
  Links reach;
  bool operator==(const Crash&) const = default;
};

struct Restart {
  ProcessId node = 0;
  Links hear;
  bool operator==(const Restart&) const = default;
};

// The process goes offline with its state kept: it takes no step and receives nothing. What it sent
// in the round before still travels.
struct Pause {
  ProcessId node = 0;
  bool operator==(const Pause&) const = default;
};

struct Resume {
  ProcessId node = 0;
  bool operator==(const Resume&) const = default;
};

// What the network does to the messages of this round from `node` that `to` names.
struct LinkFault {
  enum class Kind : std::uint8_t {
    drop,       // they get lost
    delay,      // they travel `rounds` rounds later, and not now
    duplicate,  // they travel now, and again `rounds` rounds later
    cut,        // for `rounds` rounds, all that any of `from` sends to any of `to` gets lost
    // No fault of a link, but the released Move has no other place for it. The wall clock of
    // `node` jumps by `ms`.
    clock,
  };

  ProcessId node = 0;
  Links to;
  Kind kind = Kind::drop;
  std::uint32_t rounds = 0;
  std::vector<ProcessId> from;  // of a cut: ascending, with `node` first
  std::int64_t ms = 0;

  bool operator==(const LinkFault&) const = default;
};
using Drop = LinkFault;  // where it is of that kind

// As a trace has it.
constexpr std::string_view name_of(LinkFault::Kind kind) {
  constexpr std::array names{"drop", "delay", "duplicate", "cut", "clock"};
  return names.at(static_cast<std::size_t>(kind));
}

// The `input` event: what a process is told from outside, in its protocol's own terms.
struct Cue {
  ProcessId node = 0;
  Value value;
  bool operator==(const Cue&) const = default;
};

struct Injection {
  ProcessId node = 0;
  Rumor rumor;
  bool operator==(const Injection&) const = default;
};

struct Message {
  ProcessId from = 0;
  ProcessId to = 0;
  BodyPtr body;
  bool lost = false;
  // Only a letter has these: the address that it was sent to, and what its recipient sees in place
  // of `from`. If nobody is behind `via`, it is lost and `to` is the sender.
  Address via = Address::none;
  Address reply_to = Address::none;
  // A message that is delayed counts as lost in its own round, and a copy travels later.
  bool is_delayed = false;
  std::uint32_t late_by = 0;  // of such a copy, or a duplicate: the rounds since its own

  bool is_letter() const { return via != Address::none; }
  bool counts() const { return (from != to || is_letter()) && late_by == 0; }
};

// Letters that are sent to the address reach the process, from this round to the one before
// `until`.
struct Lease {
  ProcessId node = 0;
  Address address = Address::none;
  Round until = never;

  bool operator==(const Lease&) const = default;
};

struct Delivery {
  ProcessId node = 0;
  Bytes data;
};

struct Observation {
  ProcessId node = 0;
  Value value;
};

struct Abort {
  ProcessId node = 0;
  std::string text;
};

// All that happened in one round, in the order in which it happens. Each list is sorted by node,
// and the messages by sender, then in the order sent.
struct RoundEvents {
  Round round = 0;
  std::vector<Crash> crashes;
  std::vector<Restart> restarts;
  std::vector<Pause> pauses;
  std::vector<Resume> resumes;
  std::vector<Drop> drops;
  std::vector<Injection> injections;
  std::vector<Cue> cues;
  std::vector<Message> messages;
  std::vector<Delivery> deliveries;
  std::vector<Observation> observations;
  std::vector<Abort> aborts;
  std::vector<Lease> leases;
  std::vector<LinkFault> link_faults;  // other than drops, which they follow: by kind, then by node

  void start(Round next) {
    round = next;
    crashes.clear();
    restarts.clear();
    pauses.clear();
    resumes.clear();
    drops.clear();
    injections.clear();
    cues.clear();
    messages.clear();
    deliveries.clear();
    observations.clear();
    aborts.clear();
    leases.clear();
    link_faults.clear();
  }
};

// In one of a round's lists that has at most one event for each node. Null if it has none.
template <class Event>
const Event* event_at(const std::vector<Event>& events, ProcessId node) {
  const auto found = std::ranges::lower_bound(events, node, {}, &Event::node);
  return found != events.end() && found->node == node ? &*found : nullptr;
}

class Observer {
 public:
  virtual ~Observer() = default;

  // Rounds come in order. Those in which nothing happened may be left out.
  virtual void on_round(const RoundEvents& events) = 0;
};

}  // namespace hearsay
