// `explore` on the protocols that have a Director.
#include <map>
#include <set>

#include <gmock/gmock.h>

#include "catalog/catalog.hpp"
#include "model_check/explore/explore.hpp"
#include "properties/support/printers.hpp"
#include "properties/support/program.hpp"
#include "properties/support/wrapped.hpp"

namespace hearsay::test {
namespace {

using explore::Bounds;
using testing::HasSubstr;

constexpr std::uint64_t all_states = 1'000'000;

// The protocol's own, with no role and no fault.
Bounds calm_bounds(const std::string& name) {
  const Protocol& protocol = protocol_named(name);
  const ExploreSpace& space = *protocol.explore_space;
  Bounds bounds{.header = {.protocol = name, .n = space.n, .params = space.params},
                .rumors = 0,
                .periods = space.periods};
  bounds.rounds = protocol.director->rounds_in(bounds.periods, bounds.header);
  space.shape(bounds);
  bounds.roles = 0;
  return bounds;
}

Verdict verdict_within(const SystemFactory& systems, const Bounds& bounds) {
  return explore::explore(systems, bounds, all_states).report.verdict();
}

TEST(ExploreRolesCommand, PlaysAsManyRunsAsThereAreWaysToChoose) {
  const Sandbox box;
  box.write("path.txt", "a b\nb c\n");
  for (const auto& [flags, runs] : std::vector<std::pair<std::string, int>>{
           // One of two roles, at up to two of five processes.
           {"membership --n 5 --periods 1 --max-roles 2 --max-inputs 0", 1 + 5 * 2 + 10 * 4},
           // Nine orders or none, in five rounds.
           {"membership --n 3 --periods 1 --roles sleeper", 1 + 3 * (1 + 9 * 5)},
           {R"(membership --n 3 --periods 1 --input '["mute"]' --max-inputs 2)",
            1 + 6 * (1 + 5 + 10)},
           // Up to two of 16 roles at two processes, and none at the source.
           {"lifting --periods 1 --max-roles 2 --max-faults 0", 1 + 32 + 32 * 31 / 2},
           // The connected graphs on four labelled nodes.
           {"overlay --n 4 --periods 1 --max-faults 0 --seeds 2", 38 * 2},
           // Any stretch of six rounds.
           {"overlay --periods 2", 4 * (1 + 3 * 21)},
           {"overlay --periods 2 --fault-length 1 --graph path.txt", 1 + 3 * 6},
           // Of 3 rounds each of two processes is offline in none, one stretch (6) or two (1).
           {"overlay --n 2 --periods 1 --max-faults 4", 8 * 8},
       }) {
    const Finished done = box.hearsay("explore --json " + flags);
    EXPECT_EQ(done.json("runs"), runs) << flags;
    EXPECT_EQ(done.json("covered.complete"), true) << flags;
  }
}

TEST(ExploreRoles, LosesEverySetOfOneSendersUdpMessagesAndNothingElse) {
  struct Counter : Observer {
    void on_round(const RoundEvents& events) override {
      const std::set<std::string_view> by_tcp{"expel", "audit", "history", "poll", "testimony"};
      std::map<ProcessId, int> sent;
      for (const Message& message : events.messages) {
        const bool is_reliable = by_tcp.contains(message.body->kind());
        if (!is_reliable && message.from != message.to) ++sent[message.from];
        reliable += is_reliable ? 1 : 0;
        lost_by_tcp += is_reliable && message.lost ? 1 : 0;
      }
      for (const auto& [sender, count] : sent) losses += (1U << count) - 1;
    }
    std::size_t losses = 0;
    std::size_t reliable = 0;
    std::size_t lost_by_tcp = 0;
  };
  Bounds bounds = calm_bounds("lifting");
  bounds.faults = 1;
  Counter calm;
  run(reference_system, plan_of({bounds.header, {}, bounds.last_round()}), {.onlooker = &calm});
  Counter all;
  std::size_t runs = 0;
  explore::walk(reference_system, bounds, 32, all_states, [&](const Scenario& one, auto&, auto&) {
    run(reference_system, plan_of(one), {.onlooker = &all});
    ++runs;
    return true;
  });
  EXPECT_GT(calm.reliable, 0);
  EXPECT_EQ(runs, 1 + calm.losses);
  EXPECT_EQ(all.lost_by_tcp, 0);
}

TEST(ExploreRoles, ANodeThatNeverBlamesShowsOnlyWithARoleOrALoss) {
  const SystemFactory lenient = references_wrapped([](auto&, Node& node, const Input& input,
                                                      Output& output) {
    node.step(input, output);
    std::erase_if(output.outbox, [](const Outgoing& one) { return one.body->kind() == "blame"; });
  });
  Bounds bounds = calm_bounds("lifting");
  EXPECT_NE(verdict_within(lenient, bounds), Verdict::violated);
  bounds.roles = 1;
  EXPECT_EQ(verdict_within(lenient, bounds), Verdict::violated);
  bounds.roles = 0;
  bounds.faults = 1;
  EXPECT_EQ(verdict_within(lenient, bounds), Verdict::violated);
}

TEST(ExploreRoles, ANodeThatIsSilentOnItsReturnShowsOnlyWithAPause) {
  const SystemFactory drowsy =
      references_wrapped([](auto&, Node& node, const Input& input, Output& output) {
        node.step(input, output);
        if (input.resumed) output.outbox.clear();
      });
  Bounds bounds = calm_bounds("overlay");
  EXPECT_EQ(verdict_within(drowsy, bounds), Verdict::holds);
  bounds.faults = 1;
  EXPECT_EQ(verdict_within(drowsy, bounds), Verdict::violated);
}

TEST(ExploreRolesCommand, FindsTheLieThatMakesAFriendAndItReplays) {
  const Sandbox box;
  const std::string command = "explore membership --require honest-friends --json --out x.jsonl";
  EXPECT_EQ(box.hearsay(command + " --max-inputs 0").exit, 0);
  const Finished found = box.hearsay(command);
  EXPECT_EQ(found.exit, 1) << found.err;
  EXPECT_EQ(found.json("covered.events_below"), 2);
  EXPECT_THAT(box.read("x.jsonl"), testing::StartsWith(R"({"hearsay":1,)"));
  EXPECT_EQ(box.hearsay("replay x.jsonl").exit, 1);
}

TEST(ExploreRolesCommand, TheDefaultsGiveEachPropertySomethingToJudgeAndTooShortARunIsNoPass) {
  const Sandbox box;
  for (const auto& [flags, line] : std::vector<std::pair<std::string, std::string>>{
           {"membership --max-inputs 0", "one at most at each of processes 0 to 3"},
           {"lifting --max-faults 0", "any number at each of processes 1 to 2"},
           {"lifting --max-roles 0", "of any of the UDP messages of one process"},
           {"overlay", "on every connected graph, 4 in all"},
       }) {
    const Finished done = box.hearsay("explore " + flags);
    EXPECT_EQ(done.exit, 0) << flags << done.out << done.err;
    EXPECT_THAT(done.out, HasSubstr(line));
  }
  const Finished unaudited = box.hearsay("explore lifting --periods 1 --max-roles 0 --set audit=9");
  EXPECT_EQ(unaudited.exit, 3);
  EXPECT_THAT(unaudited.out, HasSubstr("no run had anything for it to judge"));
}

TEST(ExploreRolesCommand, AProgramHasTheRunsOfItsReference) {
  const Sandbox box;
  const std::string command = "explore membership --n 3 --periods 1 --max-inputs 0 --json";
  const Finished served = box.hearsay(command + " --exec 'hearsay node membership'");
  EXPECT_EQ(served.json("runs"), 7);
  EXPECT_EQ(served.json("properties"), box.hearsay(command).json("properties"));
}

TEST(ExploreRolesCommand, RefusesABoundOnWhatTheProtocolLacks) {
  const Sandbox box;
  for (const auto& [flags, complaint] : std::vector<std::pair<std::string, std::string>>{
           {"membership --max-faults 1", "no losses or pauses"},
           {R"(membership --input '["fib"]')", "two-faced"},
           {"membership --set byzantine=0.2", "--max-roles"},
           {"lifting --roles freeloader", "freeloader"},
           {"lifting --crashes 1", "no crashes"},
           {"lifting --nemesis delay", "--nemesis does not apply"},
           {"overlay --max-roles 1", "no roles"},
           {"overlay --n 7", "--graph"},
           {"direct --periods 2", "no periods"},
           {"broadcast --clock real", "no two are alike"},
       }) {
    const Finished done = box.hearsay("explore " + flags);
    EXPECT_EQ(done.exit, 2) << flags;
    EXPECT_THAT(done.err, HasSubstr(complaint));
  }
}

}  // namespace
}  // namespace hearsay::test
