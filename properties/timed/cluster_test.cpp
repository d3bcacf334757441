#include <string>

#include "properties/timed/timed.hpp"

namespace hearsay::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Cluster : public OnTheVirtualClock {
 protected:
  // The tutorial's server, with that bug or with none.
  Finished udp(std::string_view bug, std::string_view arguments) const {
    return shell(fmt::format("HEARSAY=hearsay PYTHON={} BUG={} {} {}", python(), bug,
                             shell_word(source_file("examples/servers/udp")), arguments));
  }

  // Two servers that only wait.
  Finished run_idle(const std::string& flags) const {
    return hearsay("run cluster --n 2 --periods 1 --settle 20 --nemesis none --exec 'sleep 999' " +
                   flags);
  }
};

class ClusterBug : public Cluster, public testing::WithParamInterface<std::string> {};

TEST_P(ClusterBug, IsFoundAndShrunkToAFewFaults) {
  const std::string flags = GetParam() == "clock" ? " --nemesis all" : "";
  ASSERT_THAT(udp(GetParam(), "test -j 1 --out c.jsonl" + flags), ends_with_code(1));
  EXPECT_LE(count_faults(), 3);
  EXPECT_THAT(udp(GetParam(), "replay c.jsonl"), ends_with_code(1));
  EXPECT_THAT(udp("", "replay c.jsonl"), ends_with_code(0));
}

INSTANTIATE_TEST_SUITE_P(, ClusterBug,
                         testing::Values("crash", "pause", "loss", "partition", "one-way", "delay",
                                         "duplicate", "clock"));

TEST_F(Cluster, TheCorrectServerHoldsUnderEveryFault) {
  EXPECT_THAT(udp("", "test -j 1 --runs 8 --nemesis all"), ends_with_code(0));
}

TEST_F(Cluster, TheExplanationThePageAndTheCaptureShowTheRun) {
  write(
      "s.jsonl",
      R"({"hearsay":2,"protocol":"cluster","n":2,"settle":2000,"require":["members"],"params":{"round-ms":10}}
{"round":50,"event":"cut","from":[0,1],"to":[0,1],"rounds":600}
)");
  const Finished done = udp("partition", "replay s.jsonl --trace c.jsonl");
  ASSERT_THAT(done, ends_with_code(1));
  EXPECT_THAT(done.out, AllOf(HasSubstr("0.50 s"), HasSubstr("logs: gives 127.1.0.2 up"),
                              HasSubstr("on process 0, --members prints: 127.1.0.1\n")));
  hearsay("report c.jsonl -o c.html");
  EXPECT_THAT(read("c.html"), AllOf(HasSubstr("gives 127.1.0.2 up"), HasSubstr("alive")));

  hearsay("report c.jsonl --format pcap -o c.pcap");
  EXPECT_THAT(
      shell("tcpdump -n -A -r - <c.pcap").out,
      AllOf(HasSubstr("IP 127.1.0.1.7000 > 127.1.0.2.7000"), HasSubstr(R"({"type": "beat"})")));
  EXPECT_THAT(shell("tcpdump -n -vv -r - <c.pcap").out, Not(HasSubstr("bad")));
}

TEST_F(Cluster, ACommandThatKeepsFailingIsReportedAndIsNoPass) {
  for (const std::string flags :
       {"--members", "--state", "--write true --read", "--state true --join"}) {
    const Finished done = run_idle(flags + " 'echo out of order >&2; false'");
    EXPECT_THAT(done, ends_with_code(3));
    EXPECT_THAT(done.out, AllOf(HasSubstr("keeps failing"), HasSubstr("out of order")));
  }
  EXPECT_THAT(run_idle("--state 'sleep 999'"), ends_with_code(3));
}

TEST_F(Cluster, ACommandMayFailAtFirst) {
  EXPECT_THAT(run_idle("--state 'cd $HEARSAY_DIR; rm tried || { touch tried; false; }'"),
              ends_with_code(0));
}

TEST_F(Cluster, StatesAndMembersAreCompared) {
  EXPECT_THAT(run_idle("--state 'echo $HEARSAY_ADDRESSES'"), ends_with_code(0));
  EXPECT_THAT(run_idle("--state 'echo $HEARSAY_NODE'"), ends_with_code(1));
  EXPECT_THAT(run_idle("--members 'echo n0; echo 127.1.0.2:7946'"), ends_with_code(0));
  EXPECT_THAT(run_idle("--members 'echo $HEARSAY_NODE'"), ends_with_code(1));
  EXPECT_THAT(run_idle("--members 'echo nobody'").out, HasSubstr("no name or address"));
  EXPECT_THAT(run_idle("--write true --read 'echo 99'"), ends_with_code(1));
  EXPECT_THAT(run_idle("").err, HasSubstr("only no-abort"));
}

TEST_F(Cluster, ARestartKeepsTheAddressAndTheFolder) {
  write("s.jsonl",
        R"({"hearsay":2,"protocol":"cluster","n":1,"settle":200,"require":["convergence"]}
{"round":10,"event":"crash","node":0}
{"round":20,"event":"restart","node":0}
)");
  hearsay(
      "replay s.jsonl --trace c.jsonl --state 'cat $HEARSAY_DIR/starts' "
      "--exec 'echo $HEARSAY_ADDRESS >>$HEARSAY_DIR/starts; sleep 999'");
  EXPECT_THAT(read("c.jsonl"), HasSubstr(R"({"state":"127.1.0.1\n127.1.0.1\n"})"));
}

TEST_F(Cluster, BadFlagsAreRefused) {
  for (const auto& [flags, told] : {std::pair{"", "give your own program"},
                                    {"--exec cat --write true", "need each other"},
                                    {"--exec cat --require members", "needs --members"},
                                    {"--exec cat --clock real", "only on the virtual clock"}}) {
    const Finished done = hearsay(fmt::format("test cluster {}", flags));
    EXPECT_THAT(done, ends_with_code(2)) << flags;
    EXPECT_THAT(done.err, HasSubstr(told));
  }
}

}  // namespace
}  // namespace hearsay::test
