#include "catalog/gls/square/plain_square.hpp"

#include <gmock/gmock.h>

#include "properties/support/program.hpp"

namespace hearsay::gls {
namespace {

TEST(PlainSquare, IsReadAsTheReaderOfAnyTableReadsIt) {
  const test::Sandbox folder;
  for (const char* text : {"12,3,0,1\n3,12,1,0\n1,0,3,12\n0,1,12,3\n",
                           "0: 2 3 0 1\n1:  3 2 1 0\n  2: 1 0 3 2\r\nheadline: 0 1 2 3"}) {
    const std::string path = folder.write("square", text);
    for (const Headline headline : {Headline::last, Headline::first}) {
      const Schedule plain =
          schedule_of(read_plain_square(path, headline, Captions::unsettled).value_or(Matrix{}));
      const Schedule general = schedule_of(SquareFile(path).matrix(headline));
      EXPECT_EQ(plain.names, general.names);
      EXPECT_EQ(plain.days, general.days);
    }
  }
}

TEST(PlainSquare, AnythingElseIsLeftToThatReader) {
  const test::Sandbox folder;
  for (const char* text : {"", "1,0\n", "1,0\n0,1\n0,1\n", "1,0\n0,1,2\n", "01,0\n0,1\n",
                           "1,0\n0,a\n", "1;0\n0;1\n", "1,0\nh: 0 1\n", "65537,0\n0,1\n"}) {
    EXPECT_FALSE(read_plain_square(folder.write("square", text), Headline::last, Captions::yes))
        << text;
  }
  EXPECT_FALSE(
      read_plain_square(folder.write("square", "0: 1 0\nh: 0 1\n"), Headline::last, Captions::no));
}

}  // namespace
}  // namespace hearsay::gls
