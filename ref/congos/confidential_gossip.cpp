#include "ref/congos/confidential_gossip.hpp"

#include <algorithm>
#include <numeric>

#include "ref/common/by_id.hpp"

namespace hearsay::congos {
namespace {

void send_whole(std::string_view type, const Copy& copy, Step& step) {
  step.mailbag.put(copy.label->to.members(), {Service::source},
                   std::make_shared<WholeRumor>(type, copy.label, copy.data, copy.is_decoy));
}

void deliver(Bytes data, bool is_decoy, std::string_view path, Step& step) {
  if (!is_decoy) step.output.deliver.push_back(std::move(data));
  step.output.marks.push_back(is_decoy ? "decoys_discarded" : path);
}

}  // namespace

ConfidentialGossip::ConfidentialGossip(const NodeStart& start, std::shared_ptr<const Setup> setup)
    : self_(start.id),
      setup_(std::move(setup)),
      random_(start.seed),
      disguise_(*setup_, self_),
      all_gossip_(self_, setup_->options.gossip) {}

void ConfidentialGossip::step(const Input& input, Output& output) {
  Step step{.now = input.round, .random = random_, .output = output};
  for (const Received& message : input.inbox) {
    for (const auto& [channel, content] : body_as<Bundle<Channel>>(*message.body).parts) {
      receive(message.from, channel, *content, step);
    }
  }

  for (auto& [dline, partitions] : instances_) {
    for (GroupServices& services : partitions) services.step(step);
    if (!step.for_all_gossip.empty()) report_hits(step.now + dline / 4 - 1, step);
  }
  gossip::MailbagPort<Channel> unfiltered(setup_->everyone, {Service::all_gossip}, step.mailbag,
                                          output);
  all_gossip_->step(step.now, unfiltered);

  // After the services, so that a rumor of a block's first round waits for the next block too.
  if (input.inject != nullptr && input.inject->is_for(self_)) {
    deliver(input.inject->data, /*is_decoy=*/false, "delivered_at_source", step);
  }
  for (Copy& copy : disguise_.step(input.inject, step)) inject(std::move(copy), step);
  fall_back(step);

  std::move(step.mailbag).empty_into(output.outbox);
  output.wake = wake(step.now);
}

void ConfidentialGossip::receive(ProcessId from, const Channel& channel, const Body& content,
                                 Step& step) {
  switch (channel.service) {
    case Service::proxy:
    case Service::group_gossip:
      instance(channel.dline)
          .at(channel.partition)
          .receive(from, channel.service, content, step.now);
      break;
    case Service::distribution:
      for (const FragmentPtr& fragment : body_as<Parcel>(content).fragments) save(fragment, step);
      break;
    case Service::all_gossip:
      if (const auto hits = all_gossip_->receive(from, content, step.now)) confirm(*hits, step);
      break;
    case Service::source:
      deliver_whole(body_as<WholeRumor>(content), step);
      break;
  }
}

// Steps 1 and 2: split the rumor afresh for each partition, and send each fragment to its group.
void ConfidentialGossip::inject(Copy copy, Step& step) {
  if (!copy.dline) {
    send_whole("rumor", copy, step);
    return;
  }
  Bytes marker;
  if (setup_->options.hiding.has_decoys()) marker.push_back(copy.is_decoy ? 0 : 1);
  std::vector<GroupServices>& partitions = instance(*copy.dline);
  for (std::uint32_t l = 0; l < partitions.size(); ++l) {
    partitions[l].inject(split(copy.label, copy.data, l, setup_->family->groups(), random_, marker),
                         step.now);
  }
  unconfirmed_.push_back({std::move(copy)});
}

// Step 4: save each fragment from GroupDistribution, and deliver once one partition's are all here.
void ConfidentialGossip::save(const FragmentPtr& fragment, Step& step) {
  Reassembly& reassembly = reassemblies_.of(*fragment->label, step.now);
  if (reassembly.delivered) return;
  Fragments& saved = reassembly.fragments;
  const auto id_of = [](const FragmentPtr& other) { return other->id(); };
  const auto place = std::ranges::lower_bound(saved, fragment->id(), {}, id_of);
  if (place != saved.end() && (*place)->id() == fragment->id()) return;
  saved.insert(place, fragment);

  const std::span<const FragmentPtr> of_partition =
      std::ranges::equal_range(saved, fragment->partition, {}, &Fragment::partition);
  if (of_partition.size() < setup_->family->groups()) return;
  const bool is_decoy = combine(of_partition, &Fragment::marker) == Bytes{0};
  deliver(combine(of_partition), is_decoy, "delivered_by_fragments", step);
  reassembly = {.delivered = true};
}

void ConfidentialGossip::deliver_whole(const WholeRumor& rumor, Step& step) {
  if (std::exchange(reassemblies_.of(*rumor.label, step.now).delivered, true)) return;
  deliver(rumor.data, rumor.is_decoy,
          rumor.type == "fallback" ? "delivered_by_fallback" : "delivered_directly", step);
}

void ConfidentialGossip::report_hits(Round due, Step& step) {
  auto hits = std::make_shared<HitSet>(std::exchange(step.for_all_gossip, {}));
  confirm(*hits, step);
  all_gossip_->inject(std::move(hits), due);
}

// A rumor is confirmed when, for some partition, every fragment was sent to every destination.
void ConfidentialGossip::confirm(const HitSet& hits, Step& step) {
  for (Unconfirmed& rumor : unconfirmed_) rumor.hits.absorb(hits.about(rumor.copy.label->id));
  const std::size_t confirmed =
      std::erase_if(unconfirmed_, [&](const Unconfirmed& rumor) { return is_confirmed(rumor); });
  step.output.marks.insert(step.output.marks.end(), confirmed, "confirmed");
}

bool ConfidentialGossip::is_confirmed(const Unconfirmed& rumor) const {
  if (rumor.hits.empty()) return false;
  for (std::uint32_t l = 0; l < setup_->family->partitions(); ++l) {
    bool all_sent = true;
    for (std::uint32_t group = 0; group < setup_->family->groups(); ++group) {
      all_sent &=
          rumor.hits.of(FragmentId{rumor.copy.label->id, l, group}).includes(rumor.copy.label->to);
    }
    if (all_sent) return true;
  }
  return false;
}

// When the deadline is about to expire without confirmation, send the rumor to its destinations.
void ConfidentialGossip::fall_back(Step& step) {
  const auto expires = [&](const Unconfirmed& rumor) {
    return rumor.copy.label->due == step.now + 1;
  };
  for (const Unconfirmed& rumor : unconfirmed_) {
    if (!expires(rumor)) continue;
    send_whole("fallback", rumor.copy, step);
    step.output.marks.emplace_back("fallbacks");
  }
  std::erase_if(unconfirmed_, expires);
}

Round ConfidentialGossip::wake(Round now) const {
  Round next = std::min(all_gossip_->wake(now), disguise_.wake());
  for (const auto& [dline, partitions] : instances_) {
    for (const GroupServices& services : partitions) next = std::min(next, services.wake());
  }
  for (const Unconfirmed& rumor : unconfirmed_) next = std::min(next, rumor.copy.label->due - 1);
  return next;
}

std::vector<GroupServices>& ConfidentialGossip::instance(Round dline) {
  std::vector<GroupServices>& partitions = instances_[dline];
  const std::uint32_t count = setup_->family.value().partitions();
  partitions.reserve(count);
  while (partitions.size() < count) {
    const auto l = static_cast<std::uint32_t>(partitions.size());
    partitions.emplace_back(Place{setup_.get(), self_, Schedule(dline), l});
  }
  return partitions;
}

std::unique_ptr<Node> ConfidentialGossip::clone() const {
  return std::make_unique<ConfidentialGossip>(*this);
}

Value ConfidentialGossip::state() const {
  Value::Array dlines;
  Fragments in_proxy;
  Fragments in_distribution;
  for (const auto& [dline, partitions] : instances_) {
    dlines.emplace_back(dline);
    for (const GroupServices& services : partitions) {
      unite_by_id(in_proxy, services.proxy().held());
      unite_by_id(in_distribution, services.distribution().held());
    }
  }
  Fragments saved;
  reassemblies_.for_each([&](const Reassembly& rumor) { unite_by_id(saved, rumor.fragments); });
  Value::Array unconfirmed;
  for (const Unconfirmed& rumor : unconfirmed_)
    unconfirmed.emplace_back(short_hex(rumor.copy.data));
  return Value::Object{{"dlines", dlines},
                       {"unconfirmed", unconfirmed},
                       {"fragments_in_proxy", by_rumor(in_proxy)},
                       {"fragments_in_distribution", by_rumor(in_distribution)},
                       {"fragments_to_reassemble", by_rumor(saved)}};
}

NodeFactory nodes(ProcessId n, std::optional<PartitionFamily> family, const Options& options) {
  auto setup =
      std::make_shared<Setup>(Setup{std::vector<ProcessId>(n), std::move(family), options});
  std::iota(setup->everyone.begin(), setup->everyone.end(), 0);
  return [setup](const NodeStart& start) {
    return std::make_unique<ConfidentialGossip>(start, setup);
  };
}

}  // namespace hearsay::congos
