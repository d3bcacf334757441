#include "spec/monitors/settled.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "spec/calm.hpp"
#include "spec/liveness.hpp"

namespace hearsay {
namespace {

class SettledMonitor : public Monitor {
 public:
  SettledMonitor(ProcessId n, Round settle, Moments moments)
      : n_(n), settle_(settle), moments_(moments), liveness_(n) {}

  void on_round(const RoundEvents& events) final {
    calm_.on_round(events);
    liveness_.apply(events);
    for (const Restart& restart : events.restarts) started_[restart.node] = events.round;
    has_aborted_ |= !events.aborts.empty();
    watch(events);
  }

  Finding finish(Round last) final {
    last_ = last;
    if (has_aborted_) {
      finding_.doubt = "a process aborted before the run had settled";
    } else if (calm_.since() == never) {
      finding_.doubt = "a process is still paused at the end, so the run has not settled";
    } else if (last - calm_.since() < settle_) {
      finding_.doubt = fmt::format("the run ends {}, and would have settled {}", when(last),
                                   when(calm_.since() + settle_));
    } else {
      judge();
    }
    return std::move(finding_);
  }

 protected:
  virtual void watch(const RoundEvents& events) = 0;
  virtual void judge() = 0;

  std::vector<ProcessId> up() const {
    std::vector<ProcessId> all;
    for (ProcessId process = 0; process < n_; ++process) {
      if (liveness_.is_up(process)) all.push_back(process);
    }
    return all;
  }
  Round started(ProcessId process) const { return started_[process]; }
  Round calm_rounds() const { return last_ - calm_.since(); }
  std::string when(Round round) const { return moments_.when(round); }
  const Moments& moments() const { return moments_; }
  Round last() const { return last_; }
  ProcessId n() const { return n_; }

  void count_obligation() { ++finding_.checked; }
  void doubt(std::string why) { finding_.doubt = finding_.doubt.value_or(std::move(why)); }
  void saw_nothing(std::string why) {
    doubt(std::move(why));
    finding_.saw_nothing = true;
  }
  void violate(std::vector<ProcessId> nodes, const std::string& what) {
    finding_.report({last_, std::move(nodes),
                     fmt::format("{}. That is {}, after {} without a fault or input", what,
                                 when(last_), moments_.length(calm_rounds()))});
  }

 private:
  ProcessId n_;
  Round settle_;
  Moments moments_;
  Liveness liveness_;
  Calm calm_;
  std::vector<Round> started_ = std::vector<Round>(n_);
  bool has_aborted_ = false;
  Round last_ = 0;
  Finding finding_;
};

// Judges each process by the last observation in which it had one field.
class LastObserved : public SettledMonitor {
 public:
  LastObserved(ProcessId n, Round settle, Moments moments, std::string field)
      : SettledMonitor(n, settle, moments), field_(std::move(field)) {}

 protected:
  struct Observed {
    Round round = 0;
    Value value;
  };

  // `seen` is not empty.
  virtual void judge(const std::map<ProcessId, Observed>& seen) = 0;

 private:
  void watch(const RoundEvents& events) final {
    for (const auto& [node, value] : events.observations) {
      if (const Value* field = value.find(field_)) seen_[node] = {events.round, *field};
    }
  }

  void judge() final {
    std::map<ProcessId, Observed> of_the_up;
    for (const ProcessId process : up()) {
      if (seen_.contains(process)) of_the_up.insert(seen_.extract(process));
    }
    if (of_the_up.empty()) {
      return saw_nothing(fmt::format(R"(no process that is up has observed {{"{}":…}})", field_));
    }
    judge(of_the_up);
    for (const ProcessId process : up()) {
      count_obligation();
      const auto seen = of_the_up.find(process);
      if (seen == of_the_up.end()) {
        violate({process}, fmt::format(R"(process {} is up and has never observed "{}", as {} has)",
                                       process, field_, of_the_up.begin()->first));
      } else if (seen->second.round < started(process)) {
        doubt(fmt::format(R"(process {} has not observed "{}" since its restart {})", process,
                          field_, when(started(process))));
      }
    }
  }

  std::string field_;
  std::map<ProcessId, Observed> seen_;
};

// Nothing from 2^53 on, where two whole numbers can have one double.
std::optional<double> number_in(const Value& value) {
  double parsed = 0x1p53;
  if (const auto* whole = value.get<std::int64_t>()) parsed = static_cast<double>(*whole);
  if (const auto* number = value.get<Value::Number>()) {
    std::from_chars(number->text.data(), number->text.data() + number->text.size(), parsed);
  }
  return std::abs(parsed) < 0x1p53 ? std::optional(parsed) : std::nullopt;
}

// The path to the first place at which two values differ. The order of an object's fields means
// nothing, and 1.0 is 1.
std::optional<std::string> where_they_differ(const Value& one, const Value& other) {
  const auto* fields = one.get<Value::Object>();
  if (fields != nullptr && other.get<Value::Object>() != nullptr) {
    for (const auto& [name, value] : *fields) {
      const Value* twin = other.find(name);
      const auto below = twin != nullptr ? where_they_differ(value, *twin) : "";
      if (below) return "." + name + *below;
    }
    for (const auto& [name, value] : *other.get<Value::Object>()) {
      if (one.find(name) == nullptr) return "." + name;
    }
    return std::nullopt;
  }
  const auto* items = one.get<Value::Array>();
  const auto* twins = other.get<Value::Array>();
  if (items != nullptr && twins != nullptr) {
    for (std::size_t i = 0; i < std::max(items->size(), twins->size()); ++i) {
      const bool both_have_it = i < std::min(items->size(), twins->size());
      const auto below = both_have_it ? where_they_differ((*items)[i], (*twins)[i]) : "";
      if (below) return fmt::format("[{}]{}", i, *below);
    }
    return std::nullopt;
  }
  if (one == other || (number_in(one) && number_in(one) == number_in(other))) return std::nullopt;
  return "";
}

std::pair<std::string_view, std::string_view> first_lines_to_differ(std::string_view one,
                                                                    std::string_view other) {
  constexpr std::size_t longest = 100;
  const std::size_t same = std::ranges::mismatch(one, other).in1 - one.begin();
  const std::size_t start =
      std::max(one.substr(0, same).rfind('\n') + 1, same - std::min(same, longest / 2));
  const auto line_of = [&](std::string_view text) {
    return text.substr(start, std::min(text.find('\n', start) - start, longest));
  };
  return {line_of(one), line_of(other)};
}

class Convergence final : public LastObserved {
 public:
  Convergence(ProcessId n, Round settle, Moments moments)
      : LastObserved(n, settle, moments, "state") {}

 private:
  void judge(const std::map<ProcessId, Observed>& seen) override {
    const auto& [first, of_first] = *seen.begin();
    for (const auto& [process, observed] : seen) {
      const auto* text = observed.value.get<std::string>();
      const auto* first_text = of_first.value.get<std::string>();
      if (moments().round_ms > 0 && text != nullptr && first_text != nullptr &&
          *text != *first_text) {
        const auto [left, right] = first_lines_to_differ(*first_text, *text);
        violate({first, process},
                fmt::format(R"(process {} has "{}" in its state where process {} has "{}")", first,
                            left, process, right));
      } else if (const auto path = where_they_differ(of_first.value, observed.value)) {
        violate({first, process},
                fmt::format("processes {} and {} differ in state{}, as they last observed it in "
                            "rounds {} and {}",
                            first, process, *path, of_first.round, observed.round));
      }
    }
  }
};

class Members final : public LastObserved {
 public:
  Members(ProcessId n, Round settle, Moments moments) : LastObserved(n, settle, moments, "alive") {}

 private:
  // Nothing unless it is a list of processes, each as 2 or as "n2".
  std::optional<std::set<ProcessId>> processes_in(const Value& list) const {
    if (list.get<Value::Array>() == nullptr) return std::nullopt;
    std::set<ProcessId> processes;
    for (const Value& item : *list.get<Value::Array>()) {
      std::int64_t id = item.get<std::int64_t>() != nullptr ? *item.get<std::int64_t>() : -1;
      if (const auto* name = item.get<std::string>(); name != nullptr && name->starts_with('n')) {
        std::from_chars(name->data() + 1, name->data() + name->size(), id);
        if (*name != fmt::format("n{}", id)) return std::nullopt;
      }
      if (id < 0 || std::cmp_greater_equal(id, n())) return std::nullopt;
      processes.insert(static_cast<ProcessId>(id));
    }
    return processes;
  }

  void judge(const std::map<ProcessId, Observed>& seen) override {
    const std::vector<ProcessId> truth = up();
    for (const auto& [process, observed] : seen) {
      const std::optional<std::set<ProcessId>> alive = processes_in(observed.value);
      if (!alive) {
        doubt(fmt::format(R"(what process {} observes as "alive" in round {} is no list of )"
                          R"(processes, such as ["n0","n2"])",
                          process, observed.round));
        continue;
      }
      std::vector<ProcessId> wrong;
      std::ranges::set_symmetric_difference(*alive, truth, std::back_inserter(wrong));
      if (wrong.empty()) continue;
      const bool is_down = alive->contains(wrong.front());
      violate({process, wrong.front()},
              fmt::format("process {} takes {} to be {}, though it is {}", process, wrong.front(),
                          is_down ? "alive" : "dead", is_down ? "down" : "up"));
    }
  }
};

class RumorAgreement final : public SettledMonitor {
 public:
  using SettledMonitor::SettledMonitor;

 private:
  struct Spread {
    std::vector<ProcessId> to;
    std::map<ProcessId, Round> last_delivered;
  };

  void watch(const RoundEvents& events) override {
    for (const Crash& crash : events.crashes) has_crashed_.insert(crash.node);
    for (const auto& [source, rumor] : events.injections) rumors_[rumor.data].to = rumor.to;
    for (const auto& [node, data] : events.deliveries) {
      if (rumors_.contains(data)) rumors_[data].last_delivered[node] = events.round;
    }
  }

  void judge() override {
    const std::vector<ProcessId> live = up();
    bool is_any_held = false;
    for (const auto& [data, spread] : rumors_) {
      const auto holder = std::ranges::find_if(spread.last_delivered, [&](const auto& delivery) {
        return std::ranges::binary_search(live, delivery.first) &&
               delivery.second >= started(delivery.first);
      });
      if (holder == spread.last_delivered.end()) continue;
      is_any_held = true;
      for (const ProcessId destination : spread.to) {
        if (has_crashed_.contains(destination)) continue;
        count_obligation();
        if (spread.last_delivered.contains(destination)) continue;
        violate({destination, holder->first},
                fmt::format("process {} never crashed and lacks rumor {}, which process {} has had "
                            "since {}",
                            destination, short_hex(data), holder->first,
                            moments().name(holder->second)));
      }
    }
    if (!is_any_held) saw_nothing("no process that is up has delivered a rumor");
  }

  std::map<Bytes, Spread> rumors_;
  std::set<ProcessId> has_crashed_;
};

class Quiescence final : public SettledMonitor {
 public:
  using SettledMonitor::SettledMonitor;

 private:
  void watch(const RoundEvents& events) override {
    const auto sent = std::ranges::find_if(events.messages, &Message::counts);
    if (sent != events.messages.end()) last_sent_ = {events.round, sent->from, sent->to};
  }

  void judge() override {
    if (!last_sent_) return saw_nothing("no message was sent at all");
    if (calm_rounds() < 2) return doubt("the run ends with its last fault or input");
    count_obligation();
    const auto [round, from, to] = *last_sent_;
    if (round <= last() - calm_rounds() / 2) return;
    violate({from}, fmt::format("process {} still sends to {} {}", from, to, when(round)));
  }

  std::optional<std::tuple<Round, ProcessId, ProcessId>> last_sent_;
};

}  // namespace

std::unique_ptr<Monitor> convergence_monitor(ProcessId n, Round settle, Moments moments) {
  return std::make_unique<Convergence>(n, settle, moments);
}

std::unique_ptr<Monitor> members_monitor(ProcessId n, Round settle, Moments moments) {
  return std::make_unique<Members>(n, settle, moments);
}

std::unique_ptr<Monitor> agreement_monitor(ProcessId n, Round settle, Moments moments) {
  return std::make_unique<RumorAgreement>(n, settle, moments);
}

std::unique_ptr<Monitor> quiescence_monitor(ProcessId n, Round settle, Moments moments) {
  return std::make_unique<Quiescence>(n, settle, moments);
}

}  // namespace hearsay
