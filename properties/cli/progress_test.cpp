#include <cstdio>
#include <functional>

#include <gmock/gmock.h>

#include "cli/run_progress.hpp"
#include "properties/support/program.hpp"

namespace hearsay::cli {
namespace {

using std::chrono::seconds;

constexpr std::uint64_t megabyte = 1'000'000;

// What a log gets from a run of 100 rounds with 500 MB at hand.
std::string logged(seconds between_lines, const std::function<void(RunProgress&)>& play) {
  const test::Sandbox folder;
  std::FILE* log = std::fopen(folder.path("log").c_str(), "w");
  if (log == nullptr) return "no log";
  {
    ProgressLine line(log, between_lines);
    RunProgress progress(line, 100, 500 * megabyte);
    play(progress);
  }
  std::fclose(log);
  return folder.read("log");
}

TEST(Progress, ALogGetsWholeLinesWithTheTimeLeftAtTheRecentPace) {
  const auto play = [](RunProgress& progress) {
    progress.note(0, seconds(1), megabyte);
    progress.note(9, seconds(2), megabyte);
    progress.note(19, seconds(62), megabyte);
    progress.note(4, seconds(70), megabyte);
  };
  EXPECT_EQ(logged(seconds(0), play),
            "hearsay: round 1 of 100, 1 MB\n"
            "hearsay: round 10 of 100, 1 MB, about 10 s left to play\n"
            "hearsay: round 20 of 100, 1 MB, about 8 min left to play\n"
            "hearsay: pass 2, round 5 of 100, 1 MB\n");
  EXPECT_EQ(logged(seconds(3600), play), "");
}

TEST(Progress, MemoryThatWillRunOutIsToldEarlyAndOnce) {
  const auto grow = [](RunProgress& progress) {
    for (Round r = 1; r <= 40; ++r) progress.note(r - 1, seconds(r), 10 * megabyte * r);
  };
  EXPECT_EQ(logged(seconds(3600), grow),
            "hearsay: warning: this run may not fit in memory: it has used 50 MB, at this rate it "
            "will need 1,000 MB, and 500 MB are at hand. Try fewer processes or rumors\n");
}

TEST(Progress, MemoryThatLevelsOffIsNoCauseToWarn) {
  const auto level_off = [](RunProgress& progress) {
    for (Round r = 1; r <= 100; ++r) progress.note(r - 1, seconds(r), (r < 2 ? 9 : 400) * megabyte);
  };
  EXPECT_EQ(logged(seconds(3600), level_off), "");
}

}  // namespace
}  // namespace hearsay::cli
