#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/formats/io/text.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {
namespace {

class SandboxRuntime : public testing::TestWithParam<std::string> {};

TEST_P(SandboxRuntime, GivesTheSameTraceUnderLoadElsewhereAndWithoutRoot) {
  const Finished result = Sandbox().shell(
      fmt::format("HEARSAY=$(command -v hearsay) {} 4 {}",
                  shell_word(source_file("scripts/check-repeatability")), GetParam()));
  EXPECT_EQ(result.exit, 0) << result.err;
  EXPECT_THAT(result.out, testing::StartsWith(GetParam() + ": 4 of 4 traces are the same"));
}

INSTANTIATE_TEST_SUITE_P(Repeatability, SandboxRuntime,
                         testing::Values("python", "asyncio", "go", "node", "java", "c++"),
                         [](const auto& chosen) {
                           return chosen.param == "c++" ? "cpp" : chosen.param;
                         });

TEST(SandboxRace, IsFoundShrunkAndReplayed) {
  const Sandbox folder;
  const std::string node = python() + " -S " + source_file("properties/nodes/revealing/threads.py");
  const std::string locked = " --json --exec " + shell_word(node);
  const std::string unlocked = " --json --exec " + shell_word(node + " unlocked");
  const Finished found = folder.hearsay(
      "test broadcast --nemesis none --n 2 --time-limit 1 --settle 3 --set init-delay-ms=1000 "
      "--set reads=pieces --runs 1000 -j 1 --out race.jsonl" +
      unlocked);
  ASSERT_EQ(found.exit, 1) << found.out << found.err;
  EXPECT_EQ(found.json("violation.property"), Value("delivery"));
  EXPECT_EQ(found.json().find("not_deterministic"), nullptr) << found.out;
  EXPECT_LE(std::stoi(folder.shell("grep -c '\"inject\"' race.jsonl").out), 3);

  for (int again = 0; again < 2; ++again) {
    EXPECT_EQ(folder.hearsay("replay race.jsonl" + unlocked).json("violation"),
              found.json("violation"));
  }
  EXPECT_EQ(folder.hearsay("replay race.jsonl" + locked).exit, 0);
}

}  // namespace
}  // namespace hearsay::test
