#include "spec/broadcast/counter.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "spec/calm.hpp"
#include "spec/liveness.hpp"

namespace hearsay::broadcast {
namespace {

class CounterMonitor final : public Monitor {
 public:
  CounterMonitor(ProcessId n, Round settle) : settle_(settle), liveness_(n), reads_(n) {}

  void on_round(const RoundEvents& events) override {
    calm_.on_round(events);
    liveness_.apply_crashes(events);
    has_aborted_ |= !events.aborts.empty();
    for (const auto& [node, input] : events.cues) {
      additions_[{node, events.round}] = {delta_in(Field(input))};
    }
    for (const auto& [node, observed] : events.observations) observe(node, observed, events.round);
  }

  Finding finish(Round last) override {
    if (has_aborted_ || calm_.since() == never || last - calm_.since() < settle_) {
      return {.doubt = "the run ends before it has settled"};
    }
    for (ProcessId process = 0; process < reads_.size(); ++process) {
      if (liveness_.is_up(process)) judge(process, last);
    }
    if (finding_.checked == 0 && !finding_.doubt) {
      finding_.doubt = "no addition was answered with add_ok and is still owed";
      finding_.saw_nothing = true;
    }
    return finding_;
  }

 private:
  enum class Answer : std::uint8_t { none, acknowledged, refused };
  struct Addition {
    std::int64_t delta = 0;
    Answer answer = Answer::none;
  };
  struct LastCount {
    Round asked = -1;
    std::int64_t count = 0;
    std::optional<std::int64_t> error;  // of a later read
  };

  void observe(ProcessId node, const Value& observed, Round round) {
    const auto whole = [&](std::string_view name) -> std::optional<std::int64_t> {
      const Value* field = observed.find(name);
      if (field == nullptr) return std::nullopt;
      if (const auto* number = field->get<std::int64_t>()) return *number;
      finding_.doubt = fmt::format(
          R"(what process {} observes as "{}" in round {} is no whole number)", node, name, round);
      return std::nullopt;
    };
    for (const auto& [name, answer] :
         {std::pair{"acknowledged", Answer::acknowledged}, {"refused", Answer::refused}}) {
      const auto addition = additions_.find({node, whole(name).value_or(-1)});
      if (addition != additions_.end()) addition->second.answer = answer;
    }
    if (const auto count = whole("count")) reads_[node] = {whole("asked").value_or(round), *count};
    if (const auto code = whole("read_error")) reads_[node].error = code;
  }

  void judge(ProcessId process, Round last) {
    const LastCount& read = reads_[process];
    if (read.asked < last - last_look(settle_) - 1) {
      finding_.doubt =
          read.error
              ? fmt::format("process {} answers its last read with error {}", process, *read.error)
              : fmt::format("process {} answered no read near the end", process);
      return;
    }
    std::int64_t owed = 0;
    std::set<std::int64_t> extras{0};
    for (const auto& [request, addition] : additions_) {
      const auto [source, round] = request;
      if (addition.answer == Answer::acknowledged && liveness_.stayed_up_from(source, round) &&
          liveness_.stayed_up_from(process, round)) {
        owed += addition.delta;
        ++finding_.checked;
      } else if (addition.answer != Answer::refused) {
        for (const std::int64_t sum : std::set(extras)) extras.insert(sum + addition.delta);
      }
    }
    if (std::ranges::any_of(extras, [&](std::int64_t extra) { return owed + extra == read.count; }))
      return;
    const std::string others =
        extras.size() == 1 ? "" : ", and no choice among the others explains the difference";
    finding_.report(
        {last,
         {process},
         fmt::format(
             "process {} reads {} at the end, though the additions that it is owed make {}{}",
             process, read.count, owed, others)});
  }

  Round settle_;
  Liveness liveness_;
  Calm calm_;
  bool has_aborted_ = false;
  std::map<std::pair<ProcessId, Round>, Addition> additions_;
  std::vector<LastCount> reads_;
  Finding finding_;
};

}  // namespace

std::int64_t delta_in(const Field& input) {
  return input["add"].integer(-largest_delta, largest_delta);
}

std::unique_ptr<Monitor> counter_monitor(ProcessId n, Round settle) {
  return std::make_unique<CounterMonitor>(n, settle);
}

}  // namespace hearsay::broadcast
