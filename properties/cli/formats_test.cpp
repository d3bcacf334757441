// Files that a release wrote. They are never made anew: a later format gets a folder of its own.
#include <array>
#include <filesystem>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/formats/io/text.hpp"
#include "harness/formats/io/whole_file.hpp"
#include "harness/formats/json/parser.hpp"
#include "properties/support/printers.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {
namespace {

std::string frozen(std::string_view name) {
  return source_file(fmt::format("properties/formats/1/{}", name));
}

// Those of release 0.1.
constexpr std::array first_protocols{"congos",     "direct",  "epidemic", "strong", "gls",
                                     "membership", "lifting", "overlay",  "custom", "broadcast"};

// A later release may say more, but not otherwise.
void expect_to_include(const Value& now, const Value& then, const std::string& place) {
  const auto* fields = then.get<Value::Object>();
  if (fields == nullptr) {
    EXPECT_EQ(now, then) << place;
    return;
  }
  for (const auto& [key, value] : *fields) {
    const std::string within = fmt::format("{}.{}", place, key);
    ASSERT_NE(now.find(key), nullptr) << within;
    expect_to_include(*now.find(key), value, within);
  }
}

TEST(FormatOne, PinnedTracesOfEveryProtocolOpenWholeAndAreJudgedAsTheyWere) {
  const Sandbox folder;
  for (const std::string name : first_protocols) {
    const std::string trace = shell_word(frozen(name + ".jsonl"));
    expect_to_include(folder.hearsay("check --json " + trace).json(),
                      parse_json(read_file(frozen(name + ".json"))), name);
    EXPECT_EQ(folder.hearsay("report -o page.html " + trace).exit, 0) << name;
  }
}

TEST(FormatOne, PinnedTracesOfTheReferencesReplayToTheSameBytes) {
  const Sandbox folder;
  for (const std::string name : first_protocols) {
    if (name == "custom" || name == "broadcast") continue;
    const std::string trace = frozen(name + ".jsonl");
    EXPECT_EQ(folder.hearsay("replay --trace - " + shell_word(trace)).out, read_file(trace))
        << name;
  }
}

TEST(FormatTwo, PinnedTracesOpenWholeAndAreJudgedAsTheyWereAndThoseOfReferencesReplay) {
  const Sandbox folder;
  for (const char* name :
       {"direct", "custom", "overlay", "broadcast", "g-set", "pn-counter", "cluster"}) {
    const std::string stem = source_file(fmt::format("properties/formats/2/{}", name));
    const std::string trace = shell_word(stem + ".jsonl");
    expect_to_include(folder.hearsay("check --json " + trace).json(),
                      parse_json(read_file(stem + ".json")), name);
    EXPECT_EQ(folder.hearsay("report -o page.html " + trace).exit, 0) << name;
  }
  for (const char* name : {"direct", "overlay"}) {
    const std::string trace = source_file(fmt::format("properties/formats/2/{}.jsonl", name));
    EXPECT_EQ(folder.hearsay("replay --trace - " + shell_word(trace)).out, read_file(trace))
        << name;
  }
}

TEST(FormatOne, PinnedCheckpointsMerge) {
  const Sandbox folder;
  expect_to_include(folder.hearsay("merge --json " + shell_word(frozen("shards"))).json(),
                    parse_json(read_file(frozen("shards.json"))), "merge");
}

}  // namespace
}  // namespace hearsay::test
