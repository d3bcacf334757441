#include "harness/engine/engine.hpp"

#include <algorithm>
#include <new>

#include <fmt/core.h>

#include "harness/engine/draws.hpp"

namespace hearsay {

Engine::Engine(const Header& header, NodeFactory nodes, std::shared_ptr<const Network> network,
               std::size_t data_bytes)
    : nodes_(with_fixed_draws(std::move(nodes), header.draws)),
      network_(std::move(network)),
      data_bytes_(data_bytes),
      scenario_{.header = header},
      liveness_(header.n),
      processes_(header.n) {
  events_.round = -1;
  for (ProcessId id = 0; id < header.n; ++id) set_wake(id, 0);
  if (network_ && network_->gives_addresses()) addresses_.emplace(header.n, header.seed);
}

Round Engine::next_busy_round() {
  if (!outboxes_.empty() || !awake_.empty()) return events_.round + 1;
  while (!alarms_.empty() && processes_[alarms_.top().second].wake != alarms_.top().first) {
    alarms_.pop();
  }
  return std::min({alarms_.empty() ? never : alarms_.top().first,
                   held_back_.empty() ? never : held_back_.begin()->first, queue_.next_arrival()});
}

const RoundEvents& Engine::play(Round round, Adversary& adversary) {
  events_.start(round);
  events_.messages.swap(outboxes_);
  release_held_back();
  if (network_) network_->carry(round, events_.messages);

  Turn turn(events_, liveness_, scenario_, data_bytes_);
  adversary.play(turn);
  append_moves(events_, scenario_.moves);
  scenario_.end = round;

  apply_faults();
  if (addresses_) addresses_->begin_round(events_);
  call_those_awake();
  carry_messages();
  choose_who_steps();
  fill_inboxes();
  step_nodes();
  return events_;
}

void Engine::release_held_back() {
  const auto due = held_back_.extract(events_.round);
  if (!due) return;
  std::vector<Message>& messages = events_.messages;
  messages.insert(messages.begin(), due.mapped().begin(), due.mapped().end());
  std::ranges::stable_sort(messages, {}, &Message::from);
}

void Engine::apply_faults() {
  for (const Crash& crash : events_.crashes) {
    processes_[crash.node].node.reset();
    processes_[crash.node].wake = never;
  }
  for (const Restart& restart : events_.restarts) set_wake(restart.node, events_.round);
  for (const Pause& pause : events_.pauses) processes_[pause.node].wake = never;
  for (const Resume& resume : events_.resumes) set_wake(resume.node, events_.round);
  for (const LinkFault& fault : events_.link_faults) {
    if (fault.kind != LinkFault::Kind::clock) continue;
    std::int64_t& error = processes_[fault.node].clock_error_ms;
    error = std::clamp(error + fault.ms, -max_clock_jump_ms, max_clock_jump_ms);
    if (liveness_.is_up(fault.node)) call(fault.node);
  }
}

// Before the messages' recipients, since these come in order and are often everyone.
void Engine::call_those_awake() {
  for (const ProcessId id : awake_) {
    if (processes_[id].wake == events_.round) call(id);
  }
  awake_.clear();
}

void Engine::carry_messages() {
  if (!events_.link_faults.empty() || !queue_.is_idle()) queue_.carry(events_);
  const std::vector<bool> cut_off = liveness_.cut_off(events_);
  for (std::size_t i = 0; i < cut_off.size(); ++i) {
    Message& message = events_.messages[i];
    message.lost = message.lost || cut_off[i];
    if (message.lost) continue;
    if (message.is_letter()) {
      addresses_->deliver(message);
    } else {
      ++processes_[message.to].inbox_size;
    }
    call(message.to);
  }
  work_ += cut_off.size();
}

void Engine::choose_who_steps() {
  for (const Injection& injection : events_.injections) call(injection.node);
  for (const Cue& cue : events_.cues) call(cue.node);
  for (; !alarms_.empty() && alarms_.top().first <= events_.round; alarms_.pop()) {
    if (processes_[alarms_.top().second].wake == alarms_.top().first) call(alarms_.top().second);
  }
  work_ += stepping_.size();

  // Where many step, to go through all is quicker than to sort them.
  if (stepping_.size() < processes_.size() / 8) {
    std::ranges::sort(stepping_);
  } else if (!std::ranges::is_sorted(stepping_)) {
    stepping_.clear();
    for (ProcessId id = 0; id < processes_.size(); ++id) {
      if (processes_[id].steps) stepping_.push_back(id);
    }
  }
}

void Engine::fill_inboxes() {
  std::uint32_t total = 0;
  for (const ProcessId id : stepping_) {
    processes_[id].inbox_start = total;
    total += std::exchange(processes_[id].inbox_size, 0);
  }
  inboxes_.resize(total);
  for (const Message& message : events_.messages) {
    if (message.lost || message.is_letter()) continue;
    Process& process = processes_[message.to];
    inboxes_[process.inbox_start + process.inbox_size++] = {message.from, message.body};
  }
}

void Engine::step_nodes() {
  for (const ProcessId id : stepping_) {
    if (processes_[id].node) continue;
    const Header& header = scenario_.header;
    const Seed seed =
        derive_seed("node", {header.seed, id, static_cast<std::uint64_t>(events_.round)});
    guarded(id, [&] { processes_[id].node = nodes_({id, header.n, seed}); });
  }
  for (const ProcessId id : stepping_) {
    if (addresses_) addresses_->prepare(id, liveness_, *network_);
    if (processes_[id].node) guarded(id, [&] { processes_[id].node->prepare(input_of(id)); });
  }
  for (const ProcessId id : stepping_) {
    Process& process = processes_[id];
    output_.outbox.clear();
    output_.deliver.clear();
    output_.observe.clear();
    output_.marks.clear();
    output_.wake = 0;
    output_.post.lease.reset();
    output_.post.outbox.clear();
    output_.post.links.reset();
    if (process.node) guarded(id, [&] { process.node->step(input_of(id), output_); });
    if (process.node) take_output(id);
    process.inbox_size = 0;
    process.steps = false;
  }
  stepping_.clear();
  inboxes_.clear();
  std::ranges::stable_sort(events_.aborts, {}, &Abort::node);
}

// A node that throws is gone, with whatever it had put out in that step.
template <class Action>
void Engine::guarded(ProcessId id, const Action& action) {
  try {
    action();
    return;
  } catch (const NodeMisbehaved&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    events_.aborts.push_back({id, error.what()});
  } catch (...) {
    events_.aborts.push_back({id, "an exception of unknown type"});
  }
  processes_[id].node.reset();
}

void Engine::take_output(ProcessId id) {
  std::size_t place = 0;
  for (Outgoing& message : output_.outbox) {
    if (message.to >= processes_.size() || !message.body) {
      throw NodeMisbehaved(fmt::format("process {} sends {} to process {} in round {}", id,
                                       message.body ? "a message" : "no body", message.to,
                                       events_.round) +
                           (message.body ? ", and there is no such process" : ""));
    }
    const Round delay = network_ ? network_->delay(events_.round, id, place++) : 0;
    std::vector<Message>& queue = delay > 0 ? held_back_[events_.round + 1 + delay] : outboxes_;
    Message& sent = queue.emplace_back();
    sent.from = id;
    sent.to = message.to;
    sent.body = std::move(message.body);
  }
  if (addresses_) {
    addresses_->take(id, output_.post, outboxes_, events_);
  } else if (output_.post.lease || !output_.post.outbox.empty()) {
    throw NodeMisbehaved(fmt::format("process {} uses an address, and its network gives none", id));
  }
  for (Bytes& data : output_.deliver) events_.deliveries.push_back({id, std::move(data)});
  for (Value& value : output_.observe) events_.observations.push_back({id, std::move(value)});
  for (const std::string_view mark : output_.marks) {
    const auto known = marks_.find(mark);
    ++(known != marks_.end() ? known : marks_.emplace(mark, 0).first)->second;
  }
  set_wake(id, std::max(output_.wake, events_.round + 1));
}

inline Input Engine::input_of(ProcessId id) const {
  const Injection* injection = event_at(events_.injections, id);
  const Cue* cue = event_at(events_.cues, id);
  return {.round = events_.round,
          .inbox = {inboxes_.data() + processes_[id].inbox_start, processes_[id].inbox_size},
          .inject = injection != nullptr ? &injection->rumor : nullptr,
          .cue = cue != nullptr ? &cue->value : nullptr,
          .resumed = event_at(events_.resumes, id) != nullptr,
          .post = addresses_ ? &addresses_->post_for(id) : nullptr,
          .clock_error_ms = processes_[id].clock_error_ms};
}

inline void Engine::call(ProcessId id) {
  if (!std::exchange(processes_[id].steps, true)) stepping_.push_back(id);
}

void Engine::set_wake(ProcessId id, Round round) {
  if (std::exchange(processes_[id].wake, round) == round || round == never) return;
  if (round == events_.round + 1) {
    awake_.push_back(id);
  } else {
    alarms_.emplace(round, id);
  }
}

}  // namespace hearsay
