#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "harness/formats/io/input_error.hpp"
#include "harness/formats/logs/names.hpp"
#include "harness/formats/logs/time.hpp"
#include "harness/formats/logs/workload.hpp"
#include "properties/support/program.hpp"

namespace hearsay {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Workload workload_of(std::string_view text, const LogOptions& options = {},
                     std::uint64_t tick = 3600) {
  return read_workload(test::Sandbox().write("log", text), tick, options);
}

// Each mail as "round:sender>recipients", or else the refusal from its line number on.
std::string mails_in(std::string_view text, const LogOptions& options = {},
                     std::uint64_t tick = 3600) {
  try {
    std::vector<std::string> mails;
    for (const Mail& mail : workload_of(text, options, tick).mails) {
      mails.push_back(fmt::format("{}:{}>{}", mail.round, mail.sender, fmt::join(mail.to, ",")));
    }
    return fmt::to_string(fmt::join(mails, " "));
  } catch (const InputError& error) {
    const std::string message = error.what();
    const std::size_t file = message.find("/log:");
    return file == std::string::npos ? message : message.substr(file + 5);
  }
}

TEST(Workload, RowsWithOneSenderAndTimeAreOneMail) {
  EXPECT_EQ(mails_in("a b 7\na c 7\na b 7\na a 7\nb a 7\n"), "0:0>0,1,2 0:1>0");
}

TEST(Workload, RoundsCountTicksFromTheFirstMail) {
  EXPECT_EQ(mails_in("a b 5\nb a 14.99\nc a 15\n", {}, 10), "0:0>1 0:1>0 1:2>0");
}

TEST(Workload, ASecondMailInARoundMovesToTheSendersNextFreeRound) {
  const std::string log = "a b 0\na c 1\na b 10\nb a 10\na c 50\n";
  EXPECT_EQ(mails_in(log, {}, 10), "0:0>1 1:0>2 1:1>0 2:0>1 5:0>2");
  EXPECT_EQ(workload_of(log, {}, 10).moved, 2);
}

TEST(Workload, PeopleAreNumberedByTimeThenByName) {
  EXPECT_THAT(workload_of("1 2 9\nu10 1 0\nU9 z 0\n").names,
              ElementsAre("u9", "z", "u10", "1", "2"));
  EXPECT_TRUE(natural_less("ann@example.org", "ann.lee@example.org"));
}

TEST(Workload, IsTheSameHoweverItWasSaved) {
  // 9 writes to 10 and 11. A day and an hour later, 10 answers.
  for (const char* text : {
           "9 10 0\n9 11 0\n10 9 90000\n",
           "10\t9\t90,000\r\n9\t11\t0\r\n9\t10\t0",
           "Mail of 2024\n\n9 10 0\n9 11 0\n10 9 9e4\n",
           "Mail from Dept3\n9 10 0\n9 11 0\n10 9 90000\n",
           "Sent to staff\n9 10 0\n9 11 0\n10 9 90000\n",
           "Mail, department 3, 2024\n9,10,0\n9,11,0\n10,9,90000\n",
           "9 10,11 0.5\n10 9 90000.5\n",
           "sep=;\n9;10 11;0,5;\n;;;\n10;9;90.000,5;\n",
           "# time to from\n0 10 9\n0 11 9\n90000 9 10\n",
           "% weighted\n9 10 1 0\n9 11 1 0\n10 9 1 90000\n",
           "1710000000 9 10\n1710000000 9 11\n1710090000 10 9\n",
           "9,10,1710000000000\n9,11,1710000000000\n10,9,1710090000000\n",
           "src,dst,time (min)\n9,10.0,0\n9,11,0\n10,9,1500\n",
           "who,whom,at\n9,10,0\n9,11,0\nwho,whom,at\n10,9,90000\n",
           "10,9,90000\n9,10,0\n9,11,0\nsender,recipient,time\n",
           ("Mail from March\nExported,by,2024-04-01\n,Sent At,Subject,Receiver ID,SenderID\n"
            "1,2024-03-13T08:00Z,\"a, b\nc\",10,9\n2,2024-03-13T09:00+01:00,,11,9\n"
            "3,2024-03-14T04:00-0500,x,9,10\n"),
           ("From name,From,To,Cc,Bcc,Date,Time\n"
            "N,Nine <U9@x.org>,\"Ten, T <u10@x.org>\",,u11@x.org,13.03.2024,08:00\n"
            "T,u10@X.org,u9@x.org (Nine),N/A,,14.03.2024,09:00\n"),
           "u9@x|\"Ten; T\" <u10@x>; E <u11@x>|3/13/24 11:00 PM\nu10@x|u9@x|3/15/24 12:00 AM\n",
           "A, N\tB, T; C, E\t45364.333333333\nB, T\tA, N\t45365.375\n",
           "a,\"['b', 'c']\",20240313\nb,a,20240314010000\n",
           ("9 10 Wed, 13 Mar 2024 08:00:00 +0000\n9 11 Wed Mar 13 08:00:00 UTC 2024\n"
            "10 9 March 14th, 2024 at 9 am\n"),
           ("date time from to\n2024-03-13 08:00 a sun\n2024-03-13 08:00 a t\n2024-03-14 09:00 sun "
            "a\n"),
           "time date from to\n08:00 2024-03-13 a b\n08:00 2024-03-13 a c\n09:00 2024-03-14 b a\n",
           "13 Mar 2024 08:00 9 10\n13 Mar 2024 08:00 9 11\n14 Mar 2024 09:00 10 9\n",
           "a sun 2024-03-13 08:00\na t 2024-03-13 08:00\nsun a 2024-03-14 09:00\n",
           ("Absender;Empf\xe4nger;Datum\n\xc4;\xf6;13.3.24 8:00\n\xe4;\xfc;13.3.24 "
            "8:00\n\xd6;\xe4;14.3.24 9:00\n"),
           "{\"from\":9,\"to\":[10,11],\"ts\":0}\n{\"ts\":90000,\"to\":9,\"from\":10}\n",
       }) {
    EXPECT_EQ(mails_in(text), "0:0>1,2 25:1>0") << text;
  }
}

RC_GTEST_PROP(Workload, DependsOnNeitherRowOrderNorTheSpellingOfNames, ()) {
  const auto small = rc::gen::resize(100, rc::gen::inRange(0, 13));
  const auto rows = *rc::gen::nonEmpty(rc::gen::container<std::vector<std::tuple<int, int, int>>>(
      rc::gen::tuple(small, small, small)));
  std::string plain;
  std::string dressed;
  for (const auto& [from, to, hour] : rows) {
    plain += fmt::format("{} {} {}\n", from, to, hour * 3600);
    dressed.insert(
        0, fmt::format("2024-03-01 {}:00;User{}@example.org;user{}@example.org\n", hour, to, from));
  }
  const Workload expected = workload_of(plain);
  const Workload actual = workload_of("date;to;from\n" + dressed);
  RC_ASSERT(actual.mails == expected.mails);
  RC_ASSERT(actual.moved == expected.moved);
}

TEST(Workload, NoRowOfAPlainCsvFileIsLost) {
  for (const char* subject :
       {"#7 is broken", "% done", "// why", "```cpp", R"("a \""b\"", c")", "'tis"}) {
    const std::string log = fmt::format(
        "subject,from,to,time,note\nhi,a,b,0,x\n{},b,a,3600,the Lees'\nbye,a,b,7200,x\n", subject);
    EXPECT_EQ(mails_in(log), "0:0>1 1:1>0 2:0>1") << log;
  }
  EXPECT_EQ(mails_in("root,c@x,2024-03-13 08:00\na@x,b@x,2024-03-13 09:00\n"), "0:0>1 1:2>3");
}

TEST(Workload, AMarkedRowIsToldOfAndAFlagMakesItAComment) {
  const std::string log = "a,b,0\n#b,a,3600\n# so, then, what\na,b,7200\n";
  EXPECT_THAT(workload_of(log).warnings,
              ElementsAre(testing::EndsWith("passed over 1 line: 3"),
                          testing::ContainsRegex("log:2: read as a row.*--comments")));
  EXPECT_EQ(mails_in(log, {.has_comments = true}), "0:0>1 2:0>1");
}

TEST(Workload, EveryLineThatIsPassedOverIsCounted) {
  EXPECT_THAT(
      workload_of("```\nMail\n\nfrom,to,time\n---\na,b,0\n# note\nfrom,to,time\nb,a,1\n```\n")
          .warnings,
      ElementsAre(testing::EndsWith("log: passed over 6 lines: 1, 2, 5, 7, 8, 10")));
  EXPECT_THAT(workload_of("// note\n{\"from\":1,\"to\":2,\"ts\":0}\n").warnings,
              ElementsAre(testing::EndsWith("passed over 1 line: 1")));
  EXPECT_THAT(workload_of("from,to,time\n\na,b,0\n").warnings, testing::IsEmpty());
}

TEST(Workload, ANameIsOnePersonInAnyCaseAndEitherSpellingOfItsAccents) {
  EXPECT_THAT(workload_of("Zo\u00eb,Иван,0\nиван,Zoe\u0308,1\n").names,
              ElementsAre("zo\u00eb", "иван"));
}

TEST(Workload, AFirstColumnMayBeTheTimeOrCountTheRows) {
  std::string counted;
  std::string time_first;
  std::string time_last;
  for (int i = 0; i < 12; ++i) {
    time_first += fmt::format("{} {} {}\n", i * 5000, i % 3, i % 4);
    counted += fmt::format("{} {} {} {}\n", i, i % 3, i % 4, i * 5000);
    time_last += fmt::format("{1} {2} {0}\n", i * 5000, i % 3, i % 4);
  }
  EXPECT_EQ(workload_of(counted).mails, workload_of(time_last).mails);
  EXPECT_EQ(workload_of(time_first).mails, workload_of(time_last).mails);
}

TEST(Workload, WhatNoRowSettlesGetsTheFlagThatDoes) {
  const std::string dates = "a,b,01/01/2024\nb,a,02/01/2024\n";
  EXPECT_EQ(mails_in(dates),
            "2: the time \"02/01/2024\" may have the day first or the month first, and no row "
            "settles it: give --date-order dmy or --date-order mdy");
  EXPECT_EQ(mails_in(dates, {.date_order = DateOrder::day_first}), "0:0>1 24:1>0");
  EXPECT_EQ(mails_in(dates, {.date_order = DateOrder::month_first}), "0:0>1 744:1>0");
  EXPECT_EQ(mails_in(dates + "a,b,13/01/2024\n"), "0:0>1 24:1>0 288:0>1");

  const std::string marks = "a;b;1,001\nb;a;9,001\n";
  EXPECT_THAT(mails_in(marks), HasSubstr("give --decimal point or --decimal comma"));
  EXPECT_EQ(mails_in(marks, {.decimal_mark = DecimalMark::point}), "0:0>1 2:1>0");
  EXPECT_EQ(mails_in(marks, {.decimal_mark = DecimalMark::comma}), "0:0>1 0:1>0");

  const std::string days = "a,b,45364.25\nb,a,45365.5\n";
  EXPECT_THAT(mails_in(days), HasSubstr("give --time-unit s or --time-unit days"));
  EXPECT_EQ(mails_in(days, {.time_unit = "days"}), "0:0>1 30:1>0");
  EXPECT_THAT(mails_in(days, {.time_unit = "dyas"}), HasSubstr("did you mean \"days\"?"));

  const std::string wide = "n,x,y,z\n1,2,1,0\n2,1,2,7200\n";
  EXPECT_THAT(mails_in(wide), HasSubstr("give --columns"));
  EXPECT_EQ(mails_in(wide, {.columns = {"X", "3", "z"}}), "0:0>1 2:1>0");
  EXPECT_EQ(mails_in(wide, {.columns = {"2", "3", "4"}}), "0:0>1 2:1>0");
  EXPECT_THAT(mails_in(wide, {.columns = {"x", "yy", "z"}}), HasSubstr("did you mean \"y\"?"));
  EXPECT_THAT(mails_in(wide, {.columns = {"2", "3", "5"}}), HasSubstr("no column 5"));
  EXPECT_THAT(mails_in(wide, {.columns = {"2", "x", "4"}}), HasSubstr("one column twice"));
  EXPECT_THAT(mails_in(wide, {.columns = {"x"}}), HasSubstr("takes three columns"));
}

TEST(Workload, ADamagedRowIsRefusedWithItsLineAndCause) {
  for (const auto& [text, refusal] : std::vector<std::pair<std::string, std::string>>{
           {"", "1: the log has no mail"},
           {"from,to,time\n", "1: the log has no mail"},
           {"1 2\n2 1\n", "1: expected a sender, a recipient and a time"},
           {"1 2 0\n2 1 5\n3 1\n", "3: the time is missing"},
           {"7 8\n1 2 0\n2 1 5\n", "1: the time is missing"},
           {"7 8 soon\n1 2 0\n2 1 5\n", "1: the time \"soon\" is neither"},
           {"x y 1o\na b 0\nb a 5\n", "1: the time \"1o\" is neither"},
           {"from,to,time\nx,y,soon\na,b,0\n", "2: the time \"soon\" is neither"},
           {"a,b,0\n,a,5\n", "2: the sender is missing"},
           {"a,b,0\n#N/A,a,5\n", "2: the sender is missing"},
           {"a,b,0\nb,,5\n", "2: the recipient is missing"},
           {"a,b,0\na@x b@x,a,5\n", "2: the sender \"a@x b@x\" is not one person"},
           {"a,b,0\nb,\x1b[1ma,5\n", R"(2: the name "\x1b[1ma" holds a control character)"},
           {"from,to,time\n1,2,0\n1,2,3,5\n", "3: 4 cells where the header has 3"},
           {"a,b,2023-02-28\nb,a,2023-02-29\n", "2: the time \"2023-02-29\" is neither"},
           {"a,b,2023-02-28\nb,a,2023-03-01\nb,a,2023\n",
            "3: the time \"2023\" is of another kind"},
           {"a,b,13/01/2024\nb,a,01/14/2024\n",
            "2: the time \"01/14/2024\" has the month first, but \"13/01/2024\" in line 1 has the "
            "day first"},
           {"a,b,1710000000\nb,a,1710000000000\n",
            "2: the time \"1710000000000\" is in another unit"},
           {"a,b,0\nb,a,1e999\n", "2: the time \"1e999\" is past the limit"},
       }) {
    EXPECT_THAT(mails_in(text), testing::StartsWith(refusal)) << text;
  }
  EXPECT_EQ(mails_in("a b 0\n", {}, 0), "--tick must be at least 1 second");
}

TEST(LogTimes, EverySpellingOfAMomentIsThatMoment) {
  constexpr Time moment = 1'262'626'810 * one_second;
  for (const char* text :
       {"2010-01-04 17:40:10", "2010-01-04T17:40:10.000Z", "2010/1/4 23:10:10+05:30",
        "20100104T174010Z", "04.01.2010 17.40.10", "4/1/10 5:40:10 p.m.", "4-Jan-10 17:40:10",
        "Jan 4, 2010, 5:40:10\u202fPM", "Mon, 4 Jan 2010 09:40:10 -0800 (PST)",
        "Mon Jan  4 12:40:10 EST 2010", "04/Jan/2010:17:40:10 +0000",
        "Mon Jan 04 2010 18:40:10 GMT+0100 (Central European Time)", "17:40:10 4 January 2010",
        "2010-01-04 18:40:10 +0100 CET", "17:40:10 20100104"}) {
    EXPECT_TRUE(parse_date(text, DateOrder::day_first) == moment) << text;
  }
  for (const char* text :
       {"", "2010-01", "2010-13-04", "2010-01-04 25:00", "2010-01-04 17:60", "2010-01-04 17",
        "2010-01-04 17:4", "2010-01-04 13:00 pm", "2010-01-04 17:40 XYZ", "10.0.0.1"}) {
    EXPECT_FALSE(is_date(text)) << text;
  }
}

TEST(LogTimes, AFractionOfAnHourOrAMinuteIsNotTakenForTheNextUnit) {
  for (const char* clock : {"T08.50Z", "T08.50", "T08.50+01:00", " 08.50Z", "T08,50", "T08.5",
                            "T08.5000", "T08:30.50", "T0830.50"}) {
    EXPECT_FALSE(is_date(std::string("2024-03-13") + clock)) << clock;
  }
  EXPECT_TRUE(parse_date("13.03.2024 08.50", DateOrder::day_first) ==
              parse_date("2024-03-13T08:50", DateOrder::day_first));
}

TEST(Workload, TheSamplesAreOneLog) {
  const Workload dated = read_workload(test::source_file("examples/logs/mail.csv"), 3600, {});
  EXPECT_EQ(dated.mails.size(), 16);
  EXPECT_EQ(dated.mails,
            read_workload(test::source_file("examples/logs/mail.txt"), 3600, {}).mails);
}

TEST(Workload, PublicLogsHaveTheirKnownCounts) {
  for (const auto& [name, people, mails, recipients] :
       {std::tuple{"mail/email-Eu-core-temporal-Dept3.txt", 89, 8'913, 12'051},
        {"mail/email-Eu-core-temporal-Dept1.txt", 309, 35'164, 60'150},
        {"mail/communication.csv", 167, 58'463, 82'614}}) {
    const std::optional<std::string> path = test::public_data(name);
    if (!path) GTEST_SKIP() << "no " << name;
    const Workload workload = read_workload(*path, 3600, {});
    std::size_t copies = 0;
    for (const Mail& mail : workload.mails) copies += mail.to.size();
    EXPECT_EQ(workload.names.size(), people);
    EXPECT_EQ(workload.mails.size(), mails);
    EXPECT_EQ(copies, recipients);
  }
}

}  // namespace
}  // namespace hearsay
