#include <csignal>
#include <sstream>
#include <string>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/formats/io/text.hpp"
#include "properties/support/printers.hpp"
#include "properties/support/program.hpp"

// These run real programs on real timers. What must pass has long to do so, and ends as soon as it
// has. What must fail could not pass in any time, and is given little.
namespace hearsay::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

std::string python_node(std::string_view file, std::string_view arguments) {
  return " --exec " + shell_word(fmt::format("exec {} -SB {} {}", python(),
                                             shell_word(source_file(file)), arguments));
}

std::string example(std::string_view arguments = {}) {
  return python_node("examples/maelstrom/gossip.py", arguments);
}

std::string quirky(std::string_view quirk) {
  return python_node("properties/nodes/maelstrom.py", quirk);
}

class Maelstrom : public testing::Test, public Sandbox {
 protected:
  // Process 0 of two is asked to broadcast 7 in round 0. Any other events follow.
  Finished replay(const std::string& flags, std::string_view events = {},
                  Round deadline = 3000) const {
    write("s.jsonl", fmt::format(R"({{"hearsay":1,"protocol":"broadcast","n":2}}
{{"round":0,"event":"inject","node":0,"data":"00000007","deadline":{},"to":[0,1]}}
{})",
                                 deadline, events));
    return hearsay("replay s.jsonl --clock real" + flags);
  }

  Finished test(const std::string& flags) const {
    return hearsay("test broadcast --clock real --n 3 --periods 1 --timeout 60 " + flags);
  }

  static std::string partition(Round rounds) {
    return fmt::format(
        R"({{"round":0,"event":"input","node":1,"value":{{"fault":"partition","rounds":{}}}}})"
        "\n",
        rounds);
  }
};

MATCHER_P(exits, code, "") {
  *result_listener << "exit " << arg.exit << "\n" << arg.out << arg.err;
  return arg.exit == code;
}

TEST_F(Maelstrom, ANodeThatFloodsOncePassesWithoutFaults) {
  const Finished done = test("--runs 1 --nemesis none --topology line" + example("--once"));
  EXPECT_THAT(done, exits(0));
  // A value crosses two links, and each answers: 4 messages for a broadcast and a read.
  EXPECT_THAT(done.out, AllOf(HasSubstr("at most 2 messages for each operation"),
                              HasSubstr("not a pure function")));
  EXPECT_EQ(done.err, "");
}

TEST_F(Maelstrom, APartitionFailsItWithOneValueAndOneFault) {
  const Finished done = test("--runs 1 --settle 1 --json --out c.jsonl" + example("--once"));
  ASSERT_THAT(done, exits(1));
  EXPECT_EQ(done.json("violation.property"), Value("delivery"));
  EXPECT_EQ(done.json("reproduced.of"), Value(5));
  EXPECT_EQ(shell(R"(grep -oE '"n":[0-9]+|inject|partition|crash|pause' c.jsonl | sort)").out,
            "\"n\":2\ninject\npartition\n");
  EXPECT_THAT(hearsay("check c.jsonl"), exits(1));
  hearsay("report c.jsonl -o c.html");
  EXPECT_THAT(read("c.html"), HasSubstr("in its last read"));
  EXPECT_THAT(hearsay("replay c.jsonl --clock real" + example("--once")).out,
              AllOf(HasSubstr("is asked to broadcast"), HasSubstr("far side of a partition")));
}

TEST_F(Maelstrom, ANodeThatRetriesPassesAPartition) {
  EXPECT_THAT(test("--runs 1" + example()), exits(0));
}

TEST_F(Maelstrom, TheReferencePassesEveryFault) {
  const Finished done = test("--runs 5 --nemesis partition,loss --nemesis pause,crash --json");
  EXPECT_THAT(done, exits(0));
  EXPECT_NE(done.json("stats.crashes"), Value(0));
  EXPECT_NE(done.json("stats.pauses"), Value(0));
}

TEST_F(Maelstrom, ALongFaultOutlastsAFewRetries) {
  EXPECT_THAT(replay(quirky("gives-up"), partition(150), 200), exits(1));
}

TEST_F(Maelstrom, APausedProcessIsStoppedAndContinued) {
  const Finished done = replay(quirky("notices-pauses"), R"({"round":1,"event":"pause","node":1}
{"round":50,"event":"resume","node":1}
)");
  EXPECT_THAT(done, exits(0));
  EXPECT_EQ(read("continued"), "n1\n");
}

TEST_F(Maelstrom, AViolationThatDoesNotComeAgainIsNoVerdict) {
  // Only the first two processes flood once.
  write("node.sh", fmt::format("if mkdir a || mkdir b; then set -- --once; fi\nexec {} -SB {} $1\n",
                               python(), shell_word(source_file("examples/maelstrom/gossip.py"))));
  const Finished done = replay(" --exec 'exec sh node.sh' --out c.jsonl", partition(50), 200);
  EXPECT_THAT(done, exits(3));
  EXPECT_THAT(done.out, HasSubstr("0 of 5 repeats"));
}

TEST_F(Maelstrom, ABudgetIsJudgedOnTheWholeRun) {
  const Finished done = test(
      "--runs 1 --nemesis none --max-msgs-per-op 0 --max-latency 60000 "
      "--max-median-latency 60000 --json");
  EXPECT_THAT(done, exits(1));
  EXPECT_EQ(done.json("violation.property"), Value("msgs-per-op"));
  EXPECT_EQ(done.json("properties.worst-latency.verdict"), Value("holds"));
}

TEST_F(Maelstrom, ANodeThatDiesIsToldWithItsLastWordsAndDiesAgainInAReplay) {
  const Finished done = test("--runs 1 --nemesis none --out c.jsonl" + quirky("dies"));
  EXPECT_THAT(done, exits(1));
  EXPECT_THAT(done.out, AllOf(HasSubstr("exits with code 7"), HasSubstr("out of luck")));
  const Finished again = hearsay("replay c.jsonl --clock real" + quirky("dies"));
  EXPECT_THAT(again, exits(1));
  EXPECT_THAT(again.out, Not(HasSubstr("not deterministic")));
  EXPECT_THAT(hearsay("check c.jsonl"), exits(1));
}

TEST_F(Maelstrom, AJavaScriptNodeGetsOneLineInEachChunk) {
  const std::string node =
      shell_word("exec node " + shell_word(source_file("properties/nodes/maelstrom.js")));
  EXPECT_THAT(test("--runs 1 --rate 30 --exec " + node), exits(0));
}

TEST_F(Maelstrom, LinesComeTogetherOnlyAfterASpareProcessHasCopedWithThem) {
  const auto crowded = [&](std::string_view habit) {
    EXPECT_THAT(replay(python_node("properties/nodes/burst.py", habit)), exits(0)) << habit;
    return shell("ls crowded; rm -r crowded").out;
  };
  EXPECT_EQ(crowded("copes"), "n0\nn1\n");
  EXPECT_EQ(crowded("dies"), "n0\n");
}

TEST_F(Maelstrom, ANodeThatOutstaysItsInputIsEnded) {
  EXPECT_THAT(replay(quirky("stays")), exits(0));
  std::istringstream ids(read("pids"));
  int count = 0;
  for (pid_t id = 0; ids >> id; ++count) EXPECT_NE(kill(id, 0), 0);
  EXPECT_EQ(count, 2);
}

struct Quirk {
  std::string name;
  int exit = 0;
  std::string told;  // a pattern, for standard output and error together
  std::string flags = " --timeout 60";
  Round deadline = 3000;
};

std::ostream& operator<<(std::ostream& out, const Quirk& quirk) { return out << quirk.name; }

class MaelstromQuirk : public Maelstrom, public testing::WithParamInterface<Quirk> {};

TEST_P(MaelstromQuirk, IsHandledOrNamed) {
  const Quirk& quirk = GetParam();
  const Finished done = replay(quirky(quirk.name) + quirk.flags, {}, quirk.deadline);
  EXPECT_THAT(done, exits(quirk.exit));
  EXPECT_THAT(done.out + done.err, ContainsRegex(quirk.told));
}

INSTANTIATE_TEST_SUITE_P(
    , MaelstromQuirk,
    testing::Values(Quirk{"stalls", 0, "holds"}, Quirk{"slow", 0, "holds"},
                    Quirk{"chatty", 0, "holds"},
                    Quirk{"strangers", 0, "warning: 1 message went to a node that does not exist"},
                    Quirk{"no-newline", 0, "warning: .* had no newline"},
                    Quirk{"service", 0, "warning: 1 request to lin-kv.* got error 10"},
                    Quirk{"short-lines", 1, "only lines under 64 KiB"},
                    Quirk{"invents", 1, "reads the text \"7\"", "", 100},
                    Quirk{"never-broadcast", 0, "owed only once a read has shown it", "", 50},
                    Quirk{"never-read", 3, "gives no read_ok within 3 s", " --timeout 3"},
                    Quirk{"no-flush", 3, "does it flush its output", " --timeout 0.5"}));

TEST_F(Maelstrom, AProgramThatIsNoNodeGetsNoVerdict) {
  for (const auto& [command, told] :
       {std::pair{"'exit 4'", "does not start: it exits with code 4"},
        {"'echo hello; cat'", "logs belong on standard error"},
        {"'printf {; cat >/dev/null' --timeout 1", "no newline follows"}}) {
    const Finished done = replay(fmt::format(" --exec {}", command));
    EXPECT_THAT(done, exits(3));
    EXPECT_THAT(done.out, HasSubstr(told));
  }
}

TEST_F(Maelstrom, BadFlagsAndInputAreRefused) {
  for (const auto& [line, told] :
       {std::pair{"hearsay test broadcast --nemesis fire", "partition, loss, pause, crash"},
        {"hearsay test broadcast --clock real --nemesis delay", "needs the virtual clock"},
        {"hearsay test broadcast --clock sun", "virtual"},
        {"hearsay test congos --clock real", "not for congos"},
        {"hearsay test g-set --clock real --exec cat", "only on the virtual clock"},
        {"hearsay test g-set", "give your own program"},
        {"hearsay test kafka", "not gossip"},
        {"hearsay test broadcast --topology ring", "grid"},
        {"hearsay test congos --topology line", "is for broadcast"},
        {"hearsay run broadcast --faults log.csv", "from --nemesis"},
        {"hearsay run broadcast --rate 1000 --periods 11", "past the limit of 10000"},
        {"hearsay run broadcast --require worst-latency", "needs --max-latency"},
        {"hearsay diff broadcast --clock real --exec cat", "nothing to compare"},
        {"echo '{' | hearsay node broadcast", ":1"},
        {"echo '{}' | hearsay node broadcast", "src"}}) {
    const Finished done = shell(line);
    EXPECT_THAT(done, exits(2)) << line;
    EXPECT_THAT(done.err, HasSubstr(told));
  }
}

}  // namespace
}  // namespace hearsay::test
