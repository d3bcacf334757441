#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "harness/engine/address_table.hpp"
#include "harness/engine/adversary.hpp"
#include "harness/engine/message_queue.hpp"
#include "spec/monitor.hpp"
#include "spec/network.hpp"
#include "spec/node.hpp"

namespace hearsay {

// Plays the rounds of the model, for any protocol. Only nodes with something to do are stepped,
// and a round in which there is none costs nothing.
class Engine {
 public:
  // `data_bytes` is the length of data drawn from the seed. The network may be null.
  Engine(const Header& header, NodeFactory nodes, std::shared_ptr<const Network> network,
         std::size_t data_bytes);

  // The next round in which a message travels or a node wakes, or `never`.
  Round next_busy_round();

  // Plays a round that is not after the next busy one. The events are valid until the next call.
  // Throws NodeMisbehaved.
  const RoundEvents& play(Round round, Adversary& adversary);

  // The adversary's moves so far. It ends with the last round begun.
  const Scenario& scenario() const { return scenario_; }
  void forget_moves() { scenario_.moves.clear(); }
  const Stats& marks() const { return marks_; }
  // Steps and messages so far.
  std::uint64_t work() const { return work_; }

 private:
  struct Process {
    std::unique_ptr<Node> node;     // null until its first step
    std::uint32_t inbox_start = 0;  // in inboxes_
    std::uint32_t inbox_size = 0;
    Round wake = never;
    std::int64_t clock_error_ms = 0;
    bool steps = false;  // in the round being played
  };
  using Alarm = std::pair<Round, ProcessId>;

  void release_held_back();
  void apply_faults();
  void call_those_awake();
  void carry_messages();
  void choose_who_steps();
  void fill_inboxes();
  void step_nodes();
  void take_output(ProcessId id);
  Input input_of(ProcessId id) const;
  void call(ProcessId id);
  void set_wake(ProcessId id, Round round);
  template <class Action>
  void guarded(ProcessId id, const Action& action);

  NodeFactory nodes_;
  std::shared_ptr<const Network> network_;
  std::size_t data_bytes_;
  Scenario scenario_;
  Liveness liveness_;
  std::optional<AddressTable> addresses_;  // if the network gives addresses
  std::vector<Process> processes_;
  // An alarm whose round is no longer its process's wake is stale.
  std::priority_queue<Alarm, std::vector<Alarm>, std::greater<>> alarms_;
  std::vector<ProcessId> awake_;  // in place of their alarms for the very next round
  std::vector<ProcessId> stepping_;
  std::vector<Received> inboxes_;  // of all who step, one after the other
  std::vector<Message> outboxes_;
  // By the protocol's own network, until the round in which they travel.
  std::map<Round, std::vector<Message>> held_back_;
  MessageQueue queue_;
  RoundEvents events_;
  Output output_;
  Stats marks_;
  std::uint64_t work_ = 0;
};

}  // namespace hearsay
