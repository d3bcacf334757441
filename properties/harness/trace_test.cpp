#include <gmock/gmock.h>

#include "catalog/catalog.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/trace/writer.hpp"
#include "harness/report/result.hpp"
#include "harness/search/files.hpp"
#include "properties/support/printers.hpp"
#include "properties/support/program.hpp"
#include "properties/support/scenarios.hpp"
#include "properties/support/trace_builder.hpp"

namespace hearsay::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

const std::string header = R"({"hearsay":1,"protocol":"direct","n":3})"
                           "\n";
const std::string inject =
    R"({"round":0,"event":"inject","node":0,"data":"00112233445566778899aabbccddeeff","deadline":2,"to":[1]})"
    "\n";
const std::string crash = R"({"round":1,"event":"crash","node":0})"
                          "\n";
const std::string end = R"({"round":9,"event":"end"})"
                        "\n";

Report checked(const std::string& text) {
  return check_file(judging_system, Sandbox().write("t.jsonl", text)).report;
}

ScenarioFile read(const std::string& text) {
  return read_scenario(reference_system, Sandbox().write("t.jsonl", text));
}

struct Mistake {
  std::string text;
  int line;
  std::string cause;
};

auto is_refused(const Mistake& mistake) {
  return ThrowsMessage<InputError>(
      AllOf(HasSubstr("t.jsonl:" + std::to_string(mistake.line) + ": "), HasSubstr(mistake.cause)));
}

TEST(TraceFile, BadInputIsRefusedWithItsLineAndCause) {
  const auto event = [](const std::string& fields) { return header + "{" + fields + "}\n"; };
  const auto inject_with = [&](const std::string& fields) {
    return event(R"("round":0,"event":"inject","node":0,)" + fields);
  };
  const std::vector<Mistake> mistakes{
      {inject, 1, "must be a header"},
      {"\n[]\n", 2, "one JSON object"},
      {R"({"hearsay":3,"protocol":"direct","n":3})"
       "\n",
       1, "later hearsay"},
      {R"({"hearsay":1,"protocol":"driect","n":3})"
       "\n",
       1, R"(did you mean "direct")"},
      {R"({"hearsay":1,"protocol":"direct","n":1048577})"
       "\n",
       1, "limit of 1048576"},
      {R"({"hearsay":1,"protocol":"direct","n":3,"seed":"18446744073709551616"})"
       "\n",
       1, "seed"},
      {R"({"hearsay":1,"protocol":"congos","n":3,"params":{"tau":"2"}})"
       "\n",
       1, "tau must be"},
      {R"({"hearsay":1,"protocol":"direct","n":3,"require":["speed"]})"
       "\n",
       1, "unknown property"},
      {header + header, 2, "second header"},
      {header + "nonsense\n", 2, "not JSON"},
      {header + "{\"round\":0,\n", 2, "not JSON"},
      {event(R"("round":0,"event":"crsah","node":0)"), 2, R"(did you mean "crash")"},
      {event(R"("round":0,"round":1,"event":"end")"), 2, "duplicate key"},
      {event("\"round\":0,\"event\":\"end\",\"x-note\":\"\xe9\""), 2, "invalid UTF-8"},
      {event(R"("round":1.0,"event":"end")"), 2, "plain digits"},
      {event(R"("round":1e1,"event":"end")"), 2, "plain digits"},
      {event(R"("round":-0,"event":"end")"), 2, "plain digits"},
      {event(R"("round":"1","event":"end")"), 2, "plain digits"},
      {event(R"("round":281474976710656,"event":"end")"), 2, "limit"},
      {event(R"("round":0,"event":"crash","node":3)"), 2, "from 0 to 2"},
      {event(R"("round":0,"event":"crash","node":0,"reach":[[1]])"), 2, "pairs"},
      {event(R"("round":0,"event":"restart","node":0)"), 2, "it is up"},
      {inject_with(R"("data":"","deadline":1,"to":[1])"), 2, "empty"},
      {inject_with(R"("data":"abc","deadline":1,"to":[1])"), 2, "hex"},
      {inject_with(R"("data":"ab","deadline":0,"to":[1])"), 2, "deadline"},
      {inject_with(R"("data":"ab","deadline":1,"to":[3])"), 2, "from 0 to 2"},
      {inject_with(R"("data":"ab","deadline":1)"), 2, R"("to" is missing)"},
      {inject_with(R"("deadline":1,"to":[1],"data":")" + std::string(2 * max_data_bytes + 2, 'a') +
                   "\""),
       2, "64 KiB"},
      {header + inject + inject, 3, "second rumor"},
      {header + inject +
           R"({"round":1,"event":"inject","node":1,"data":"00112233445566778899AABBCCDDEEFF","deadline":2,"to":[]})"
           "\n",
       3, "repeated data"},
      {header + crash + crash, 3, "twice in round 1"},
      {header + crash +
           R"({"round":2,"event":"crash","node":0})"
           "\n",
       3, "is down"},
      {header +
           R"({"round":1,"event":"inject","node":0,"data":"ab","deadline":2,"to":[1]})"
           "\n" +
           crash,
       2, "is down"},
      {header + crash + inject, 3, "round order"},
      {header +
           R"({"round":0,"event":"end"})"
           "\n" +
           crash,
       3, "after the \"end\""},
  };
  for (const Mistake& mistake : mistakes) {
    EXPECT_THAT([&] { checked(mistake.text + end); }, is_refused(mistake))
        << mistake.text.substr(0, 200);
    EXPECT_THAT([&] { read(mistake.text + end); }, is_refused(mistake))
        << mistake.text.substr(0, 200);
  }
  EXPECT_THAT([] { checked(""); }, is_refused({"", 1, "empty"}));
}

TEST(TraceFile, CheckRefusesWhatNoProcessCouldHaveDone) {
  const std::vector<Mistake> mistakes{
      {Trace(3).body(0, 0, 1, 0).text(), 2, "round 0"},
      {Trace(3).crash(1, 0).body(2, 0, 1, 0, /*lost=*/true).text(), 3, "was down in round 1"},
      {Trace(3).crash(1, 0).restart(2, 0).body(2, 0, 1, 0).text(), 4, "was down in round 1"},
      {Trace(3).crash(1, 0, {2}).body(1, 0, 1, 0).text(), 3, "reach"},
      {Trace(3).crash(1, 1).body(1, 0, 1, 0).text(), 3, "process 1 is down"},
      {Trace(3).crash(1, 1).restart(2, 1).body(2, 0, 1, 0).text(), 4, "hear"},
      {Trace(3).crash(1, 1).deliver(1, 1, {1}).text(), 3, "is down"},
  };
  for (const Mistake& mistake : mistakes) {
    EXPECT_THAT([&] { checked(mistake.text); }, is_refused(mistake)) << mistake.text;
  }
}

TEST(TraceFile, AnUnknownFieldIsAnExtraToCheckAndATypoToReplay) {
  const auto with = [](const std::string& field) {
    return header + R"({"round":1,"event":"crash","node":0,")" + field + "\":[1]}\n" + end;
  };
  EXPECT_EQ(checked(with("raech")).verdict(), Verdict::holds);
  EXPECT_THAT([&] { read(with("raech")); }, is_refused({"", 2, R"(did you mean "reach")"}));
  EXPECT_EQ(read(with("x-note")).scenario.moves.size(), 1);
}

TEST(TraceFile, IsTheSameHoweverItWasSaved) {
  const std::string clean = header + inject + crash + end;
  std::string windows = "\xef\xbb\xbf\r\n";
  std::string utf16 = "\xff\xfe";
  for (const char c : clean) {
    windows += c == '\n' ? "\r\n \r\n" : std::string(1, c);
    utf16 += {c, '\0'};
  }
  for (const std::string& text : {windows, utf16, clean.substr(0, clean.size() - 1)}) {
    EXPECT_EQ(read(text).scenario, read(clean).scenario);
    EXPECT_FALSE(read(text).cut_short);
  }
}

TEST(TraceFile, TheOrderOfARoundsLinesDoesNotMatter) {
  const Bytes data = noise(1);
  const Trace forwards = Trace(4)
                             .inject(1, 0, data, 1, {1})
                             .crash(2, 0, {2, 3})
                             .send(2, 0, 3, data)
                             .send(2, 1, 2, data);
  const Trace backwards = Trace(4)
                              .inject(1, 0, data, 1, {1})
                              .send(2, 1, 2, data)
                              .send(2, 0, 3, data)
                              .crash(2, 0, {3, 2});
  EXPECT_EQ(as_json({.report = checked(backwards.text())}),
            as_json({.report = checked(forwards.text())}));
}

TEST(TraceFile, CutAnywhereItNeverHoldsAndNeverRaisesAFalseAlarm) {
  const std::string whole = trace_of(reference_system, read(header + inject + end).scenario);
  EXPECT_EQ(checked(whole).verdict(), Verdict::holds);
  for (std::size_t length = whole.find('\n'); length < whole.size() - 1; ++length) {
    EXPECT_EQ(checked(whole.substr(0, length)).verdict(), Verdict::inconclusive) << length;
  }
  const ScenarioFile partial = read(header + inject + crash.substr(0, 20));
  EXPECT_EQ(replay(reference_system, partial).report.verdict(), Verdict::inconclusive);
}

TEST(TraceFile, AViolationInItsWholeRoundsStands) {
  const auto with_a_line_in = [](const std::string& round) {
    return header + inject + R"({"event":"crash","node":2,"round":)" + round + "}\n{\"rou";
  };
  EXPECT_EQ(checked(with_a_line_in("2")).verdict(), Verdict::inconclusive);
  EXPECT_EQ(checked(with_a_line_in("3")).verdict(), Verdict::violated);
}

TEST(ScenarioFile, MayLeaveOutItsSeedDataAndEnd) {
  const ScenarioFile file =
      read(header + R"({"round":4,"event":"inject","node":0,"deadline":7,"to":[2,1,2]})");
  EXPECT_EQ(file.scenario.end, 11);
  const Outcome outcome = replay(reference_system, file);
  EXPECT_EQ(outcome.report.of("delivery").checked, 2);
  EXPECT_EQ(outcome.scenario.moves[0].rumor()->data,
            Random(derive_seed("data", {0, 0, 4})).bytes(32));
}

TEST(ScenarioFile, ReadsBackAsItWasWritten) {
  check_property([] {
    Scenario scenario =
        pick_scenario({.protocol = "direct", .params = Value::Object{{"spread", true}}});
    scenario.header.seed = ~std::uint64_t{0};
    scenario.header.require = {"budget"};
    scenario.header.max_messages = 5;
    scenario.header.coalition = 2;
    const Sandbox folder;
    OutputFile file(folder.path("s.jsonl"));
    write_scenario(scenario, file);
    RC_ASSERT(read_scenario(reference_system, folder.path("s.jsonl")).scenario == scenario);
  });
}

}  // namespace
}  // namespace hearsay::test
