// What cannot be repeated gets no verdict, and nothing is left behind.
#include <map>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/formats/io/text.hpp"
#include "properties/sandbox/hosts.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

void expect_no_verdict(const Sandbox& folder, const std::string& command, const std::string& cause,
                       const std::string& flags = "") {
  const Finished result = folder.hearsay(
      fmt::format("test broadcast --clock virtual -j 1 --exec {} {}", shell_word(command), flags));
  EXPECT_EQ(result.exit, 3) << result.out << result.err;
  EXPECT_THAT(result.out, HasSubstr("Verdict: inconclusive"));
  EXPECT_THAT(result.out, HasSubstr(cause));
}

TEST(SandboxRefusal, ANodeThatSpinsGetsNoVerdict) {
  expect_no_verdict(Sandbox(), "while :; do :; done", "spins: a thread has run for 0.3 s",
                    "--timeout 0.3");
}

TEST(SandboxRefusal, ACallThatCannotBeRepeatedIsNamed) {
  expect_no_verdict(Sandbox(), sandbox_case("unrepeatable", "asks_for_the_kernels_clock"),
                    "makes the system call clock_adjtime, which hearsay cannot repeat");
}

TEST(SandboxRefusal, AFileThatAnEarlierRunLeftIsNamed) {
  const Sandbox folder;
  const std::string node = python() + " " + source_file("properties/nodes/revealing/threads.py");
  expect_no_verdict(folder, "cat state >&2; echo x >>state; " + node,
                    "state, which an earlier run may have left");
}

TEST(SandboxRefusal, EachWayToUseACallThatCannotBeRepeatedIsNamed) {
  for (const auto& [name, cause] : std::map<std::string, std::string>{
           {"stops_itself", "kill to stop a process"},
           {"locks_with_priorities", "futex for a lock with priorities"},
           {"waits_for_a_record_lock", "fcntl to wait for a lock"},
           {"copies_a_timer", "timerfd_gettime on a copied descriptor"},
           {"batches_on_a_stream", "sendmmsg on a stream"},
           {"makes_an_unknown_call", "number 999"}}) {
    EXPECT_THAT(refusal_of(sandbox_case("unrepeatable", name)), HasSubstr(cause));
  }
}

TEST(SandboxRefusal, AWaitForSomethingOutsideOfTheRunIsNamed) {
  const Sandbox folder;
  ASSERT_EQ(folder.shell("mkfifo pipe").exit, 0);
  EXPECT_THAT(refusal_of("cat " + folder.path("pipe"), {.patience = 300ms}),
              HasSubstr("waits for something outside of the run, in the system call openat"));
}

TEST(SandboxRefusal, EndlessOutputIsNamed) {
  EXPECT_THAT(refusal_of("dd if=/dev/zero bs=1M"), HasSubstr("limit of 256 MiB"));
}

TEST(SandboxRefusal, AFileElsewhereMayBeReadOrWrittenButNotBoth) {
  const Sandbox folder;
  const std::string go_there = "cd " + folder.path("") + "; ";
  folder.write("settings", "read\n");
  folder.write("renamed", "");
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(Hosts().run(go_there + "cat settings; echo x >>log"), "read\n");
    EXPECT_EQ(Hosts().run(go_there + "f=$(mktemp -p .); echo own >$f; cat $f; rm $f"), "own\n");
  }
  EXPECT_THAT(refusal_of(go_there + "cat log"), HasSubstr("log, which an earlier run"));
  EXPECT_THAT(refusal_of(go_there + "echo x >settings"), HasSubstr("settings, which an earlier"));
  EXPECT_THAT(refusal_of(go_there + "cat renamed; echo x >draft; mv draft renamed"),
              HasSubstr("renamed, which an earlier run"));
}

TEST(SandboxCleanup, NoProcessOutlivesHearsayThoughItIsKilled) {
  // Every process of the nodes holds the lock, so it is free only when all of them are gone.
  const Sandbox folder;
  folder.write("node", R"(
    exec 9>>lock
    flock --shared 9
    trap '' HUP INT TERM
    (setsid sleep 1000 &)
    sleep 1000 &
    echo >>started
    while :; do :; done)");
  for (const char* signal : {"KILL", "TERM"}) {
    const Finished result = folder.shell(fmt::format(R"(
      rm -f started
      TMPDIR=$PWD hearsay run broadcast --clock virtual --timeout 100 --exec 'sh node' & pid=$!
      while [ ! -e started ] && kill -0 $pid; do sleep 0.05; done
      flock --nonblock lock true || echo held
      kill -{} $pid
      wait $pid
      flock --wait 60 lock echo free)",
                                                     signal));
    EXPECT_EQ(result.out, "held\nfree\n") << signal << result.err;
  }
}

}  // namespace
}  // namespace hearsay::test
