#include <ostream>
#include <string>

#include "properties/timed/timed.hpp"

namespace hearsay::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class VirtualBroadcast : public OnTheVirtualClock {
 protected:
  static std::string node(std::string_view habit) {
    return exec_python("properties/nodes/timed_broadcast.py", habit);
  }
  static std::string gossip(std::string_view arguments = {}) {
    return exec_python("examples/maelstrom/gossip.py", arguments);
  }
  Finished test(const std::string& flags) const {
    return hearsay("test broadcast -j 1 --out c.jsonl " + flags);
  }
};

struct BroadcastBug {
  std::string habit;
  std::string flags;
  std::string property;
  int most_values = 1;
  int most_faults = 1;
};

std::ostream& operator<<(std::ostream& out, const BroadcastBug& bug) { return out << bug.habit; }

class VirtualBroadcastBug : public VirtualBroadcast,
                            public testing::WithParamInterface<BroadcastBug> {};

TEST_P(VirtualBroadcastBug, IsFoundShrunkAndReplayed) {
  const BroadcastBug& bug = GetParam();
  const Finished found = test("--json " + bug.flags + node(bug.habit));
  ASSERT_THAT(found, ends_with_code(1));
  EXPECT_EQ(found.json("violation.property"), Value(bug.property));
  EXPECT_LE(count_events("inject"), bug.most_values);
  EXPECT_LE(count_faults(), bug.most_faults);
  EXPECT_EQ(hearsay("replay c.jsonl --json" + node(bug.habit)).json("violation"),
            found.json("violation"));
  EXPECT_THAT(hearsay("check c.jsonl"), ends_with_code(1));
  EXPECT_THAT(hearsay("replay c.jsonl" + node("correct")), ends_with_code(0));
}

INSTANTIATE_TEST_SUITE_P(
    , VirtualBroadcastBug,
    testing::Values(BroadcastBug{"gives-up", "", "delivery"},
                    BroadcastBug{"answers-late-sends-once", "", "delivery"},
                    BroadcastBug{"greets-briefly", "", "delivery"},
                    BroadcastBug{"forgets", "", "delivery", 1, 0},
                    BroadcastBug{"counts-in-a-byte", "", "delivery", 260},
                    BroadcastBug{"reuses-numbers", "--nemesis crash", "delivery", 2},
                    BroadcastBug{"impatient", "", "no-abort", 0, 0},
                    BroadcastBug{"echoes", "--require quiescence", "quiescence", 1, 0},
                    BroadcastBug{"spares-the-dead", "--nemesis crash --require agreement",
                                 "agreement"}));

TEST_F(VirtualBroadcast, ACorrectNodeHoldsUnderEveryFault) {
  const Finished done = test(
      "--runs 12 --nemesis all --require delivery,integrity,agreement --json" + node("correct"));
  EXPECT_THAT(done, ends_with_code(0));
  EXPECT_GT(*done.json("stats.simulated_ms").get<std::int64_t>(), 12 * 10'000);
}

TEST_F(VirtualBroadcast, TheReferenceHolds) {
  EXPECT_THAT(test("--runs 3 --n 3 --rate 3 --settle 2 --nemesis all"), ends_with_code(0));
}

TEST_F(VirtualBroadcast, OnlyADelayShowsANodeThatTrustsTheOrder) {
  const std::string trusting = exec_python("properties/nodes/snapshots.py");
  EXPECT_THAT(test("--runs 3 --rate 10 --nemesis none" + trusting), ends_with_code(0));
  EXPECT_THAT(test("--nemesis delay" + trusting).out, HasSubstr("is held back until"));
}

TEST_F(VirtualBroadcast, ARelayThatConfirmsAndDiesIsFoundUnaided) {
  ASSERT_THAT(test("--nemesis crash" + gossip()), ends_with_code(1));
  EXPECT_EQ(count_events("crash"), 1);
}

TEST_F(VirtualBroadcast, EachClientHasOneOpenRequest) {
  const Finished done =
      test("--runs 2 --rate 30 --nemesis none --json" + node("one-request-a-client"));
  EXPECT_THAT(done, ends_with_code(0));
  EXPECT_EQ(done.json("stats.unacknowledged"), Value(0));
}

TEST_F(VirtualBroadcast, AFileThatOutlivesItsRunGetsNoVerdict) {
  const Finished done = test("--nemesis crash" + node("keeps-a-file"));
  EXPECT_THAT(done, ends_with_code(3));
  EXPECT_THAT(done.out, HasSubstr("$HEARSAY_DIR"));
}

TEST_F(VirtualBroadcast, WhatMaelstromWouldFailIsToleratedWithAWarning) {
  const auto run = [&](std::string_view habit) {
    return hearsay("run broadcast --n 2 --periods 1 --settle 2 --nemesis none" + node(habit));
  };
  for (const char* habit : {"no-src", "wide-envelope", "blank-lines", "wide-reply"}) {
    const Finished done = run(habit);
    EXPECT_THAT(done, ends_with_code(0)) << habit;
    EXPECT_THAT(done.err, HasSubstr("which Maelstrom would fail")) << habit;
  }
  for (const char* habit : {"stray-note", "key-twice"}) {
    const Finished done = run(habit);
    EXPECT_THAT(done, ends_with_code(0)) << habit;
    EXPECT_THAT(done.err, Not(HasSubstr("Maelstrom"))) << habit;
  }
  EXPECT_THAT(test("--runs 3" + node("first-client")).err, HasSubstr("another client"));
  const Finished refusing = run("refuses-reads");
  EXPECT_THAT(refusing, ends_with_code(3));
  EXPECT_THAT(refusing.out, HasSubstr("error 11"));
}

TEST_F(VirtualBroadcast, AProgramThatIsNoNodeGetsNoVerdict) {
  for (const auto& [command, told] : {std::pair{"'exit 4'", "does not start: it exits with code 4"},
                                      {"'echo hello; cat'", "logs belong on standard error"},
                                      {"'cat >/dev/null'", "does it flush its output"},
                                      {"'printf {; cat >/dev/null'", "no newline follows"}}) {
    const Finished done = hearsay(fmt::format("run broadcast --exec {}", command));
    EXPECT_THAT(done, ends_with_code(3));
    EXPECT_THAT(done.out, HasSubstr(told));
  }
}

TEST_F(VirtualBroadcast, TakesMaelstromsFlagsAndJudgesABudget) {
  write("my node", "#!/bin/sh\nexec " + python_command("examples/maelstrom/gossip.py"));
  shell("chmod +x 'my node'");
  const std::string flags =
      "run broadcast --nemesis none --topology line --node-count 3 --time-limit 2 --latency 100 "
      "--bin './my node' ";
  const Finished within = hearsay(flags + "--max-latency 400");
  EXPECT_THAT(within, ends_with_code(0));
  EXPECT_THAT(within.out, HasSubstr("Maelstrom's counts reads too"));
  // From one end of the line to the other are two links.
  EXPECT_THAT(hearsay(flags + "--max-latency 50"), ends_with_code(1));
}

TEST_F(VirtualBroadcast, ThePageShowsSimulatedTimeAndFollowsTheLostValue) {
  write(
      "s.jsonl",
      R"({"hearsay":2,"protocol":"broadcast","n":3,"settle":200,"params":{"round-ms":10,"topology":"line"}}
{"round":0,"event":"cut","from":[1],"to":[2],"rounds":50}
{"round":10,"event":"inject","node":0,"data":"00000007","deadline":200,"to":[0,1,2]}
)");
  const Finished done = hearsay("replay s.jsonl --trace c.jsonl" + gossip("--once"));
  ASSERT_THAT(done, ends_with_code(1));
  EXPECT_THAT(done.out,
              HasSubstr(R"(0.11 s  process 1 sends to 2: {"type":"gossip","message":7})"));
  hearsay("report c.jsonl -o c.html");
  EXPECT_THAT(read("c.html"), AllOf(HasSubstr("0.1 s"), HasSubstr("lacks 7 in its last read"),
                                    ContainsRegex("0\\.11 s")));
}

// It starts while hearsay's thread traps the instructions that a program's loader uses.
TEST_F(VirtualBroadcast, AUsersMonitorRunsBesideIt) {
  const Finished done =
      test("--runs 2 --rate 2 --settle 2 --nemesis partition --monitor " +
           shell_word(python_command("examples/monitors/prompt_delivery.py")) + gossip());
  EXPECT_THAT(done, ends_with_code(1));
  EXPECT_THAT(done.out, HasSubstr("How prompt"));
}

TEST_F(VirtualBroadcast, ShardsMergeToTheWholeCampaign) {
  const std::string flags = "test broadcast --runs 4 --rate 2 --settle 2 -j 1" + gossip();
  for (const char* shard : {"1/2", "2/2"}) {
    ASSERT_THAT(hearsay(fmt::format("{} --shard {} --checkpoint parts", flags, shard)),
                ends_with_code(0));
  }
  EXPECT_EQ(hearsay("merge parts --json").json("stats"), hearsay(flags + " --json").json("stats"));
}

TEST_F(VirtualBroadcast, ExploreFindsTheLostMessage) {
  EXPECT_THAT(hearsay("explore broadcast --n 2 --nemesis loss" + gossip("--once")),
              ends_with_code(1));
}

TEST_F(VirtualBroadcast, DiffTellsANodeFromTheReference) {
  EXPECT_THAT(hearsay("diff broadcast --runs 2 --n 3 --rate 3 --settle 2" + gossip()),
              ends_with_code(0));
  EXPECT_THAT(hearsay("diff broadcast --n 3 --rate 3 --settle 2" + gossip("--once")),
              ends_with_code(1));
}

}  // namespace
}  // namespace hearsay::test
