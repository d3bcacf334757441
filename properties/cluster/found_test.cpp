#include <string>
#include <string_view>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/formats/io/text.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {
namespace {

using testing::HasSubstr;

class RealServers : public testing::Test {
 protected:
  Finished cook(std::string_view recipe, std::string_view arguments,
                std::string_view variables = "") const {
    return box.shell(
        fmt::format("{} HEARSAY=hearsay {} {}", variables, in_servers(recipe), arguments));
  }

  Finished replay(std::string_view recipe, std::string_view scenario,
                  std::string_view variables = "") const {
    const std::string file = in_servers(fmt::format("found/{}-{}.jsonl", recipe, scenario));
    return cook(recipe, "replay " + file, variables);
  }

  static std::string in_servers(std::string_view name) {
    return shell_word(source_file(fmt::format("examples/servers/{}", name)));
  }

  static void expect_violation(const Finished& run, const std::string& property,
                               const std::string& symptom) {
    EXPECT_EQ(run.exit, 1) << run.out << run.err;
    EXPECT_THAT(run.out, HasSubstr("How " + property + " is violated"));
    EXPECT_THAT(run.out, HasSubstr(symptom));
  }

  Sandbox box;
};

TEST_F(RealServers, HoldWithoutFaults) {
  for (const char* recipe : {"serf", "redis", "memberlist"}) {
    const Finished run = cook(recipe, "run --nemesis none --periods 5 --settle 20");
    EXPECT_EQ(run.exit, 0) << recipe << "\n" << run.out << run.err;
  }
}

TEST_F(RealServers, RepeatARunWithFaults) {
  for (const char* recipe : {"serf", "redis"}) {
    for (const char* trace : {"first", "second"}) {
      cook(recipe, fmt::format("run --adversary nemesis --nemesis partition --periods 10 "
                               "--settle 20 --trace {}-{}",
                               recipe, trace));
    }
    const std::string first = box.read(fmt::format("{}-first", recipe));
    EXPECT_TRUE(first.find(R"("lost":true)") != std::string::npos) << recipe;
    EXPECT_TRUE(first == box.read(fmt::format("{}-second", recipe))) << recipe;
  }
}

TEST_F(RealServers, RedisLeavesAMeetingOneSided) {
  for (const char* scenario : {"one-sided-meeting", "crash-while-meeting"}) {
    expect_violation(replay("redis", scenario), "members", "on process 1, --join succeeds");
  }
  EXPECT_EQ(replay("redis", "one-sided-meeting", "MEET=all").exit, 0);
}

TEST_F(RealServers, MemberlistLosesAQueuedBroadcast) {
  expect_violation(replay("memberlist", "lost-broadcast", "BROADCASTS=1"), "no-abort",
                   "never finished");
}

TEST_F(RealServers, SerfListsALiveAgentAsLeaving) {
  for (const char* scenario : {"rejoins-too-early", "old-leave-returns"}) {
    expect_violation(replay("serf", scenario, "LEAVES=1"), "members", "n1 leaving");
  }
}

}  // namespace
}  // namespace hearsay::test
