// Hand-written traces, on both sides of each boundary of each definition.
#include <gmock/gmock.h>

#include "properties/support/printers.hpp"
#include "properties/support/trace_builder.hpp"

namespace hearsay::test {
namespace {

using enum Verdict;
using testing::ElementsAre;
using testing::HasSubstr;

const Bytes payload = noise(1);

// From process 0 to process 1, in rounds 5 to 8.
Trace one_rumor() { return Trace(3).inject(5, 0, payload, 3, {1}).end(8); }

TEST(Delivery, IsInTimeFromTheRoundOfInjectionToTheDeadline) {
  EXPECT_EQ(one_rumor().deliver(4, 1, payload).verdict("delivery"), violated);
  EXPECT_EQ(one_rumor().deliver(5, 1, payload).verdict("delivery"), holds);
  EXPECT_EQ(one_rumor().deliver(8, 1, payload).verdict("delivery"), holds);
  EXPECT_EQ(one_rumor().deliver(9, 1, payload).verdict("delivery"), violated);
}

TEST(Delivery, NamesTheDestinationAndTheRoundThatWasDue) {
  const Finding finding =
      one_rumor().deliver(6, 2, payload).deliver(6, 1, noise(2)).end(1000).judge("delivery");
  ASSERT_TRUE(finding.violation);
  EXPECT_EQ(finding.violation->round, 8);
  EXPECT_THAT(finding.violation->nodes, ElementsAre(1));
  EXPECT_EQ(finding.checked, 1);
}

TEST(Delivery, ACrashExcusesItUpToTheDeadlineAndNoLater) {
  for (const ProcessId process : {0, 1}) {
    EXPECT_EQ(one_rumor().crash(6, process).restart(7, process).verdict("delivery"), holds);
    EXPECT_EQ(one_rumor().crash(8, process).verdict("delivery"), holds);
    EXPECT_EQ(one_rumor().crash(9, process).verdict("delivery"), violated);
  }
  EXPECT_EQ(one_rumor().crash(5, 1).verdict("delivery"), holds);
  EXPECT_EQ(one_rumor().crash(6, 2).verdict("delivery"), violated);
}

TEST(Delivery, IsOwedOnlyBetweenProcessesThatWereUpBeforeTheRound) {
  for (const ProcessId process : {0, 1}) {
    EXPECT_EQ(one_rumor().crash(1, process).restart(4, process).verdict("delivery"), violated);
    const Report report = one_rumor().crash(1, process).restart(5, process).report("delivery");
    EXPECT_EQ(report.verdict(), holds);
    EXPECT_EQ(report.of("delivery").checked, 0);
    EXPECT_EQ(report.stats.at("obligations_excused"), 1);
  }
  EXPECT_EQ(Trace(2).inject(0, 0, payload, 1, {1}).end(1).verdict("delivery"), violated);
}

TEST(Delivery, IsOwedToASourceThatIsADestination) {
  EXPECT_EQ(Trace(1).inject(0, 0, payload, 1, {0}).end(1).verdict("delivery"), violated);
  EXPECT_EQ(
      Trace(1).inject(0, 0, payload, 1, {0}).deliver(0, 0, payload).end(1).verdict("delivery"),
      holds);
}

TEST(Delivery, WhatFallsDueAfterTheEndIsCountedAndNotJudged) {
  const Report report = one_rumor().end(7).report("delivery");
  EXPECT_EQ(report.verdict(), holds);
  EXPECT_EQ(report.of("delivery").checked, 0);
  EXPECT_EQ(report.stats.at("obligations_not_due"), 1);
  EXPECT_EQ(one_rumor().end(8).verdict("delivery"), violated);
}

TEST(Integrity, OnlyADestinationDelivers) {
  EXPECT_EQ(one_rumor().deliver(6, 1, payload).verdict("integrity"), holds);
  EXPECT_EQ(one_rumor().deliver(6, 2, payload).verdict("integrity"), violated);
  EXPECT_EQ(one_rumor().deliver(6, 0, payload).verdict("integrity"), violated);
}

TEST(Integrity, OnlyWhatWasInjectedIsDeliveredHoweverLate) {
  EXPECT_EQ(one_rumor().deliver(4, 1, payload).verdict("integrity"), violated);
  EXPECT_EQ(one_rumor().deliver(5, 1, payload).verdict("integrity"), holds);
  EXPECT_EQ(one_rumor().deliver(5000, 1, payload).verdict("integrity"), holds);
  EXPECT_EQ(one_rumor().deliver(6, 1, noise(2)).verdict("integrity"), violated);
  EXPECT_EQ(one_rumor().deliver(6, 1, {}).verdict("integrity"), violated);
}

TEST(Integrity, ARumorIsDeliveredOnceBetweenRestarts) {
  const auto once = [] { return one_rumor().deliver(6, 1, payload); };
  EXPECT_EQ(once().deliver(6, 1, payload).verdict("integrity"), violated);
  EXPECT_EQ(once().deliver(900, 1, payload).verdict("integrity"), violated);
  EXPECT_EQ(once().crash(7, 0).restart(8, 0).deliver(8, 1, payload).verdict("integrity"), violated);
  const auto again = [&] { return once().crash(7, 1).restart(8, 1).deliver(8, 1, payload); };
  EXPECT_EQ(again().verdict("integrity"), holds);
  EXPECT_EQ(again().deliver(9, 1, payload).verdict("integrity"), violated);
}

TEST(Budget, CountsEachRoundAloneWithLostMessagesAndWithoutThoseToOneself) {
  const auto two = [] {
    return Trace(3).header("max_messages", 2).body(1, 0, 1, 0).body(1, 0, 2, 0);
  };
  EXPECT_EQ(two().verdict("budget"), holds);
  EXPECT_EQ(two().body(2, 1, 0, 0).verdict("budget"), holds);
  EXPECT_EQ(two().body(1, 1, 1, 0).verdict("budget"), holds);
  EXPECT_EQ(two().body(1, 0, 1, 0).verdict("budget"), violated);
  EXPECT_EQ(two().body(1, 1, 0, 0, /*lost=*/true).verdict("budget"), violated);
}

TEST(NoAbort, IsJudgedWhateverIsRequired) {
  EXPECT_EQ(one_rumor().report("integrity").of("no-abort").verdict(), holds);
  const Report report = one_rumor().abort(8, 1).report("delivery");
  ASSERT_EQ(report.of("delivery").verdict(), violated);
  EXPECT_EQ(report.first_violated()->property, "no-abort");
  EXPECT_THAT(report.of("no-abort").violation->text, HasSubstr("out of ideas"));
}

TEST(Random, DrawsAreTheDocumentedOnes) {
  // The first is the standard ChaCha20 vector for a key and nonce of zeros.
  EXPECT_EQ(to_hex(Random(Seed{}).bytes(8)), "76b8e0ada0f13d90");
  EXPECT_EQ(Random(Seed{}).word(), 0x903df1a0ade0b876);
  EXPECT_EQ(Random(Seed{}).below(1000), 0x903df1a0ade0b876 % 1000);
  EXPECT_EQ(to_hex(derive_seed("node", {7, 2, 5})),
            "afe90bd7378bb226326208df21c95c8f8176a7508a33088103bd32c3f699e115");

  Random in_parts(Seed{});
  Bytes joined = in_parts.bytes(60);
  for (const std::uint8_t byte : in_parts.bytes(70)) joined.push_back(byte);
  EXPECT_EQ(joined, Random(Seed{}).bytes(130));

  Random sampler(Seed{});
  EXPECT_THAT(sampler.sample<int>({5, 6, 7}, 3), ElementsAre(5, 6, 7));
  EXPECT_THAT(sampler.sample<int>({5, 6, 7, 8}, 1), ElementsAre(5 + 0x76 % 4));
}

TEST(Random, ADrawBelowAHugeBoundIsNotBiased) {
  // Without rejection, the lowest third of this range would come half of the time.
  constexpr std::uint64_t third = std::uint64_t{1} << 62;
  Random random(derive_seed("test", {}));
  int low = 0;
  for (int i = 0; i < 3000; ++i) low += random.below(3 * third) < third ? 1 : 0;
  EXPECT_NEAR(low, 1000, 120);
}

}  // namespace
}  // namespace hearsay::test
