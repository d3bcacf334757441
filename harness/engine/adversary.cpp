#include "harness/engine/adversary.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "spec/random.hpp"

namespace hearsay {
namespace {

template <class Event>
void insert_by_node(std::vector<Event>& events, Event event) {
  const auto place = std::ranges::lower_bound(events, event.node, {}, &Event::node);
  events.insert(place, std::move(event));
}

}  // namespace

bool Turn::can_crash(ProcessId process) const {
  return liveness_.allows(Liveness::Change::crash, process, round()) && can_inject(process) &&
         can_cue(process);
}

bool Turn::can_restart(ProcessId process) const {
  return liveness_.allows(Liveness::Change::restart, process, round());
}

bool Turn::can_resume(ProcessId process) const {
  return liveness_.allows(Liveness::Change::resume, process, round());
}

bool Turn::can_inject(ProcessId process) const {
  return is_up(process) && event_at(events_.injections, process) == nullptr;
}

bool Turn::can_cue(ProcessId process) const {
  return is_up(process) && event_at(events_.cues, process) == nullptr;
}

void Turn::crash(ProcessId process, Links reach) {
  if (process >= n() || !can_crash(process)) throw std::logic_error("an illegal crash");
  liveness_.apply(Liveness::Change::crash, process, round());
  std::ranges::sort(reach);
  insert_by_node(events_.crashes, {process, std::move(reach)});
}

void Turn::restart(ProcessId process, Links hear) {
  if (process >= n() || !can_restart(process)) throw std::logic_error("an illegal restart");
  liveness_.apply(Liveness::Change::restart, process, round());
  std::ranges::sort(hear);
  insert_by_node(events_.restarts, {process, std::move(hear)});
}

void Turn::pause(ProcessId process) {
  if (process >= n() || !can_pause(process)) throw std::logic_error("an illegal pause");
  liveness_.apply(Liveness::Change::pause, process, round());
  insert_by_node(events_.pauses, {process});
}

void Turn::resume(ProcessId process) {
  if (process >= n() || !can_resume(process)) throw std::logic_error("an illegal resume");
  liveness_.apply(Liveness::Change::resume, process, round());
  insert_by_node(events_.resumes, {process});
}

void Turn::drop(ProcessId sender, Links to) {
  if (sender >= n() || !can_drop(sender)) throw std::logic_error("an illegal drop");
  std::ranges::sort(to);
  insert_by_node(events_.drops, {sender, std::move(to)});
}

void Turn::delay(ProcessId sender, Links to, std::uint32_t rounds) {
  add({sender, std::move(to), LinkFault::Kind::delay, rounds});
}

void Turn::duplicate(ProcessId sender, Links to, std::uint32_t rounds) {
  add({sender, std::move(to), LinkFault::Kind::duplicate, rounds});
}

void Turn::cut(std::vector<ProcessId> from, const std::vector<ProcessId>& to,
               std::uint32_t rounds) {
  LinkFault fault{.kind = LinkFault::Kind::cut, .rounds = rounds, .from = std::move(from)};
  for (const ProcessId peer : to) fault.to.push_back({peer});
  add(std::move(fault));
}

void Turn::jump_clock(ProcessId process, std::int64_t ms) {
  add({.node = process, .kind = LinkFault::Kind::clock, .ms = ms});
}

void Turn::add(LinkFault fault) {
  std::ranges::sort(fault.to);
  std::ranges::sort(fault.from);
  const bool is_a_cut = fault.kind == LinkFault::Kind::cut;
  if (!fault.from.empty()) fault.node = fault.from.front();
  if ((fault.rounds == 0) != (fault.kind == LinkFault::Kind::clock) ||
      fault.from.empty() == is_a_cut || (is_a_cut ? fault.from.back() : fault.node) >= n() ||
      (!fault.to.empty() && fault.to.back().peer >= n())) {
    throw std::logic_error("an illegal delay, duplicate, cut or jump of a clock");
  }
  const auto order = [](const LinkFault& one) { return std::pair(one.kind, one.node); };
  std::vector<LinkFault>& faults = events_.link_faults;
  const auto place = std::ranges::upper_bound(faults, order(fault), {}, order);
  faults.insert(place, std::move(fault));
}

void Turn::cue(ProcessId process, Value value) {
  if (process >= n() || !can_cue(process)) throw std::logic_error("an illegal input");
  insert_by_node(events_.cues, {process, std::move(value)});
}

void Turn::make(const Move& move) {
  if (const auto* crashed = std::get_if<Crash>(&move.event)) {
    crash(move.node(), crashed->reach);
  } else if (const auto* restarted = std::get_if<Restart>(&move.event)) {
    restart(move.node(), restarted->hear);
  } else if (std::holds_alternative<Pause>(move.event)) {
    pause(move.node());
  } else if (std::holds_alternative<Resume>(move.event)) {
    resume(move.node());
  } else if (const LinkFault* fault = move.link_fault()) {
    fault->kind == LinkFault::Kind::drop ? drop(fault->node, fault->to) : add(*fault);
  } else if (const auto* cued = std::get_if<Cue>(&move.event)) {
    cue(move.node(), cued->value);
  } else {
    inject(move.node(), *move.rumor());
  }
}

void Turn::inject(ProcessId process, Rumor rumor) {
  const bool is_a_set =
      std::ranges::adjacent_find(rumor.to, std::greater_equal()) == rumor.to.end();
  if (process >= n() || !can_inject(process) || rumor.deadline < 1 || !is_a_set ||
      (!rumor.to.empty() && rumor.to.back() >= n())) {
    throw std::logic_error("an illegal injection");
  }
  if (rumor.data.empty()) {
    const auto now = static_cast<std::uint64_t>(round());
    rumor.data =
        Random(derive_seed("data", {so_far_.header.seed, process, now})).bytes(data_bytes_);
  }
  insert_by_node(events_.injections, {process, std::move(rumor)});
}

}  // namespace hearsay
