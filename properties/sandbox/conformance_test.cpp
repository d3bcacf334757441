// Linux is the oracle: each program runs there and under hearsay, and must print the same.
#include <gmock/gmock.h>

#include "properties/sandbox/hosts.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {
namespace {

std::string printed_on_linux(const std::string& command) {
  const Finished real = Sandbox().shell(
      "mkdir own && HEARSAY_DIR=$(realpath own) timeout --foreground 120 " + command);
  EXPECT_EQ(real.exit, 0) << real.out << real.err;
  EXPECT_NE(real.out, "");
  return real.out;
}

class SandboxConformance : public testing::TestWithParam<std::string> {};

TEST_P(SandboxConformance, PrintsWhatItPrintsOnLinuxInAnyOrderOfThreads) {
  const std::string command = sandbox_program(GetParam());
  const std::string expected = printed_on_linux(command);
  for (const std::uint64_t seed : {1, 2, 3}) {
    ASSERT_EQ(Hosts(1, seed).run(command), expected) << "with seed " << seed;
  }
}

INSTANTIATE_TEST_SUITE_P(Calls, SandboxConformance,
                         testing::Values("local_sockets", "timers", "signals", "processes",
                                         "files"),
                         [](const auto& chosen) { return chosen.param; });

TEST(SandboxSockets, BehaveWithinAHostAsOnRealLoopback) {
  const std::string command = sandbox_program("sockets") + " 127.0.0.1 127.0.0.1";
  EXPECT_EQ(Hosts().run(command), printed_on_linux(command));
}

TEST(SandboxSockets, BehaveBetweenTwoHostsAsOnRealLoopback) {
  const std::string command = sandbox_program("sockets") + " 127.1.0.1 127.1.0.2";
  Hosts hosts(2);
  const auto far = hosts[1].start({.text = sandbox_program("ends")});
  EXPECT_EQ(hosts.run(command + " apart"), printed_on_linux(command));
  EXPECT_EQ(far->log, "");
}

}  // namespace
}  // namespace hearsay::test
