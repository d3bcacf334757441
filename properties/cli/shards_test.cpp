// Campaigns in shards, and their checkpoints.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "harness/formats/io/text.hpp"
#include "harness/sandbox/host.hpp"
#include "properties/support/printers.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

constexpr const char* holding = "direct --runs 100";
// With this seed and budget, the first violation is not in the first run.
constexpr const char* failing = "congos --runs 200 --seed 3 --max-messages 60 --n 3..9";

void play_shards(const Sandbox& folder, const std::string& campaign, int count) {
  for (int shard = 1; shard <= count; ++shard) {
    const Finished played = folder.hearsay(
        fmt::format("test {} --shard {}/{} --checkpoint shards", campaign, shard, count));
    ASSERT_THAT(played.out, HasSubstr("hearsay merge shards")) << played.err;
  }
}

TEST(Shards, AddUpToOneLongCampaign) {
  for (const std::string campaign : {"congos --runs 50", "membership --runs 20 --seed 9"}) {
    const Sandbox folder;
    play_shards(folder, campaign, 3);
    const Finished merged = folder.hearsay("merge shards --json");
    EXPECT_EQ(merged.exit, 0) << merged.err;
    EXPECT_EQ(merged.out, folder.hearsay("test --json " + campaign).out);
  }
}

TEST(Shards, GiveTheCounterexampleOfOneLongCampaign) {
  const Sandbox folder;
  const Finished whole = folder.hearsay(fmt::format("test {} --json --out whole.jsonl", failing));
  ASSERT_EQ(whole.exit, 1);
  ASSERT_NE(whole.json("runs"), Value(1));
  for (const int count : {2, 3, 5}) {
    folder.shell("rm -rf shards");
    play_shards(folder, failing, count);
    const Finished merged = folder.hearsay("merge shards --json --out merged.jsonl --junit j.xml");
    EXPECT_EQ(merged.exit, 1) << merged.err;
    EXPECT_EQ(merged.json("violation"), whole.json("violation"));
    EXPECT_EQ(folder.read("merged.jsonl"), folder.read("whole.jsonl"));
    EXPECT_THAT(folder.read("j.xml"), HasSubstr("is injected with rumor"));
  }
}

TEST(Shards, AShardWithNothingToJudgeDoesNotSpoilTheRest) {
  const Sandbox folder;
  play_shards(folder, "direct --n 2..3 --rumors 1 --runs 8", 8);
  ASSERT_EQ(folder.shell("grep -l 'anything for it to judge' shards/*.json").exit, 0);
  EXPECT_EQ(folder.hearsay("merge shards").exit, 0);

  const Sandbox unchecked;
  play_shards(unchecked, "direct --n 1 --runs 8", 2);
  EXPECT_EQ(unchecked.hearsay("merge shards").exit, 3);
}

TEST(Merge, NeverSaysHoldsOfAFolderThatIsNotOneWholeCampaign) {
  struct Damage {
    std::string shell;
    int exit;
    std::string told;
  };
  const std::string again = "hearsay test direct --checkpoint shards ";
  const std::vector<Damage> damages{
      {"rm shards/2-of-3.json", 3, "shard 2/3 is missing"},
      {"truncate -s 100 shards/2-of-3.json", 3, "shards/2-of-3.json was cut short"},
      {"truncate -s 0 shards/2-of-3.json", 3, "shards/2-of-3.json was cut short"},
      {"sed -i s/finished/running/ shards/3-of-3.json", 3, "shard 3/3 was cut short after 33 runs"},
      {"cp shards/1-of-3.json shards/2-of-3.json", 2, "shard 1 is repeated"},
      {"mkdir shards/more && cp shards/3-of-3.json shards/more", 2, "shard 3 is repeated"},
      {again + "--runs 100 --shard 2/3 --seed 1", 2, R"(--seed is not given there, and "1" here)"},
      {again + "--runs 101 --shard 2/3", 2, "--runs is"},
      {again + "--runs 100 --shard 2/4", 2, "the shards are 3 there, and 4 here"},
      {R"(sed -i 's/hearsay":"/&x/' shards/2-of-3.json)", 2, "the build of hearsay is"},
      {R"(sed -i 's/"shard":2/"shard":4/' shards/2-of-3.json)", 2, "2-of-3.json:1: shard must be"},
      {R"(sed -i 's/"runs":33/"runs":0/' shards/2-of-3.json)", 2, "of some runs"},
      {R"(sed -i 's,"direct","../x",' shards/1-of-3.json)", 2, "protocol must be a name"},
      {R"(sed -i 's/point":1/point":2/' shards/2-of-3.json)", 2, "from a later hearsay"},
      {"echo oops >> shards/2-of-3.json", 2, "2-of-3.json:"},
      {"rm shards/*", 2, "has no whole checkpoint"},
      {"rm -r shards", 2, "No such file"},
  };
  const Sandbox folder;
  play_shards(folder, holding, 3);
  ASSERT_EQ(folder.shell("cp -r shards whole && hearsay merge shards").exit, 0);
  for (const auto& [shell, exit, told] : damages) {
    const Finished merged = folder.shell(fmt::format(
        "rm -rf shards; cp -r whole shards; ({}) >/dev/null; hearsay merge shards", shell));
    EXPECT_EQ(merged.exit, exit) << shell;
    EXPECT_THAT(merged.out + merged.err, AllOf(HasSubstr(told), Not(HasSubstr("holds")))) << shell;
  }
}

TEST(Merge, ReadsCheckpointsThatWereMovedOrSavedAgain) {
  const Sandbox folder;
  play_shards(folder, holding, 2);
  const std::string before = folder.hearsay("merge shards").out;
  folder.write("shards/deep/x.json",
               "\xef\xbb\xbf\r\n" + folder.read("shards/1-of-2.json") + "\r\n");
  folder.write("shards/notes.json", R"({"by":"somebody"})");
  EXPECT_EQ(folder.shell("rm shards/1-of-2.json; hearsay merge shards").out, before);
}

TEST(Merge, AViolationStandsWithoutTheOtherShardsButNotWithAnotherTrace) {
  const Sandbox folder;
  folder.hearsay("test epidemic --require confidentiality --shard 2/3");
  const Finished merged = folder.hearsay("merge");
  EXPECT_EQ(merged.exit, 1);
  EXPECT_THAT(merged.out, AllOf(HasSubstr("an outsider"), HasSubstr("shard 1/3 is missing")));
  EXPECT_EQ(folder.hearsay("replay hearsay-out/epidemic-confidentiality.jsonl").exit, 1);
  EXPECT_THAT(folder.shell("echo >> hearsay-out/shards/2-of-3.jsonl; hearsay merge").err,
              HasSubstr("it has changed"));
}

TEST(Resume, AKilledCampaignEndsAsIfItHadNotBeen) {
  // The node's command stops hearsay, and says so, at a point that takes no timing.
  const Sandbox folder;
  const std::string campaign =
      "hearsay test direct --runs 12 --n 3 -j 1 --json --exec "
      "'test -e trap && grep -q \"runs\\\":[1-9]\" s/1-of-1.json && kill -$(cat trap) $(cat pid); "
      "sleep 0.01; exec hearsay node direct'";
  const std::string whole = folder.shell(campaign).out;
  for (const char* signal : {"KILL", "TERM"}) {
    folder.write("trap", signal);
    folder.write("start", "echo $$ > pid; exec " + campaign + " --checkpoint s");
    EXPECT_NE(folder.shell("sh start").exit, 0) << signal;
    EXPECT_THAT(folder.hearsay("merge s").out, HasSubstr("shard 1/1 was cut short after"));
    const Finished resumed = folder.shell("rm trap; " + campaign + " --checkpoint s --resume");
    EXPECT_EQ(resumed.exit, 0) << resumed.err;
    EXPECT_EQ(resumed.out, whole);
  }
}

TEST(Resume, AFinishedShardTellsItsResultAgain) {
  const Sandbox folder;
  const std::string campaign = fmt::format("test {} --json --resume --out found.jsonl", failing);
  const Finished first = folder.hearsay(campaign);
  const std::string trace = folder.read("found.jsonl");
  const Finished second = folder.shell("rm found.jsonl; hearsay " + campaign);
  EXPECT_EQ(second.exit, 1);
  EXPECT_EQ(second.out, first.out);
  EXPECT_EQ(folder.read("found.jsonl"), trace);
}

TEST(Resume, RefusesOtherFlagsOrAChangedProgramAndLosesNothing) {
  const Sandbox folder;
  folder.write("node.sh", "exec hearsay node direct\n");
  const std::string campaign = "test direct --runs 8 --exec 'sh node.sh' --checkpoint s --resume";
  ASSERT_EQ(folder.hearsay(campaign).exit, 0);
  const std::string saved = folder.read("s/1-of-1.json");
  EXPECT_THAT(folder.hearsay(campaign + " -j 1").out, HasSubstr("Nothing was left to play"));
  EXPECT_THAT(folder.hearsay(campaign + " --n 3").err, HasSubstr("cannot resume"));
  folder.write("node.sh", "exit 1\n");
  EXPECT_THAT(folder.hearsay(campaign).err, HasSubstr("the content of node.sh is"));
  EXPECT_EQ(folder.read("s/1-of-1.json"), saved);
}

TEST(Shards, MistakesAreExitTwoWithTheirCause) {
  const Sandbox folder;
  for (const auto& [arguments, cause] :
       {std::pair{"direct --shard 3", "takes K/N"},
        {"direct --shard 0/3", "the K of --shard"},
        {"direct --shard 4/3", "the K of --shard"},
        {"direct --shard 1/0", "the N of --shard"},
        {"direct --shard 1/9 --runs 8", "all shards together"},
        {"direct --checkpoint /dev/null/x", "cannot write"},
        {"broadcast --clock real --shard 1/2", "its own --seed"},
        {"direct --maximize messages --resume", "its own --seed"}}) {
    const Finished result = folder.hearsay(fmt::format("test {}", arguments));
    EXPECT_EQ(result.exit, 2) << arguments;
    EXPECT_THAT(result.err, HasSubstr(cause)) << arguments;
  }
}

TEST(Shards, TheRecipeForGnuParallelWorks) {
  const Sandbox folder;
  const std::string recipe =
      "HOME=$PWD " + shell_word(source_file("examples/cluster/with-parallel"));
  const Finished held =
      folder.shell(recipe + " 3 'a {} b' direct --runs 30 --exec 'hearsay node direct # {} $x'");
  EXPECT_EQ(held.exit, 0) << held.err;
  EXPECT_THAT(held.out, AllOf(HasSubstr("direct: 30 runs"), HasSubstr("Merged from 3 shards")));
  EXPECT_EQ(folder.shell(recipe + " 3 shards " + failing).exit, 1);
  EXPECT_EQ(folder.shell(recipe + " 3 'a {} b' direct --runs 30 --seed 1").exit, 2);
}

TEST(Shards, TheRecipeForGnuParallelWorksOnTheVirtualClock) {
  if (const auto& why = sandbox::why_unavailable()) GTEST_SKIP() << *why;
  const Sandbox folder;
  const std::string campaign =
      "g-set --runs 4 --n 3 --periods 3 --exec " +
      shell_word("python3 " + shell_word(source_file("examples/maelstrom/crdt.py")) + " g-set");
  const Finished whole = folder.hearsay("test " + campaign);
  ASSERT_EQ(whole.exit, 0) << whole.err;
  const Finished merged = folder.shell(
      fmt::format("HOME=$PWD {} 2 shards {}",
                  shell_word(source_file("examples/cluster/with-parallel")), campaign));
  EXPECT_EQ(merged.exit, 0) << merged.err;
  std::string expected = whole.out;
  expected.insert(expected.find("Each run"), "Merged from 2 shards.\n");
  EXPECT_EQ(merged.out, expected);
}

}  // namespace
}  // namespace hearsay::test
