#include "harness/engine/adversaries/nemesis.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <utility>

#include "harness/engine/adversaries/partitions.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"

namespace hearsay {
namespace {

constexpr std::array fault_names{"crash",   "pause", "loss",      "partition",
                                 "one-way", "delay", "duplicate", "clock"};

// One fault, from its start to its end.
struct Episode {
  FaultKind kind = FaultKind::crash;
  ProcessId victim = 0;
  Round length = 1;
};

// Loses, delays or duplicates some of the messages, up to a round.
struct MessageFault {
  FaultKind kind = FaultKind::loss;
  Round until = 0;
  std::optional<ProcessId> from;
  std::optional<ProcessId> to;
  std::optional<std::string> type;
  std::uint64_t eighths = 8;  // of the messages that match
  Round longest_delay = 1;

  bool matches(const Message& message) const {
    return message.counts() && from.value_or(message.from) == message.from &&
           to.value_or(message.to) == message.to && (!type || *type == message.body->kind());
  }
};

class Nemesis final : public Adversary {
 public:
  Nemesis(std::vector<FaultKind> kinds, ProcessId n, Round rounds, std::shared_ptr<Choices> choices,
          std::optional<TimedFaults> timed)
      : kinds_(std::move(kinds)),
        n_(n),
        rounds_(rounds),
        choices_(std::move(choices)),
        timed_(std::move(timed)) {
    plan_episodes();
  }

  void play(Turn& turn) override {
    bring_back(turn);
    if (turn.round() >= rounds_) return;
    aim_at_arrivals(turn);
    aim_at_rare_messages(turn);
    aim_at_relays(turn);
    aim_at_a_source(turn);
    while (!planned_.empty() && planned_.begin()->first <= turn.round()) {
      begin(turn, planned_.extract(planned_.begin()).mapped());
    }
    disturb_messages(turn);
  }

  Round next_move() const override {
    return std::min(planned_.empty() ? never : planned_.begin()->first,
                    returns_.empty() ? never : returns_.begin()->first);
  }
  Round last_round() const override { return 0; }

 private:
  Round draw_below(Round bound) {
    return static_cast<Round>(choices_->below(std::max<Round>(bound, 1)));
  }
  ProcessId draw_process() { return static_cast<ProcessId>(choices_->below(n_)); }

  // Timeouts come in all sizes, so lengths do too.
  Round draw_scale() {
    if (timed_) return choices_->one_of(timed_->scales);
    return choices_->one_of<Round>({2, 6, 20, 40, rounds_ / 2 + 1, rounds_});
  }

  Episode draw_episode(ProcessId victim) {
    return {choices_->one_of(kinds_), victim, 1 + draw_below(draw_scale())};
  }

  void plan(Round round, const Episode& episode) {
    if (round < rounds_) planned_.emplace(round, episode);
  }

  void plan_episodes() {
    const auto count = std::max(choices_->one_of<int>({1, 2, 2, 3, 4, 6, 10}),
                                timed_ ? timed_->least_episodes : 1);
    // The same fault at the same process, again and again, as on a machine that flaps.
    if (choices_->one_in(3)) {
      Episode episode = draw_episode(draw_process());
      const Round scale = std::min(draw_scale(), rounds_ / 3 + 1);
      for (Round round = draw_below(scale); round < rounds_ && std::ssize(planned_) <= count;) {
        episode.length = 1 + scale / 2 + draw_below(scale / 2 + 1);
        plan(round, episode);
        round += episode.length + 1 + draw_below(scale);
      }
      return;
    }
    Round round = choices_->one_in(4) ? 0 : draw_below(rounds_);
    ProcessId victim = draw_process();
    for (int i = 0; i < count; ++i) {
      plan(round, draw_episode(victim));
      const bool is_a_burst = choices_->one_in(3);
      round = is_a_burst ? round + draw_below(3) : draw_below(rounds_);
      if (choices_->one_in(2)) victim = draw_process();
    }
  }

  // A process that has just joined again, or has just been given something, is the most exposed.
  void aim_at_arrivals(const Turn& turn) {
    for (const Move& move :
         turn.history().subspan(std::exchange(moves_seen_, turn.history().size()))) {
      const bool is_an_arrival = move.change() == Liveness::Change::restart ||
                                 move.rumor() != nullptr || std::holds_alternative<Cue>(move.event);
      if (move.rumor() != nullptr) latest_source_ = move.node();
      if (!is_an_arrival || aims_at_arrivals_ == 0 || choices_->one_in(2)) continue;
      --aims_at_arrivals_;
      const Episode episode = draw_episode(move.node());
      plan(turn.round() + choices_->one_of<Round>({0, 0, 1, 2}), episode);
    }
  }

  // What a protocol seldom sends, such as a refutation or a repair, is on its least tested paths.
  void aim_at_rare_messages(Turn& turn) {
    if (aims_at_rare_ == 0) return;
    for (const Message& message : turn.in_flight()) {
      if (!message.counts()) continue;
      const std::string type(message.body->kind());
      const std::uint64_t seen = ++seen_of_type_[type];
      if (!choices_->one_in(2 * seen)) continue;
      const Episode episode = draw_episode(choices_->one_in(2) ? message.from : message.to);
      begin(turn, episode, &message);
      --aims_at_rare_;
      return;
    }
  }

  // A process that tells several others at once may confirm to one what it never gives the next.
  void aim_at_relays(Turn& turn) {
    if (aims_at_relays_ == 0 || aims_at_a_source_) return;
    const std::span<const Message> sent = turn.in_flight();
    const auto relay = std::ranges::adjacent_find(sent, [](const Message& one,
                                                           const Message& next) {
      return one.from == next.from && one.to != next.to && one.body->kind() != next.body->kind();
    });
    if (relay == sent.end() || !turn.can_crash(relay->from) || !choices_->one_in(3)) return;
    --aims_at_relays_;
    turn.crash(relay->from, {{(relay + draw_below(2))->to}});
    const Round length = std::min(1 + draw_below(draw_scale()), rounds_ - turn.round());
    returns_.emplace(turn.round() + length, std::pair(FaultKind::crash, relay->from));
  }

  // A source that dies for good while it tells the others leaves its value with only one of them.
  // It is the only crash of its run, since a process that crashes is owed nothing.
  void aim_at_a_source(Turn& turn) {
    if (!aims_at_a_source_ || !latest_source_ || down_for_good_ > 0) return;
    std::vector<ProcessId> told;
    for (const Message& message : turn.in_flight()) {
      if (message.from == latest_source_) told.push_back(message.to);
    }
    if (told.empty()) return;
    const ProcessId source = *std::exchange(latest_source_, std::nullopt);
    if (!turn.can_crash(source) || !choices_->one_in(2)) return;
    ++down_for_good_;
    turn.crash(source, {{choices_->one_of(told)}});
  }

  void begin(Turn& turn, const Episode& episode, const Message* target = nullptr) {
    const Round length = std::min(episode.length, rounds_ - turn.round());
    if (episode.kind == FaultKind::crash || episode.kind == FaultKind::pause) {
      take_down(turn, episode.kind, episode.victim, length);
    } else if (episode.kind == FaultKind::partition || episode.kind == FaultKind::one_way) {
      const auto draw = episode.kind == FaultKind::partition ? draw_partition : draw_one_way_cut;
      for (const auto& [from, to] : draw(n_, episode.victim, *choices_)) {
        turn.cut(from, to, as_rounds(length));
      }
    } else if (episode.kind == FaultKind::clock) {
      const auto ms = choices_->one_of<std::int64_t>({200, 5000, 60'000, 3'600'000});
      turn.jump_clock(episode.victim, choices_->one_in(2) ? ms : -ms);
    } else {
      open_.push_back(draw_message_fault(episode, turn.round() + length, target));
    }
  }

  static std::uint32_t as_rounds(Round rounds) {
    return static_cast<std::uint32_t>(std::clamp<Round>(rounds, 1, UINT32_MAX));
  }

  void take_down(Turn& turn, FaultKind kind, ProcessId victim, Round length) {
    if (!turn.can_crash(victim) || (kind == FaultKind::crash && aims_at_a_source_)) return;
    if (kind == FaultKind::pause) {
      turn.pause(victim);
    } else {
      turn.crash(victim, some_links(turn, [&](const Message& message) {
                   return message.from == victim ? std::optional(message.to) : std::nullopt;
                 }));
      const bool may_stay_down = down_for_good_ + 1 < n_ && !(timed_ && timed_->restarts_all);
      if (may_stay_down && choices_->one_in(6)) return void(++down_for_good_);
    }
    returns_.emplace(turn.round() + length, std::pair(kind, victim));
  }

  void bring_back(Turn& turn) {
    while (!returns_.empty() && returns_.begin()->first <= turn.round()) {
      const auto [kind, victim] = returns_.extract(returns_.begin()).mapped();
      if (kind == FaultKind::pause && turn.can_resume(victim)) turn.resume(victim);
      if (kind != FaultKind::crash || !turn.can_restart(victim)) continue;
      turn.restart(victim, some_links(turn, [&, process = victim](const Message& message) {
                     return message.to == process ? std::optional(message.from) : std::nullopt;
                   }));
    }
  }

  // None, all or about half of the peers that `peer_of` finds among the messages.
  template <class PeerOf>
  Links some_links(const Turn& turn, const PeerOf& peer_of) {
    const std::uint64_t halves = choices_->below(3);
    std::map<ProcessId, bool> is_in;
    for (const Message& message : turn.in_flight()) {
      if (const auto peer = peer_of(message)) is_in[*peer] = choices_->below(2) < halves;
    }
    Links links;
    for (const auto& [peer, is_listed] : is_in) {
      if (is_listed) links.push_back({peer});
    }
    return links;
  }

  MessageFault draw_message_fault(const Episode& episode, Round until, const Message* target) {
    MessageFault fault{.kind = episode.kind, .until = until, .longest_delay = draw_scale()};
    if (target != nullptr) {
      fault.type = target->body->kind();
      if (choices_->one_in(2)) fault.to = target->to;
      return fault;
    }
    const std::uint64_t scope = choices_->below(3);
    if (scope == 1) fault.from = episode.victim;
    if (scope == 2) fault.to = episode.victim;
    fault.eighths = choices_->one_of<std::uint64_t>({1, 2, 4, 4, 6});
    return fault;
  }

  // A message meets one fault at most.
  void disturb_messages(Turn& turn) {
    std::erase_if(open_, [&](const MessageFault& fault) { return fault.until <= turn.round(); });
    if (open_.empty()) return;
    std::map<std::pair<ProcessId, ProcessId>, std::uint32_t> sent_so_far;
    std::map<ProcessId, Links> dropped;
    for (const Message& message : turn.in_flight()) {
      const Link link{message.to, sent_so_far[{message.from, message.to}]++};
      const auto fault = std::ranges::find_if(open_, [&](const MessageFault& one) {
        return one.matches(message) && choices_->below(8) < one.eighths;
      });
      if (fault == open_.end()) continue;
      if (fault->kind == FaultKind::loss) {
        dropped[message.from].push_back(link);
        continue;
      }
      const std::uint32_t rounds = as_rounds(1 + draw_below(fault->longest_delay));
      fault->kind == FaultKind::delay ? turn.delay(message.from, {link}, rounds)
                                      : turn.duplicate(message.from, {link}, rounds);
    }
    for (auto& [sender, links] : dropped) {
      if (turn.can_drop(sender)) turn.drop(sender, std::move(links));
    }
  }

  std::vector<FaultKind> kinds_;
  ProcessId n_;
  Round rounds_;
  std::shared_ptr<Choices> choices_;
  std::optional<TimedFaults> timed_;
  int aims_at_arrivals_ = choices_->one_of<int>({0, 0, 1, 3});
  int aims_at_rare_ = choices_->one_of<int>({0, 0, 1, 3});
  int aims_at_relays_ = timed_ && std::ranges::count(kinds_, FaultKind::crash) > 0
                            ? choices_->one_of<int>({0, 1, 2})
                            : 0;
  bool aims_at_a_source_ = timed_ && timed_->has_sources && !timed_->restarts_all && n_ > 2 &&
                           std::ranges::count(kinds_, FaultKind::crash) > 0 && choices_->one_in(6);
  std::optional<ProcessId> latest_source_;

  std::multimap<Round, Episode> planned_;
  std::multimap<Round, std::pair<FaultKind, ProcessId>> returns_;
  std::vector<MessageFault> open_;
  std::map<std::string, std::uint64_t> seen_of_type_;
  std::size_t moves_seen_ = 0;
  ProcessId down_for_good_ = 0;
};

}  // namespace

std::string_view name_of(FaultKind kind) { return fault_names.at(static_cast<std::size_t>(kind)); }

std::vector<FaultKind> fault_kinds_named(const std::vector<std::string>& names, bool has_clocks) {
  const std::size_t count = fault_names.size() - (has_clocks ? 0 : 1);
  std::vector<std::string> known(fault_names.begin(), fault_names.begin() + count);
  known.insert(known.end(), {"all", "none"});
  for (const std::string& name : names) {
    if (name == "clock" && !has_clocks)
      throw InputError("a protocol that runs in rounds has no clock to set");
    if (std::ranges::count(known, name) == 0) throw InputError(unknown_name("fault", name, known));
  }
  std::vector<FaultKind> kinds;
  for (std::size_t i = 0; i < count; ++i) {
    if (std::ranges::count(names, fault_names[i]) + std::ranges::count(names, "all") == 0) continue;
    kinds.push_back(static_cast<FaultKind>(i));
  }
  return kinds;
}

bool FaultOptions::needs_format_2() const {
  return adversary ||
         std::ranges::any_of(kinds, [](FaultKind kind) { return kind != FaultKind::crash; });
}

std::vector<FaultKind> draw_mix(const std::vector<FaultKind>& kinds, Choices& choices) {
  if (kinds.empty()) return {};
  const FaultKind certain = choices.one_of(kinds);
  const auto quarters = choices.one_of<std::uint64_t>({0, 0, 1, 2, 4});
  std::vector<FaultKind> mix;
  for (const FaultKind kind : kinds) {
    if (kind == certain || choices.below(4) < quarters) mix.push_back(kind);
  }
  return mix;
}

std::unique_ptr<Adversary> make_nemesis(std::vector<FaultKind> kinds, ProcessId n, Round rounds,
                                        std::shared_ptr<Choices> choices,
                                        std::optional<TimedFaults> timed) {
  return std::make_unique<Nemesis>(std::move(kinds), n, rounds, std::move(choices),
                                   std::move(timed));
}

}  // namespace hearsay
