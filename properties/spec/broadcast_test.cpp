#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/formats/json/parser.hpp"
#include "properties/support/printers.hpp"
#include "spec/broadcast/monitors.hpp"

namespace hearsay::test {
namespace {

using broadcast::Cost;
using testing::HasSubstr;
using testing::Optional;

// Two processes and rounds of 10 ms. Process 0 is asked to broadcast 7 in round 10, and it is due
// in round 200.
class BroadcastMonitor : public testing::Test {
 protected:
  BroadcastMonitor() {
    at(10).injections.push_back({0, {broadcast::data_of(7), 190, {0, 1}}});
    observe(11, 0, R"({"acknowledged":7})");
    read(11, 0, "[7]");
  }

  RoundEvents& at(Round round) {
    return rounds_.try_emplace(round, RoundEvents{.round = round}).first->second;
  }
  void observe(Round round, ProcessId node, std::string_view json) {
    at(round).observations.push_back({node, parse_json(json)});
  }
  // It is answered a round after it is asked.
  void read(Round asked, ProcessId node, std::string_view list) {
    at(asked + 1).observations.push_back(
        {node, Value::Object{{"read", parse_json(list)}, {"asked", asked}}});
  }

  Finding judge(const std::unique_ptr<Monitor>& monitor, Round last = 200) const {
    for (const auto& [round, events] : rounds_) monitor->on_round(events);
    return monitor->finish(last);
  }
  Finding delivery(Round last = 200) const {
    return judge(broadcast::delivery_monitor(2, {}), last);
  }
  Finding budget(Cost cost, std::uint64_t most) const {
    return judge(broadcast::budget_monitor(2, {}, cost, most));
  }

 private:
  std::map<Round, RoundEvents> rounds_;
};

TEST_F(BroadcastMonitor, AValueInEveryLastReadIsDelivered) {
  read(30, 1, "[7]");
  EXPECT_EQ(delivery().verdict(), Verdict::holds);
  EXPECT_EQ(delivery().checked, 2);
}

TEST_F(BroadcastMonitor, AFreshReadWithoutTheValueIsAViolation) {
  read(190, 1, "[]");
  read(201, 1, "[7]");
  EXPECT_THAT(delivery(300).violation,
              Optional(Violation{200,
                                 {1, 0},
                                 "process 1 lacks 7 in its last read, 1.9 s after process 0 was "
                                 "asked to broadcast it and acknowledged that"}));
}

TEST_F(BroadcastMonitor, AValueThatWasReadMustStay) {
  read(30, 1, "[7]");
  read(190, 1, "[]");
  EXPECT_THAT(delivery().violation.value_or(Violation()).text, HasSubstr("process 1 has lost 7"));
}

TEST_F(BroadcastMonitor, AStaleReadShowsOnlyThatSomethingIsSlow) {
  read(100, 1, "[]");
  EXPECT_EQ(delivery().verdict(), Verdict::inconclusive);
  EXPECT_THAT(delivery().doubt, Optional(HasSubstr("it or the machine is slow")));
}

TEST_F(BroadcastMonitor, AReadFromBeforeTheHealingShowsNothing) {
  at(20).cues.push_back({1, broadcast::Cut{.rounds = 175}.as_input()});
  read(190, 1, "[]");
  EXPECT_EQ(delivery().verdict(), Verdict::inconclusive);
  read(198, 1, "[]");
  EXPECT_EQ(delivery().verdict(), Verdict::violated);
  at(199).cues.push_back({1, broadcast::Cut{.rounds = 5, .loss_percent = 50}.as_input()});
  EXPECT_THAT(delivery().doubt, Optional(HasSubstr("before every fault has healed")));
}

TEST_F(BroadcastMonitor, ACrashOfTheSourceExcusesEveryone) {
  read(190, 1, "[]");
  at(50).crashes.push_back({0});
  at(60).restarts.push_back({0});
  EXPECT_EQ(delivery().verdict(), Verdict::holds);
  EXPECT_EQ(delivery().stats.at("obligations_excused"), 2);
}

TEST_F(BroadcastMonitor, ACrashBeforeTheBroadcastExcusesNothingAndNorDoesAPause) {
  at(2).crashes.push_back({1});
  at(9).restarts.push_back({1});
  at(20).pauses.push_back({1});
  at(40).resumes.push_back({1});
  read(190, 1, "[]");
  EXPECT_EQ(delivery().verdict(), Verdict::violated);
}

TEST_F(BroadcastMonitor, NothingIsJudgedBeforeItIsDue) {
  read(190, 1, "[]");
  EXPECT_EQ(delivery(199).checked, 0);
  EXPECT_EQ(delivery(199).stats.at("obligations_not_due"), 2);
}

TEST_F(BroadcastMonitor, AValueThatAReadHasShownIsOwedThoughUnacknowledged) {
  at(11).observations.clear();
  read(195, 1, "[]");
  EXPECT_EQ(delivery().verdict(), Verdict::violated);
}

TEST_F(BroadcastMonitor, WithoutAnyAcknowledgementThereIsNoVerdict) {
  at(11).observations.clear();
  at(12).observations.clear();
  EXPECT_THAT(delivery().doubt, Optional(HasSubstr("no broadcast was answered")));
  EXPECT_EQ(delivery().stats.at("unacknowledged"), 1);
}

TEST_F(BroadcastMonitor, AReadHoldsOnlyWhatWasBroadcastByThen) {
  EXPECT_EQ(judge(broadcast::integrity_monitor()).verdict(), Verdict::holds);
  for (const auto& [list, told] : {std::pair{"[7]", "reads 7,"},
                                   {R"(["7"])", R"(the text "7")"},
                                   {"[7.5]", "7.5"},
                                   {"[null]", "null"},
                                   {"[[7]]", "something other than a number"}}) {
    at(6).observations.clear();
    read(5, 1, list);
    EXPECT_THAT(judge(broadcast::integrity_monitor()).violation.value_or(Violation()).text,
                HasSubstr(told));
  }
}

TEST_F(BroadcastMonitor, ALatencyLiesBetweenTwoReads) {
  read(20, 1, "[]");
  read(24, 1, "[7]");
  EXPECT_EQ(delivery().stats.at("max_latency_ms"), 150);
  EXPECT_EQ(budget(Cost::worst_latency_ms, 150).verdict(), Verdict::holds);
  EXPECT_EQ(budget(Cost::worst_latency_ms, 149).verdict(), Verdict::inconclusive);
  EXPECT_EQ(budget(Cost::worst_latency_ms, 100).verdict(), Verdict::inconclusive);
  EXPECT_THAT(budget(Cost::worst_latency_ms, 99).violation.value_or(Violation()).text,
              HasSubstr("the slowest value takes 100 to 150 ms"));
}

TEST_F(BroadcastMonitor, AValueThatNeverArrivesKeepsNoBudgetOfLatency) {
  read(190, 1, "[]");
  EXPECT_EQ(budget(Cost::worst_latency_ms, 1000).verdict(), Verdict::violated);
  EXPECT_THAT(budget(Cost::worst_latency_ms, 5000).doubt, Optional(HasSubstr("more than 1800 ms")));
}

TEST_F(BroadcastMonitor, TheMedianIgnoresOneSlowValueOfThree) {
  for (const ProcessId node : {0, 1}) {
    at(100).injections.push_back({node, {broadcast::data_of(node), 100, {0, 1}}});
    at(100).observations.push_back({node, Value::Object{{"acknowledged", node}}});
    read(100, node, "[0,1]");
  }
  read(150, 1, "[0,1,7]");
  EXPECT_EQ(budget(Cost::median_latency_ms, 10).verdict(), Verdict::holds);
  EXPECT_EQ(budget(Cost::worst_latency_ms, 10).verdict(), Verdict::violated);
}

TEST_F(BroadcastMonitor, ASlowMachineDoesNotBreakABudget) {
  at(20).messages.assign(20, {.from = 0, .to = 1});
  EXPECT_EQ(budget(Cost::messages_per_operation, 10).verdict(), Verdict::holds);
  EXPECT_EQ(budget(Cost::messages_per_operation, 6).verdict(), Verdict::violated);
  observe(20, 0, R"({"slow_ms":210})");
  EXPECT_THAT(budget(Cost::messages_per_operation, 6).doubt, Optional(HasSubstr("2.00 times")));
  EXPECT_EQ(budget(Cost::messages_per_operation, 4).verdict(), Verdict::violated);
}

}  // namespace
}  // namespace hearsay::test
