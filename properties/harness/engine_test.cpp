#include <map>
#include <set>
#include <stdexcept>

#include <gmock/gmock.h>

#include "catalog/catalog.hpp"
#include "harness/report/result.hpp"
#include "harness/search/files.hpp"
#include "properties/support/printers.hpp"
#include "properties/support/program.hpp"
#include "properties/support/scenarios.hpp"

namespace hearsay::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Behaviour = std::function<void(const NodeStart&, const Input&, Output&)>;

System system_of(const Behaviour& behaviour) {
  struct Scripted final : Node {
    Scripted(NodeStart its_start, Behaviour its_behaviour)
        : start(std::move(its_start)), behaviour(std::move(its_behaviour)) {}
    void step(const Input& input, Output& output) override { behaviour(start, input, output); }
    NodeStart start;
    Behaviour behaviour;
  };
  return {
      .nodes = [=](const NodeStart& start) { return std::make_unique<Scripted>(start, behaviour); },
      .properties = properties_to_judge({}, {}, standard_properties())};
}

Report report_of(const Behaviour& behaviour, const Scenario& scenario) {
  return run([&](const Header&) { return system_of(behaviour); }, plan_of(scenario)).report;
}

// In step 1 each of three processes sends two messages to each, numbered 10 * sender + 0 and 1.
// Returns what process 2 has in its inbox in round 2.
std::vector<std::int64_t> inbox_under(std::vector<Move> moves) {
  std::vector<std::int64_t> inbox;
  const auto behaviour = [&](const NodeStart& start, const Input& input, Output& output) {
    for (const Received& message : input.inbox) {
      EXPECT_EQ(input.round, 2);
      if (start.id == 2)
        inbox.push_back(*body_as<ValueBody>(*message.body).value().get<std::int64_t>());
    }
    for (ProcessId i = 0; input.round == 1 && i < 6; ++i) {
      output.outbox.push_back({i % 3, std::make_shared<ValueBody>(10 * start.id + i / 3)});
    }
  };
  report_of(behaviour, {{.n = 3}, std::move(moves), 3});
  return inbox;
}

TEST(Engine, AnInboxIsBySenderThenInTheOrderSent) {
  EXPECT_THAT(inbox_under({}), ElementsAre(0, 1, 10, 11, 20, 21));
}

TEST(Engine, ACrashingProcessReachesOnlyWhomTheAdversaryPicks) {
  EXPECT_THAT(inbox_under({{2, Crash{0}}}), ElementsAre(10, 11, 20, 21));
  EXPECT_THAT(inbox_under({{2, Crash{0, {{1}}}}}), ElementsAre(10, 11, 20, 21));
  EXPECT_THAT(inbox_under({{2, Crash{0, {{2}}}}, {2, Crash{1, {{2, 1}}}}}),
              ElementsAre(0, 1, 11, 20, 21));
  EXPECT_THAT(inbox_under({{1, Crash{0, {{2}}}}}), ElementsAre(10, 11, 20, 21));
  EXPECT_THAT(inbox_under({{2, Crash{2, {{2}}}}}), IsEmpty());
}

TEST(Engine, ARestartingProcessHearsOnlyWhatBothEndsAllow) {
  const Move down{0, Crash{2}};
  EXPECT_THAT(inbox_under({down, {2, Restart{2}}}), IsEmpty());
  EXPECT_THAT(inbox_under({down, {2, Restart{2, {{0, 0}, {1}}}}}), ElementsAre(0, 10, 11));
  EXPECT_THAT(
      inbox_under({down, {2, Crash{0, {{2}}}}, {2, Crash{1, {{2, 0}}}}, {2, Restart{2, {{1}}}}}),
      ElementsAre(10));
}

TEST(Engine, CountsLostMessagesAndNotThoseToOneself) {
  const Report report = report_of(
      [](const NodeStart&, const Input& input, Output& output) {
        for (ProcessId to = 0; input.round == 0 && to < 3; ++to) {
          output.outbox.push_back({to, std::make_shared<ValueBody>(0)});
        }
      },
      {{.n = 3}, {{1, Crash{0}}}, 2});
  EXPECT_EQ(report.total_messages, 6);
  EXPECT_EQ(report.peak_messages, 6);
}

TEST(Engine, ASeedDependsOnTheProcessAndItsStartAlone) {
  std::map<std::pair<ProcessId, Round>, Seed> seeds;
  report_of([&](const NodeStart& start, const Input& input,
                Output&) { seeds[{start.id, input.round}] = start.seed; },
            {{.n = 2, .seed = 7}, {{1, Crash{1}}, {3, Restart{1}}}, 4});
  EXPECT_EQ(seeds.at({0, 4}), derive_seed("node", {7, 0, 0}));
  EXPECT_EQ(seeds.at({1, 0}), derive_seed("node", {7, 1, 0}));
  EXPECT_EQ(seeds.at({1, 4}), derive_seed("node", {7, 1, 3}));
  EXPECT_FALSE(seeds.contains({1, 1}) || seeds.contains({1, 2}));
}

TEST(Engine, ASleepingNodeStepsOnlyWhenCalled) {
  constexpr Round late = Round{1} << 40;
  std::vector<Round> steps;
  const Report report = report_of(
      [&](const NodeStart&, const Input& input, Output& output) {
        steps.push_back(input.round);
        output.wake = input.round == 0 ? 100 : input.round == 5 ? late : never;
      },
      {{.n = 1}, {{5, Injection{0, {{}, 1, {}}}}}, max_round});
  EXPECT_THAT(steps, ElementsAre(0, 5, late));
  EXPECT_EQ(report.stats.at("rounds"), max_round + 1);
}

TEST(Engine, AnExceptionViolatesNoAbortAndEndsTheRun) {
  const Report report = report_of(
      [](const NodeStart& start, const Input& input, Output&) {
        if (start.id == 1 && input.round == 3) throw std::out_of_range("no such key");
      },
      {{.n = 2}, {}, 9});
  ASSERT_EQ(report.verdict(), Verdict::violated);
  EXPECT_EQ(report.first_violated()->finding.violation->text,
            "process 1 aborts in round 3: no such key");
  EXPECT_EQ(report.stats.at("rounds"), 4);
}

TEST(Engine, AMessageToNobodyLeavesNoVerdict) {
  const Report report = report_of(
      [](const NodeStart&, const Input&, Output& output) {
        output.outbox.push_back({2, std::make_shared<ValueBody>(0)});
      },
      {{.n = 2}, {}, 9});
  EXPECT_EQ(report.verdict(), Verdict::inconclusive);
  EXPECT_THAT(*report.cut_short, HasSubstr("no such process"));
}

Scenario pick_any_reference() {
  const auto protocol =
      pick_from<std::string>({"congos", "congos", "direct", "epidemic", "strong"});
  Shape shape{.protocol = protocol, .sizes = {2, 7}};
  if (protocol != "direct") shape.params.set("hubs", 1);
  if (protocol == "congos") {
    shape.deadlines = {30, 135};
    shape.params.set("c", pick_from<Value>({2, Value::Number{"0.2"}}));
  }
  Scenario scenario = pick_scenario(shape);
  scenario.header.require = {"delivery", "integrity", "confidentiality", "strong-confidentiality"};
  return scenario;
}

TEST(Replay, IsByteIdenticalAndCheckAgrees) {
  check_property([] {
    const Scenario scenario = pick_any_reference();
    const Sandbox folder;
    const std::string trace = trace_of(reference_system, scenario);
    const std::string path = folder.write("trace.jsonl", trace);
    RC_ASSERT(trace_of(reference_system, read_scenario(reference_system, path).scenario) == trace);

    // The monitors read typed, shared bodies in the one and JSON in the other.
    Report ran = run(reference_system, plan_of(scenario)).report;
    for (const std::string& mark : reference_system(scenario.header).marks) ran.stats.erase(mark);
    Report checked = check_file(judging_system, path).report;
    for (Report* report : {&ran, &checked}) {
      for (Judged& judged : report->properties) judged.finding.untested.clear();
    }
    RC_ASSERT(as_json({.report = checked}) == as_json({.report = ran}));
  });
}

TEST(References, BehaveTheSameWhenWokenInEveryRoundAndWhenCloned) {
  struct Restless final : Node {
    void step(const Input& input, Output& output) override {
      inner = inner->clone();
      inner->step(input, output);
      output.wake = 0;
    }
    std::unique_ptr<Node> inner;
  };
  const auto restless = [](const Header& header) {
    System system = reference_system(header);
    system.nodes = [nodes = system.nodes](const NodeStart& start) {
      auto node = std::make_unique<Restless>();
      node->inner = nodes(start);
      return node;
    };
    return system;
  };
  check_property([&] {
    const Scenario scenario = pick_any_reference();
    RC_ASSERT(trace_of(restless, scenario) == trace_of(reference_system, scenario));
  });
}

}  // namespace
}  // namespace hearsay::test
