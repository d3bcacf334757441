#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "harness/report/page/details.hpp"
#include "harness/report/page/picture.hpp"
#include "harness/search/files.hpp"

namespace hearsay::page {

struct Request {
  std::string path;  // of a regular file, since it is read more than once
  HeaderEdit edit;
  Focus focus;
  bool replays = false;   // even if the file may be a trace
  SystemFactory judges;   // of a trace
  SystemFactory players;  // of a scenario
  SystemFactory references;
  // May give null.
  std::function<std::unique_ptr<Illustrator>(const Scenario&)> illustrator;
  bool captures_packets = false;
};

// All that can be shown of one run.
struct Account {
  Outcome outcome;
  std::optional<std::string> caveat;  // on how the file was taken
  History history;
  std::optional<Cause> cause;
  Excerpt excerpt;
  Details details;
  std::optional<Section> illustration;  // its protocol's own pictures
  std::string capture;                  // as pcap, if the request asks for it

  // The verdict and the violation, in one sentence.
  std::string headline() const;
  // What the excerpt and its details leave out, a sentence each.
  std::vector<std::string> omissions() const;
};

// Judges a trace, or plays a scenario. Throws NodeMisbehaved if that gives no run to show.
Account account_of(const Request& request);

std::string as_html(const Account& account);
std::string as_svg(const Account& account);
// Throws InputError for a run without packets.
std::string as_pcap(const Account& account);
// In the Informal Trace Format of Apalache and Quint.
std::string as_itf(const Account& account);

}  // namespace hearsay::page
