#include <set>

#include <gmock/gmock.h>

#include "properties/sandbox/hosts.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {
namespace {

using namespace std::chrono_literals;

TEST(SandboxHost, IsAvailableHere) { EXPECT_EQ(sandbox::why_unavailable(), std::nullopt); }

TEST(SandboxHost, AllThatAProgramSeesFollowsFromTheSeed) {
  const std::string command = sandbox_program("observer");
  const std::string first = Hosts(1, 1).run(command);
  EXPECT_THAT(first, testing::EndsWith(" -11\n"));
  EXPECT_EQ(Hosts(1, 1).run(command), first);
}

TEST(SandboxHost, AnotherSeedGivesOtherRandomnessIdsAndOrdersOfThreads) {
  for (const char* name : {"randomness", "ids", "order_of_threads"}) {
    std::set<std::string> seen;
    for (const std::uint64_t seed : {1, 2, 3}) {
      seen.insert(Hosts(1, seed).run(sandbox_case("observer", name)));
    }
    EXPECT_EQ(seen.size(), 3) << name;
  }
}

TEST(SandboxHost, TheProcessorsCounterFollowsTheVirtualClock) {
  EXPECT_EQ(Hosts().run(sandbox_case("observer", "counter")), "2\n-11\n");
}

TEST(SandboxHost, TheProcessorOffersNoRandomnessAndHasOneCore) {
  if (Sandbox().shell("grep -qw cpuid_fault /proc/cpuinfo").exit != 0) {
    GTEST_SKIP() << "this processor cannot trap cpuid";
  }
  EXPECT_EQ(Hosts().run(sandbox_case("observer", "processor")),
            "('rdrand', 0, 'rdseed', 0)\n('core', 0, 0)\n");
}

TEST(SandboxHost, TimeJumpsWhenAllWait) {
  Hosts hosts;
  EXPECT_EQ(hosts.run("a=$(date +%s); sleep 1000 & sleep 3000; echo $(($(date +%s) - a))"),
            "3000\n");
  EXPECT_EQ(hosts.now / 1s, 3000);
}

TEST(SandboxHost, WorkWithoutRestTakesTimeInTheEnd) {
  EXPECT_EQ(Hosts().run("timeout 0.01 dd if=/dev/zero of=/dev/null bs=1"), "(exit 124)");
}

TEST(SandboxHost, AJumpOfTheWallClockMovesOnlyTheWaitsOnThatClock) {
  Hosts hosts;
  const auto job = hosts[0].start({.text = sandbox_case("observer", "waits_on_both_clocks")});
  hosts.play(*job, 10s);
  hosts[0].set_clock_error(60s);
  EXPECT_EQ(hosts.printed_by(*job), "{'wall': 40, 'wall timer': 40, 'monotonic': 100}\n");
}

TEST(SandboxHost, EachPieceOfInputIsOneRead) {
  Hosts hosts;
  const auto job = hosts[0].start(
      {.text = "for i in 1 2 3; do dd bs=99 count=1 status=none; echo; done", .has_input = true});
  job->input = {"one", "two", "three"};
  EXPECT_EQ(hosts.printed_by(*job), "one\ntwo\nthree\n");
}

TEST(SandboxHost, KillingAJobEndsAllOfItsProcessesAndNoOthers) {
  Hosts hosts;
  const auto doomed = hosts[0].start({.text = "sleep 100 & sleep 100"});
  const auto other = hosts[0].start({.text = "sleep 100; echo done"});
  hosts.play(*doomed, 1s);
  EXPECT_GE(doomed->processes, 2);
  hosts[0].kill(*doomed);
  EXPECT_EQ(doomed->processes, 0);
  EXPECT_EQ(doomed->exit_code, 137);
  EXPECT_EQ(hosts.printed_by(*other), "done\n");
}

TEST(SandboxHost, ItsFolderSurvivesARestartAndIsItsAlone) {
  const std::string command = "echo x >>$HEARSAY_DIR/starts; wc -l <$HEARSAY_DIR/starts";
  Hosts hosts(2);
  EXPECT_EQ(hosts.run(command), "1\n");
  hosts.restart(0);
  EXPECT_EQ(hosts.run(command), "2\n");
  EXPECT_EQ(hosts.printed_by(*hosts[1].start({.text = command})), "1\n");
  EXPECT_EQ(Hosts(2).run(command), "1\n");
}

TEST(SandboxSnapshot, GivesWhatAFreshProcessGives) {
  for (const char* name : {"randomness", "clocks", "ids", "files", "order_of_threads"}) {
    for (const std::uint64_t seed : {1, 2}) {
      const std::string command = "env " + sandbox_case("observer", name);
      Hosts copied(1, seed, {.may_use_snapshot = true});
      Hosts fresh(1, seed);
      EXPECT_EQ(copied.run(command), fresh.run(command)) << name;
      EXPECT_LT(copied[0].take_work(), fresh[0].take_work()) << name;
    }
  }
}

TEST(SandboxSnapshot, ACopyOwnsTheLocksThatItsOriginalHeld) {
  const std::string command = sandbox_program("lock_holder");
  Hosts copied(1, 1, {.may_use_snapshot = true});
  Hosts fresh;
  EXPECT_EQ(copied.run(command), "True True 0\n");
  EXPECT_EQ(fresh.run(command), "True True 0\n");
  EXPECT_LT(copied[0].take_work(), fresh[0].take_work());
}

TEST(SandboxSnapshot, IsNotTakenAfterAnythingThatDiffersBetweenRuns) {
  for (const char* first :
       {"os.urandom(8)", "os.getpid()", "time.time()", "time.sleep(1)", "print(1, flush=True)",
        R"(open("/dev/urandom", "rb").read(8))", "os.mkdir(\"/run/hearsay/made\")"}) {
    const std::string command = python() + " -S -c 'import os, time; first = " + first +
                                "; import json; print(first, os.listdir(\"/run/hearsay\"))'";
    EXPECT_EQ(Hosts(1, 2, {.may_use_snapshot = true}).run(command), Hosts(1, 2).run(command));
  }
}

}  // namespace
}  // namespace hearsay::test
