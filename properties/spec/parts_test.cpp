#include "spec/secrecy/parts.hpp"

#include <gmock/gmock.h>

#include "spec/random.hpp"

namespace hearsay::secrecy {
namespace {

TEST(PartFinder, FindsAPartOfEachRumorHoweverManyCameAfterIt) {
  Ledger ledger(2);
  Random random(derive_seed("parts", {}));
  for (int i = 0; i < 200; ++i) ledger.secrets.push_back({.rumor = {.data = random.bytes(32)}});
  PartFinder finder(ledger);
  for (RumorIndex rumor = 0; rumor < ledger.secrets.size(); ++rumor) {
    Piece piece;
    piece.assign(ByteView(ledger.secrets[rumor].rumor.data).subspan(5, 11));
    EXPECT_THAT(finder.parts_in(piece), testing::ElementsAre(testing::Field(&Part::rumor, rumor)));
  }
}

}  // namespace
}  // namespace hearsay::secrecy
