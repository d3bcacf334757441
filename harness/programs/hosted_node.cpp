#include "harness/programs/hosted_node.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "harness/programs/last_words.hpp"

namespace hearsay {
namespace {

using std::chrono::milliseconds;

constexpr std::chrono::sys_days first_day = std::chrono::January / 1 / 2025;
constexpr std::int64_t longest_run_ms = std::int64_t{365} * 24 * 3'600'000;

}  // namespace

HostedNode::HostedNode(std::shared_ptr<HostedRun> run, const NodeStart& start)
    : run_(std::move(run)), start_(start), is_a_restart_(run_->disks[start.id] != nullptr) {}

void HostedNode::make_host(Round round) {
  const ProcessId peers = run_->has_network ? start_.n : 0;
  std::shared_ptr<sandbox::Disk>& disk = run_->disks[id()];
  if (!disk) disk = std::make_shared<sandbox::Disk>(peers);
  // Runs begin at different times of day. Clocks differ by microseconds, as a program that seeds
  // itself from the time needs.
  const std::uint64_t seed = run_->header.seed;
  const sandbox::Time wall_clock =
      first_day.time_since_epoch() +
      milliseconds(Random(derive_seed("time of day", {seed})).word() % 86'400'000) +
      std::chrono::microseconds(3 * id());
  // Nodes that start together would have their timers in step for ever.
  const std::uint64_t spread = is_a_restart_ ? 0 : rounds_in(run_->start_spread_ms);
  started_in_ =
      round + static_cast<Round>(
                  Random(derive_seed("start", {Random(start_.seed).word()})).below(spread + 1));
  host_ = sandbox::make_host({.id = id(),
                              .peers = peers,
                              .name = run_->has_network ? fmt::format("n{}", id()) : "localhost",
                              .seed = start_.seed,
                              .start = milliseconds(run_->pace.ms_in(started_in_)),
                              .wall_clock = wall_clock,
                              .disk = disk,
                              .patience = run_->timeout,
                              .may_use_snapshot = !run_->context->fresh});
}

void HostedNode::play_round(const Input& input, Output& output) {
  const milliseconds slice(run_->pace.round_ms);
  const sandbox::Time end = slice * (input.round + 1);
  if (!host_) make_host(input.round);
  host_->advance_to(end - slice);
  host_->set_clock_error(milliseconds(input.clock_error_ms));
  begin_round(input, output);
  sandbox::Time next{};
  while (next < end) {
    host_->advance_to(next);
    host_->run(end);
    if (!serve(input.round, output)) next = host_->next_event();
  }
  output.wake =
      std::min(end_round(input.round, output), next == sandbox::no_time ? never : next / slice);
}

void HostedNode::step(const Input& input, Output& output) {
  if (input.round > longest_run_ms / run_->pace.round_ms)
    misbehave("is run past the limit of a simulated year");
  try {
    play_round(input, output);
  } catch (const sandbox::Unrepeatable& error) {
    misbehave(error.what());
  }
  ProgramContext& context = *run_->context;
  context.work += host_->take_work();
  if (digest_ != 0) context.deeds.push_back({input.round, id(), std::exchange(digest_, 0)});
}

Round HostedNode::timeout_rounds() const {
  return rounds_in(std::llround(run_->timeout.count() * 1000));
}

void HostedNode::note_deed(std::string_view deed) {
  if (!deed.empty()) digest_ = 31 * digest_ + std::hash<std::string_view>()(deed);
}

void HostedNode::take_log(Round round, std::string& text) {
  if (text.empty()) return;
  keep_log(log_, text);
  std::vector<Log>& logs = run_->context->logs;
  if (run_->context->keeps_logs) {
    if (logs.empty() || logs.back().round != round || logs.back().node != id())
      logs.push_back({round, id()});
    keep_log(logs.back().text, text);
  }
  text.clear();
}

std::string HostedNode::with_last_words(std::string_view fault) const {
  return std::string(fault) + last_words_in(log_);
}

void HostedNode::misbehave(std::string_view fault) const {
  throw NodeMisbehaved(fmt::format("node n{} {}", id(), with_last_words(fault)));
}

System with_hosted_nodes(
    System system, HostedRun run,
    std::function<NodeFactory(const std::shared_ptr<HostedRun>&)> make_factory) {
  run.context = system.backstage = std::make_shared<ProgramContext>();
  run.disks.resize(run.header.n);
  system.nodes = [run = std::move(run), make_factory = std::move(make_factory),
                  factory = NodeFactory()](const NodeStart& start) mutable {
    // Each play of the system begins with a new context.
    if (std::exchange(run.context->round_ms, run.pace.round_ms) == 0) {
      factory = make_factory(std::make_shared<HostedRun>(run));
    }
    return factory(start);
  };
  return system;
}

}  // namespace hearsay
