#include "spec/broadcast/monitors.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "spec/broadcast/history.hpp"
#include "spec/calm.hpp"

namespace hearsay::broadcast {
namespace {

// A read that was asked longer than this before a value is due does not show that it is lost.
constexpr std::int64_t fresh_read_ms = 500;

// Reads come only so often, so a time is known to lie between two bounds.
struct Figure {
  std::uint64_t least = 0;
  std::optional<std::uint64_t> most;  // none while it hangs on a value that has not arrived
};

// Of the time until a value is everywhere that it is owed.
std::optional<Figure> latency(const History& history, Pace pace, Cost cost) {
  std::vector<Round> least;
  std::vector<Round> most;
  for (const Request& request : history.requests()) {
    std::optional<Arrival> last;
    for (const ProcessId process : request.to) {
      if (!history.is_owed(request, process)) continue;
      const Arrival before = last.value_or(Arrival{request.round, request.round});
      const Arrival here = history.arrival(request.value, process);
      last = {std::max(before.after, here.after), std::max(before.by, here.by)};
    }
    if (!last) continue;
    least.push_back(last->after - request.round);
    most.push_back(last->by == never ? never : last->by - request.round);
  }
  if (least.empty()) return std::nullopt;
  std::ranges::sort(least);
  std::ranges::sort(most);
  const std::size_t rank = cost == Cost::worst_latency_ms ? least.size() - 1 : least.size() / 2;
  Figure figure{static_cast<std::uint64_t>(pace.ms_in(least[rank]))};
  if (most[rank] != never) figure.most = pace.ms_in(most[rank]);
  return figure;
}

std::optional<Figure> measured(const History& history, Pace pace, Cost cost) {
  if (cost != Cost::messages_per_operation) return latency(history, pace, cost);
  // Maelstrom counts reads as operations, and makes about one for each broadcast.
  const std::uint64_t operations = 2 * history.requests().size();
  if (operations == 0) return std::nullopt;
  const std::uint64_t each = (history.messages() + operations - 1) / operations;
  return Figure{each, each};
}

class LastRead final : public Monitor {
 public:
  LastRead(ProcessId n, Pace pace, std::optional<Round> settle = {}, std::string verb = "broadcast")
      : history_(n), pace_(pace), settle_(settle), verb_(std::move(verb)) {}

  void on_round(const RoundEvents& events) override {
    if (!settle_) judge_through(events.round - 1);
    calm_.on_round(events);
    has_aborted_ |= !events.aborts.empty();
    std::size_t index = history_.requests().size();
    history_.on_round(events);
    for (; index < history_.requests().size(); ++index) {
      open_.emplace(history_.requests()[index].due, index);
    }
  }

  Finding finish(Round last) override {
    last_ = last;
    if (!settle_) {
      judge_through(last);
    } else if (!has_aborted_ && calm_.since() != never && last - calm_.since() >= *settle_) {
      judge_through(never);
    } else {
      finding_.doubt = "the run ends before it has settled";
    }
    if (finding_.checked == 0 && unacknowledged_ == history_.requests().size() &&
        unacknowledged_ > 0) {
      finding_.doubt = verb_ == "broadcast" ? "no broadcast was answered with broadcast_ok"
                                            : "no value was acknowledged";
      finding_.saw_nothing = settle_.has_value();
    }
    Stats& stats = finding_.stats;
    stats = {{"unacknowledged", unacknowledged_},
             {"obligations_excused", excused_},
             {"obligations_not_due", 0},
             {"slow_ms", history_.slow_ms()}};
    for (const auto& [due, index] : open_) {
      stats["obligations_not_due"] += history_.requests()[index].to.size();
    }
    for (const auto& [name, cost] : {std::pair{"max_msgs_per_op", Cost::messages_per_operation},
                                     {"max_median_latency_ms", Cost::median_latency_ms},
                                     {"max_latency_ms", Cost::worst_latency_ms}}) {
      const std::optional<Figure> figure = measured(history_, pace_, cost);
      // A server is read only at the end, and its messages are packets.
      if (figure && figure->most && verb_ != "store") stats[name] = *figure->most;
    }
    return finding_;
  }

 private:
  void judge_through(Round round) {
    for (; !open_.empty() && open_.begin()->first <= round; open_.erase(open_.begin())) {
      const Request& request = history_.requests()[open_.begin()->second];
      if (!history_.is_acknowledged(request)) ++unacknowledged_;
      for (const ProcessId process : request.to) judge(request, process);
    }
  }

  void judge(const Request& request, ProcessId process) {
    if (!history_.is_owed(request, process)) {
      ++excused_;
      return;
    }
    ++finding_.checked;
    const Read& read = history_.last_read(process);
    const bool has_it = std::ranges::binary_search(read.values, request.value);
    const Round due = settle_ ? last_ : request.due;
    const Round look = settle_ ? last_look(*settle_) : pace_.rounds_in(fresh_read_ms);
    const bool is_fresh =
        read.asked >= std::max({due - look - 1, request.round + 1, history_.healed_from()});
    if (has_it && (is_fresh || !settle_)) return;
    if (history_.healed_from() > due) {
      finding_.doubt = fmt::format("{} is due before every fault has healed", request.value);
    } else if (const auto code = history_.read_error(process); code && !is_fresh) {
      finding_.doubt =
          fmt::format("process {} answers its last read with error {}", process, *code);
    } else if (!is_fresh) {
      finding_.doubt =
          fmt::format("process {} answered no read near round {}, when {} was due{}", process, due,
                      request.value, settle_ ? "" : ": it or the machine is slow");
    } else {
      const bool had_it = history_.arrival(request.value, process).by != never;
      finding_.report(
          {due,
           {process, request.source},
           fmt::format(
               "process {} {} {} in its last read, {:g} s after process {} was asked to {} it{}",
               process, had_it ? "has lost" : "lacks", request.value,
               static_cast<double>(pace_.ms_in(due - request.round)) / 1000, request.source, verb_,
               history_.is_acknowledged(request) ? " and acknowledged that"
                                                 : ", though a read has shown it")});
    }
  }

  History history_;
  Pace pace_;
  std::optional<Round> settle_;
  std::string verb_;
  Calm calm_;
  bool has_aborted_ = false;
  Round last_ = 0;
  std::multimap<Round, std::size_t> open_;  // requests by when they are due
  std::uint64_t excused_ = 0;
  std::uint64_t unacknowledged_ = 0;
  Finding finding_;
};

class ReadIntegrityMonitor final : public Monitor {
 public:
  void on_round(const RoundEvents& events) override {
    for (const Injection& injection : events.injections) {
      broadcast_.insert(number_of(injection.rumor.data));
    }
    for (const auto& [node, observed] : events.observations) {
      const Value::Array* items = read_in(observed);
      if (items == nullptr) continue;
      ++finding_.checked;
      for (const Value& item : *items) {
        const auto* value = item.get<Number>();
        if (value != nullptr && broadcast_.contains(*value)) continue;
        finding_.report(
            {events.round,
             {node},
             fmt::format("process {} reads {}, which nobody has broadcast", node, told(item))});
      }
    }
  }

  Finding finish(Round /*last*/) override { return finding_; }

 private:
  static std::string told(const Value& item) {
    constexpr std::size_t longest = 40;
    if (const auto* value = item.get<Number>()) return std::to_string(*value);
    if (const auto* number = item.get<Value::Number>()) return number->text.substr(0, longest);
    if (const auto* text = item.get<std::string>()) {
      return fmt::format("the text \"{}\"", text->substr(0, longest));
    }
    return item.is_null() ? "null" : "something other than a number";
  }

  std::set<Number> broadcast_;
  Finding finding_;
};

class Budget final : public Monitor {
 public:
  Budget(ProcessId n, Pace pace, Cost cost, std::uint64_t most)
      : history_(n), pace_(pace), cost_(cost), most_(most) {}

  void on_round(const RoundEvents& events) override {
    history_.on_round(events);
    last_busy_ = events.round;
  }

  Finding finish(Round last) override {
    const std::optional<Figure> figure = measured(history_, pace_, cost_);
    Finding finding{.checked = figure ? 1U : 0U};
    if (!figure || (figure->most && *figure->most <= most_)) return finding;
    const double slowdown = 1 + static_cast<double>(history_.slow_ms()) /
                                    static_cast<double>(pace_.ms_in(last_busy_ + 1));
    const std::string text = fmt::format("{}, and the budget is {}", told(*figure), most_);
    if (figure->least <= most_) {
      finding.doubt = text;
    } else if (static_cast<double>(figure->least) <= static_cast<double>(most_) * slowdown) {
      finding.doubt = fmt::format("{}, but the run took {:.2f} times as long as it should have",
                                  text, slowdown);
    } else {
      finding.report({last, {}, text});
    }
    return finding;
  }

 private:
  std::string told(const Figure& figure) const {
    if (cost_ == Cost::messages_per_operation) {
      return fmt::format("the processes send {} messages for each operation", figure.least);
    }
    return fmt::format("the {} value takes {} ms to be everywhere",
                       cost_ == Cost::worst_latency_ms ? "slowest" : "median",
                       figure.most ? fmt::format("{} to {}", figure.least, *figure.most)
                                   : fmt::format("more than {}", figure.least));
  }

  History history_;
  Pace pace_;
  Cost cost_;
  std::uint64_t most_;
  Round last_busy_ = 0;
};

}  // namespace

std::unique_ptr<Monitor> delivery_monitor(ProcessId n, Pace pace) {
  return std::make_unique<LastRead>(n, pace);
}

std::unique_ptr<Monitor> settled_delivery_monitor(ProcessId n, Pace pace, Round settle,
                                                  std::string verb) {
  return std::make_unique<LastRead>(n, pace, settle, std::move(verb));
}

std::unique_ptr<Monitor> integrity_monitor() { return std::make_unique<ReadIntegrityMonitor>(); }

std::unique_ptr<Monitor> budget_monitor(ProcessId n, Pace pace, Cost cost, std::uint64_t most) {
  return std::make_unique<Budget>(n, pace, cost, most);
}

}  // namespace hearsay::broadcast
