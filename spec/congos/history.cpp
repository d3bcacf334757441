#include "spec/congos/history.hpp"

#include <algorithm>

namespace hearsay::congos::pipeline {

bool RumorHistory::has_false_shares(std::size_t partition) const {
  Bytes sum(data.size());
  for (const FragmentHistory& fragment : fragments[partition]) {
    if (fragment.share.empty()) return false;
    xor_into(sum, fragment.share);
  }
  return sum != data;
}

void RumorTracker::on_round(const RoundEvents& events) {
  close_through(events.round - 1);
  liveness_.apply(events);
  for (const Injection& injection : events.injections) open(injection, events.round);
  if (open_.empty()) return;
  reader_.start_round();
  known_.clear();
  for (auto first = events.messages.begin(); first != events.messages.end();) {
    const auto last = std::find_if(first, events.messages.end(), [&](const Message& message) {
      return message.body != first->body || message.from != first->from;
    });
    note({first, last}, events.round);
    first = last;
  }
  for (const Delivery& delivery : events.deliveries) note(delivery);
}

void RumorTracker::open(const Injection& injection, Round round) {
  const auto& [source, rumor] = injection;
  const std::optional<Round> dline = setting_.dline_of(rumor.deadline);
  ProcessSet to(rumor.to);
  to.erase(source);
  if (!dline || to.empty() || setting_.hides_metadata) return;

  auto& [block, candidates] = latest_block_[*dline];
  if (!candidates || block != round / (*dline / 4)) candidates = std::make_shared<ProcessSet>();
  block = round / (*dline / 4);
  *candidates |= to;

  RumorHistory& history = open_[{source, round}];
  history = {source, round, round + rumor.deadline, *dline, rumor.data, std::move(to), candidates};
  for (const auto& groups : setting_.partitions) history.fragments.emplace_back(groups.size());
  by_data_[rumor.data] = &history;
  by_due_.emplace(history.due, Id{source, round});
}

RumorTracker::Known RumorTracker::identify(const SentFragment& sent, Round round) {
  const auto found = sent.id.size() == 2 ? open_.find({sent.id[0], sent.id[1]}) : open_.end();
  if (found == open_.end()) return {};
  RumorHistory& rumor = found->second;
  if (sent.partition < 0 || sent.partition >= std::ssize(rumor.fragments) || sent.group < 0 ||
      sent.group >= std::ssize(rumor.fragments[sent.partition]) ||
      sent.share.size() != rumor.data.size()) {
    return {};
  }
  FragmentHistory& fragment = rumor.fragments[sent.partition][sent.group];
  if (fragment.share.empty()) fragment.share = sent.share;
  if (fragment.share != sent.share) return {};
  return {&fragment, &setting_.partitions[sent.partition][sent.group],
          round <= rumor.after_blocks(2), round <= rumor.after_blocks(3)};
}

void RumorTracker::note(std::span<const Message> alike, Round round) {
  const Message& message = alike.front();
  const Contents& contents = reader_.read(*message.body);
  while (known_.size() < reader_.fragments().size()) {
    known_.push_back(identify(reader_.fragments()[known_.size()], round));
  }
  for (const Bytes& data : contents.whole) {
    const auto found = by_data_.find(data);
    if (found == by_data_.end() || found->second->sent_whole) continue;
    found->second->sent_whole = {round, message.from, message.to};
  }
  ProcessSet reached;
  for (const Message& each : alike) {
    if (!each.lost) reached.insert(each.to);
  }

  for (const std::size_t place : contents.for_group) {
    const Known& known = known_[place];
    if (known.spreads_in_time) known.fragment->spread_in_time |= reached;
  }
  for (const std::size_t place : contents.for_destination) {
    const Known& known = known_[place];
    if (known.fragment == nullptr || !known.group->contains(message.from)) continue;
    known.fragment->distributed |= reached;
    if (known.distributes_in_time) known.fragment->distributed_in_time |= reached;
  }
}

void RumorTracker::note(const Delivery& delivery) {
  const auto found = by_data_.find(delivery.data);
  if (found == by_data_.end()) return;
  RumorHistory& rumor = *found->second;
  const auto is_held = [&](const FragmentHistory& fragment) {
    return fragment.distributed.contains(delivery.node);
  };
  for (std::size_t l = 0; l < rumor.fragments.size(); ++l) {
    if (!std::ranges::all_of(rumor.fragments[l], is_held) || rumor.has_false_shares(l)) continue;
    rumor.reassembled.insert(delivery.node);
    return;
  }
}

void RumorTracker::close_through(Round round) {
  while (!by_due_.empty() && by_due_.begin()->first <= round) {
    const auto closed = open_.extract(by_due_.extract(by_due_.begin()).mapped());
    const RumorHistory& rumor = closed.mapped();
    by_data_.erase(rumor.data);
    ProcessSet survivors;
    for (ProcessId process = 0; process < setting_.n; ++process) {
      if (liveness_.stayed_up_from(process, rumor.injected)) survivors.insert(process);
    }
    due_(rumor, survivors);
  }
}

}  // namespace hearsay::congos::pipeline
