#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "spec/address.hpp"
#include "spec/body.hpp"
#include "spec/model.hpp"
#include "spec/random.hpp"
#include "spec/value.hpp"

namespace hearsay {

struct Received {
  ProcessId from;
  BodyPtr body;
};

struct Outgoing {
  ProcessId to;
  BodyPtr body;
};

// A message to an address, whose sender stays hidden. In an inbox, `address` is a return address
// that the network made for this one message, and that is good for this one step.
struct Letter {
  Address address;
  BodyPtr body;
};

// What a network that gives addresses tells a node in each step.
struct PostIn {
  Address offer{};            // a new address, which the node may lease
  std::vector<Letter> inbox;  // by return address
  Contacts online;            // those of its links that lead to a process that is up
};

struct PostOut {
  std::optional<Round> lease;  // takes the offer, up to but not including this round
  std::vector<Letter> outbox;
  std::optional<Contacts> links;  // in place of those that it named before
};

struct Input {
  Round round = 0;
  std::span<const Received> inbox;  // by sender, then in the order sent
  const Rumor* inject = nullptr;
  const Value* cue = nullptr;
  bool resumed = false;             // this is its first step after a pause
  const PostIn* post = nullptr;     // null unless the network gives addresses
  std::int64_t clock_error_ms = 0;  // the sum of its wall clock's jumps so far
};

struct Output {
  std::vector<Outgoing> outbox;  // travels in the next round
  std::vector<Bytes> deliver;
  std::vector<Value> observe;  // what a monitor needs to know of the node's state
  // String literals that name paths which ran. They are counted, so that a hollow pass shows.
  std::vector<std::string_view> marks;
  // No step is needed before this round, or `never`, unless a message or a rumor comes.
  Round wake = 0;
  PostOut post;
};

// One process between a start and a crash, as a deterministic state machine.
class Node {
 public:
  virtual ~Node() = default;

  // `output` starts empty. An exception violates no-abort.
  virtual void step(const Input& input, Output& output) = 0;

  // Called on every node that steps in a round, before any of them does, so that nodes which live
  // in other programs can work at the same time.
  virtual void prepare(const Input& /*input*/) {}

  // Null if the node cannot be copied.
  virtual std::unique_ptr<Node> clone() const { return nullptr; }

  // For people to read. No monitor sees it.
  virtual Value state() const { return {}; }
};

// What a node knows when it starts, or restarts.
struct NodeStart {
  ProcessId id = 0;
  ProcessId n = 0;
  Seed seed{};
  Value config;  // what only this process knows, such as its role or its friends
};

using NodeFactory = std::function<std::unique_ptr<Node>(const NodeStart&)>;

// The node broke the rules of the harness, not a property, so the run has no verdict.
class NodeMisbehaved : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace hearsay
