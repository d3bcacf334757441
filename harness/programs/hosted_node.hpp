#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "harness/sandbox/host.hpp"
#include "harness/search/system.hpp"
#include "spec/broadcast/workload.hpp"

namespace hearsay {

// What the nodes of one play on the virtual clock share.
struct HostedRun {
  Header header;
  broadcast::Pace pace;
  std::chrono::duration<double> timeout{10};
  std::int64_t start_spread_ms = 0;  // a first start comes at a random time up to this
  bool has_network = false;
  std::shared_ptr<ProgramContext> context;
  std::vector<std::shared_ptr<sandbox::Disk>> disks;  // by process; null before its first start
};

// A node that is a program on the virtual clock. A round is a slice of simulated time: what arrives
// in it is there as it begins, and what the program sends in it travels in the next.
class HostedNode : public Node {
 public:
  HostedNode(std::shared_ptr<HostedRun> run, const NodeStart& start);
  void step(const Input& input, Output& output) final;

 protected:
  // Hands over what has come, and starts what is due.
  virtual void begin_round(const Input& input, Output& output) = 0;
  // Takes what it has written while its threads all wait. Returns whether it was given more to do.
  virtual bool serve(Round round, Output& output) = 0;
  // Returns the next round in which it has something to do besides the program's timers.
  virtual Round end_round(Round round, Output& output) = 0;

  sandbox::Host& host() { return *host_; }
  const HostedRun& run() const { return *run_; }
  ProcessId id() const { return start_.id; }
  bool is_a_restart() const { return is_a_restart_; }
  // When the program starts, which may be after the first step.
  Round started_in() const { return started_in_; }
  Round rounds_in(std::int64_t ms) const { return run_->pace.rounds_in(ms); }
  Round timeout_rounds() const;

  // Two plays of a run must have the same of these in each step.
  void note_deed(std::string_view deed);
  // Empties `text`.
  void take_log(Round round, std::string& text);
  // The fault, then the end of the log.
  std::string with_last_words(std::string_view fault) const;
  [[noreturn]] void misbehave(std::string_view fault) const;

 private:
  void make_host(Round round);
  void play_round(const Input& input, Output& output);

  std::shared_ptr<HostedRun> run_;
  NodeStart start_;
  bool is_a_restart_;
  Round started_in_ = 0;
  std::unique_ptr<sandbox::Host> host_;
  std::string log_;
  std::size_t digest_ = 0;
};

// Gives the system such nodes. `make_factory` is called anew for each play.
System with_hosted_nodes(
    System system, HostedRun run,
    std::function<NodeFactory(const std::shared_ptr<HostedRun>&)> make_factory);

}  // namespace hearsay
