#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/formats/json/parser.hpp"
#include "harness/programs/maelstrom/client.hpp"
#include "harness/programs/maelstrom/fault_schedule.hpp"
#include "harness/programs/maelstrom/nemesis.hpp"
#include "harness/programs/maelstrom/topology.hpp"
#include "properties/support/printers.hpp"

namespace hearsay::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

// The client c1 of n0, one of two nodes. Its next request has the msg_id 3.
class MaelstromClient : public testing::Test {
 protected:
  MaelstromClient() {
    answer(R"("type":"init_ok","in_reply_to":1)");
    answer(R"("type":"topology_ok","in_reply_to":2)");
  }

  void say(std::string_view to, std::string_view fields) {
    client.hear(fmt::format(R"({{"src":"n0","dest":"{}","body":{{{}}}}})", to, fields));
  }
  void answer(std::string_view fields) { say("c1", fields); }

  maelstrom::Client client{0, 2, maelstrom::topology_of("line", 2), "c1"};
};

TEST_F(MaelstromClient, SpeaksTheWorkloadsFourRequestsWithOneOpenForEachClient) {
  client.broadcast(7);
  client.read(0);
  EXPECT_EQ(client.lines,
            R"({"id":0,"src":"c1","dest":"n0","body":{"type":"init","node_id":"n0",)"
            R"("node_ids":["n0","n1"],"msg_id":1}})"
            "\n"
            R"({"id":1,"src":"c1","dest":"n0","body":{"type":"topology",)"
            R"("topology":{"n0":["n1"],"n1":["n0"]},"msg_id":2}})"
            "\n"
            R"({"id":2,"src":"c1","dest":"n0","body":{"type":"broadcast","message":7,"msg_id":3}})"
            "\n"
            R"({"id":3,"src":"c10001","dest":"n0","body":{"type":"read","msg_id":4}})"
            "\n");
}

TEST_F(MaelstromClient, AnErrorAcknowledgesNothing) {
  client.broadcast(7);
  answer(R"("type":"error","code":11,"in_reply_to":3)");
  EXPECT_TRUE(client.was_refused(7));
  EXPECT_THAT(client.output.observe, ElementsAre(parse_json(R"({"refused":7})")));
}

TEST_F(MaelstromClient, AnIndefiniteErrorLeavesOpenWhetherTheValueWasTaken) {
  client.broadcast(7);
  answer(R"("type":"error","code":13,"in_reply_to":3)");
  EXPECT_TRUE(client.output.observe.empty());
}

TEST_F(MaelstromClient, AReadThatWasOvertakenIsNotTheLast) {
  client.read(1);
  client.read(2);
  answer(R"("type":"read_ok","messages":[7],"in_reply_to":4)");
  answer(R"("type":"read_ok","messages":null,"in_reply_to":3)");
  EXPECT_THAT(client.output.observe, ElementsAre(parse_json(R"({"read":[7],"asked":2})")));
}

TEST_F(MaelstromClient, AServiceAnswersThatItIsNotSupported) {
  for (const std::string service : {"lin-kv", "seq-kv", "lww-kv", "lin-tso"}) {
    client.lines.clear();
    say(service, R"("type":"read","msg_id":9)");
    const Value reply = parse_json(client.lines);
    EXPECT_EQ(Field(reply)["src"].text(), service);
    EXPECT_EQ(Field(reply)["body"].value(),
              parse_json(R"({"type":"error","code":10,"text":"hearsay does not offer )" + service +
                         R"(","in_reply_to":9})"));
  }
}

TEST_F(MaelstromClient, OnlyAMessageToANodeTravels) {
  for (const char* to : {"n1", "n2", "n01", "x1", "c1", "c2"}) say(to, R"("type":"gossip")");
  EXPECT_EQ(client.output.outbox.size(), 1);
  EXPECT_EQ(std::ranges::count(client.output.marks, maelstrom::unknown_destinations), 5);
}

TEST_F(MaelstromClient, NamesWhatIsWrongWithALine) {
  for (const auto& wrong : {std::pair{"got a message", "logs belong on standard error"},
                            {R"({"dest":"n1"}{"dest":"n1"})", "two messages on one line"},
                            {"{", "not one message"},
                            {R"({"dest":"n1"})", "without dest or body"}}) {
    EXPECT_THAT([&] { client.hear(wrong.first); },
                ThrowsMessage<Malformed>(HasSubstr(wrong.second)));
  }
  client.read(0);
  client.read(1);
  for (const auto& wrong :
       {std::pair{R"("type":"read_ok")", "without an integer in_reply_to"},
        {R"("type":"read_ok","in_reply_to":5)", "a request that nobody made"},
        {R"("type":"read","in_reply_to":3)", "something other than read_ok"},
        {R"("type":"read_ok","in_reply_to":4,"value":[])", "without a list of messages"}}) {
    EXPECT_THAT([&] { answer(wrong.first); }, ThrowsMessage<Malformed>(HasSubstr(wrong.second)));
  }
}

TEST(MaelstromTopology, HasEveryShape) {
  const auto of_n1 = [](const char* shape) {
    return to_json(*maelstrom::topology_of(shape, 6).find("n1"));
  };
  EXPECT_EQ(of_n1("grid"), R"(["n0","n2","n4"])");
  EXPECT_EQ(of_n1("line"), R"(["n0","n2"])");
  EXPECT_EQ(of_n1("tree"), R"(["n0","n3","n4"])");
  EXPECT_EQ(of_n1("tree2"), of_n1("tree"));
  EXPECT_EQ(of_n1("tree3"), R"(["n0","n4","n5"])");
  EXPECT_EQ(of_n1("tree4"), R"(["n0","n5"])");
  EXPECT_EQ(of_n1("total"), R"(["n0","n2","n3","n4","n5"])");
  EXPECT_EQ(to_json(*maelstrom::topology_of("grid", 6).find("n2")), R"(["n1","n5"])");
}

TEST(MaelstromFaultSchedule, CutsWhatCrossesAPartitionUntilItHeals) {
  maelstrom::FaultSchedule fault_schedule(1);
  const auto lost_of_1000 = [&](Round round, ProcessId from, ProcessId to) {
    std::vector<Message> messages(1000, {.from = from, .to = to});
    fault_schedule.carry(round, messages);
    return static_cast<int>(std::ranges::count_if(messages, &Message::lost));
  };
  for (const ProcessId node : {0, 1}) fault_schedule.begin(5, node, {.rounds = 10});
  fault_schedule.begin(5, 4, {.rounds = 10, .loss_percent = 30});
  EXPECT_EQ(lost_of_1000(6, 0, 2), 1000);
  EXPECT_EQ(lost_of_1000(15, 2, 1), 1000);
  EXPECT_EQ(lost_of_1000(6, 0, 1) + lost_of_1000(6, 2, 3) + lost_of_1000(16, 0, 2), 0);
  EXPECT_NEAR(lost_of_1000(6, 3, 4), 300, 60);
}

TEST(MaelstromNemesis, EveryFaultHealsWithinTwoSecondsAndLeavesTimeToSettle) {
  const maelstrom::Workload workload{
      .rounds = 300, .values = 30, .faults = {"partition", "loss", "pause", "crash"}, .settle = 77};
  Round longest = 0;
  bool some_crash_reaches = false;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SeededChoices choices(derive_seed("nemesis", {seed}));
    const Header header{.protocol = "broadcast", .n = static_cast<ProcessId>(1 + seed % 6)};
    const Scenario scenario = maelstrom::draw_scenario(header, workload, choices);
    ASSERT_EQ(maelstrom::settled(scenario, 77), scenario) << seed;
    ASSERT_EQ(maelstrom::settle_of(scenario), 77) << seed;
    ASSERT_LE(scenario.end, 300 + 200 + 77 + 1) << seed;
    for (const Move& move : scenario.moves) {
      const auto* crash = std::get_if<Crash>(&move.event);
      some_crash_reaches |= crash != nullptr && !crash->reach.empty();
      const auto* cue = std::get_if<Cue>(&move.event);
      if (cue == nullptr) continue;
      longest = std::max(longest, broadcast::Cut::from(Field(cue->value)).rounds);
    }
  }
  EXPECT_EQ(longest, 200);
  EXPECT_TRUE(some_crash_reaches);
}

}  // namespace
}  // namespace hearsay::test
