#include <set>
#include <string>

#include "harness/formats/json/parser.hpp"
#include "harness/programs/maelstrom/services.hpp"
#include "properties/timed/timed.hpp"

namespace hearsay::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class VirtualWorkloads : public OnTheVirtualClock {
 protected:
  // Two processes are asked to add 1 and 2, and process 0 answers as given. Both end with `count`.
  Finished check_counter(std::string_view answer, int count) const {
    write(
        "t.jsonl",
        fmt::format(
            R"({{"hearsay":2,"protocol":"pn-counter","n":2,"settle":100,"params":{{"round-ms":10}}}}
{{"round":0,"event":"input","node":0,"value":{{"add":1}}}}
{{"round":0,"event":"input","node":1,"value":{{"add":2}}}}
{{"round":1,"event":"observe","node":0,"value":{{"{0}":0}}}}
{{"round":1,"event":"observe","node":1,"value":{{"acknowledged":0}}}}
{{"round":110,"event":"observe","node":0,"value":{{"count":{1},"asked":110}}}}
{{"round":110,"event":"observe","node":1,"value":{{"count":{1},"asked":110}}}}
{{"round":110,"event":"end"}}
)",
            answer, count));
    return hearsay("check t.jsonl");
  }
};

TEST_F(VirtualWorkloads, TheExampleHoldsInEach) {
  for (const std::string workload : {"g-set", "g-counter", "pn-counter"}) {
    EXPECT_THAT(hearsay("test " + workload + " --runs 2 --n 3 --rate 3 --settle 3 -j 1" +
                        exec_python("examples/maelstrom/crdt.py", workload)),
                ends_with_code(0));
  }
}

TEST_F(VirtualWorkloads, ACountMayIncludeOnlyWhatWasNotRefused) {
  EXPECT_THAT(check_counter("acknowledged", 3), ends_with_code(0));
  EXPECT_THAT(check_counter("acknowledged", 2), ends_with_code(1));
  EXPECT_THAT(check_counter("refused", 2), ends_with_code(0));
  EXPECT_THAT(check_counter("refused", 3), ends_with_code(1));
  EXPECT_THAT(check_counter("unanswered", 2), ends_with_code(0));
  EXPECT_THAT(check_counter("unanswered", 3), ends_with_code(0));
  EXPECT_THAT(check_counter("unanswered", 1), ends_with_code(1));
  EXPECT_THAT(check_counter("count", 3).out, HasSubstr("holds"));
}

TEST_F(VirtualWorkloads, ACounterHoldsOnlyInAStoreThatIsStrongEnough) {
  const auto test = [&](std::string_view store) {
    return hearsay("test g-counter --runs 4 --n 3 --rate 20 --settle 3 --nemesis none -j 1" +
                   exec_python("properties/nodes/kv_counter.py", store));
  };
  EXPECT_THAT(test("lin-kv stale"), ends_with_code(0));
  EXPECT_THAT(test("seq-kv"), ends_with_code(0));
  EXPECT_THAT(test("lww-kv"), ends_with_code(1));
}

class MaelstromServices : public testing::Test {
 protected:
  Value ask(std::string_view service, const std::string& client, std::string_view request) {
    return services.answer(service, client, parse_json(request));
  }

  // What a client may read, over many seeds, after n0 has written 1 and then 2. No key is 0.
  std::set<std::int64_t> possible_reads(std::string_view service, const std::string& reader) {
    std::set<std::int64_t> values;
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
      services = maelstrom::Services(derive_seed("services", {seed}));
      ask(service, "n0", R"({"type":"write","key":"k","value":1})");
      ask(service, "n0", R"({"type":"write","key":"k","value":2})");
      const Value reply = ask(service, reader, R"({"type":"read","key":"k"})");
      const Value* value = reply.find("value");
      values.insert(value != nullptr ? *value->get<std::int64_t>() : 0);
    }
    return values;
  }

  maelstrom::Services services{Seed{}};
};

TEST_F(MaelstromServices, EachStoreIsAsWeakAsItMayBe) {
  EXPECT_THAT(possible_reads("lin-kv", "n1"), ElementsAre(2));
  EXPECT_THAT(possible_reads("seq-kv", "n0"), ElementsAre(2));
  EXPECT_THAT(possible_reads("seq-kv", "n1"), ElementsAre(0, 1, 2));
  EXPECT_THAT(possible_reads("lww-kv", "n0"), ElementsAre(0, 1, 2));
}

TEST_F(MaelstromServices, AnswerWithMaelstromsErrors) {
  const auto code = [&](std::string_view request) {
    return *ask("lin-kv", "n0", request).find("code");
  };
  EXPECT_EQ(code(R"({"type":"cas","key":1,"from":0,"to":1})"), Value(20));
  ask("lin-kv", "n0", R"({"type":"write","key":1,"value":{"a":1,"b":2}})");
  EXPECT_EQ(code(R"({"type":"cas","key":1,"from":0,"to":1})"), Value(22));
  EXPECT_EQ(code(R"({"type":"ts"})"), Value(10));
  EXPECT_EQ(ask("lin-kv", "n0", R"({"type":"cas","key":1,"from":{"b":2,"a":1},"to":1})"),
            parse_json(R"({"type":"cas_ok"})"));
}

TEST_F(MaelstromServices, TimestampsGrow) {
  EXPECT_EQ(*ask("lin-tso", "n0", R"({"type":"ts"})").find("ts"), Value(0));
  EXPECT_EQ(*ask("lin-tso", "n1", R"({"type":"ts"})").find("ts"), Value(1));
}

}  // namespace
}  // namespace hearsay::test
