#include "ref/congos/group_distribution.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

#include "ref/common/by_id.hpp"

namespace hearsay::congos {

void GroupDistribution::hear(const GroupNews& news) {
  unite_by_id(injected_, news.fragments);
  if (!is_active()) return;
  collaborators_ |= news.distributors;
  hit_set_.absorb(news.hits);
}

void GroupDistribution::step(Step& step, GroupNews& news) {
  const Schedule& schedule = place_.schedule;
  const Round round = schedule.round_of_iteration(step.now);
  if (round == 2 && schedule.in_first_iteration(step.now)) {
    fragments_ = std::exchange(injected_, {});
  }
  if (!is_active()) return;

  if (round == 2) send_fragments(step);
  if (round == 3) share(news);
  if (step.now == schedule.last_of_block(step.now)) end_block(step);
}

// Round 2: choose at random among the destinations not yet hit, and send each of them just the
// fragments that it is a destination of.
void GroupDistribution::send_fragments(Step& step) {
  std::vector<HitSet::Entry> unhit;  // beside fragments_
  unhit.reserve(fragments_.size());
  ProcessSet candidates;
  for (const FragmentPtr& fragment : fragments_) {
    unhit.push_back({fragment->id(), fragment->label->to});
    unhit.back().hit -= hit_set_.of(fragment->id());
    candidates |= unhit.back().hit;
  }
  if (candidates.empty()) return;

  const bool first = place_.schedule.in_first_iteration(step.now);
  const std::size_t fanout =
      place_.fanout(first ? place_.members(place_.own_group()).size() : collaborators_.size());
  collaborators_ = {};
  if (!first) step.output.marks.emplace_back("distribution_retries");
  if (fanout < candidates.size()) step.output.marks.emplace_back("distribution_samples");

  candidates -= ProcessSet(step.random.sample(candidates.members(), fanout));
  std::map<ProcessId, Fragments> appropriate;
  for (std::size_t i = 0; i < fragments_.size(); ++i) {
    unhit[i].hit -= candidates;  // which leaves those just chosen
    unhit[i].hit.for_each([&](ProcessId target) { appropriate[target].push_back(fragments_[i]); });
  }
  std::shared_ptr<const Parcel> parcel;
  for (auto& [target, fragments] : appropriate) {
    if (!parcel || parcel->fragments != fragments) {
      parcel = std::make_shared<Parcel>("distribute", std::move(fragments));
    }
    step.mailbag.put(target, place_.channel(Service::distribution), parcel);
  }

  std::erase_if(unhit, [](const HitSet::Entry& entry) { return entry.hit.empty(); });
  just_sent_ = HitSet(std::move(unhit));
}

// Rounds 3 to sqrt(dline) + 2: gossip the hits, and who is still active. Only now are they hits:
// a sender that crashed in this round may not have reached them.
void GroupDistribution::share(GroupNews& news) {
  if (just_sent_.empty()) return;
  news.hits = std::exchange(just_sent_, {});
  news.hits.absorb(hit_set_);
  news.distributors.insert(place_.self);
}

// The last round of the block: tell everyone, and so the sources, what was sent to whom.
void GroupDistribution::end_block(Step& step) {
  step.for_all_gossip.absorb(std::exchange(hit_set_, {}));
  fragments_.clear();
  collaborators_ = {};
}

Round GroupDistribution::wake(Round now) const {
  const Schedule& schedule = place_.schedule;
  if (!just_sent_.empty()) return now + 1;
  if (is_active()) return std::min(schedule.next(now, 2), schedule.last_of_block(now));
  return injected_.empty() ? never : schedule.next(now, 2);
}

Fragments GroupDistribution::held() const {
  Fragments held = fragments_;
  unite_by_id(held, injected_);
  return held;
}

}  // namespace hearsay::congos
