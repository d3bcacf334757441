#include "harness/engine/judge/property.hpp"

#include <algorithm>

#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/named.hpp"
#include "spec/monitors/budget.hpp"
#include "spec/monitors/delivery.hpp"
#include "spec/monitors/integrity.hpp"
#include "spec/monitors/no_abort.hpp"
#include "spec/monitors/secrecy.hpp"
#include "spec/monitors/settled.hpp"

namespace hearsay {
namespace {

template <class Simple>
std::unique_ptr<Monitor> simple(const RunFacts& facts) {
  return std::make_unique<Simple>(facts.header.n);
}

template <class Simple>
std::unique_ptr<Monitor> chained(const RunFacts& facts) {
  return with_chains(simple<Simple>(facts), facts.header.n, facts.silence);
}

template <bool Strong, bool ForbidsDigests = false>
std::unique_ptr<Monitor> secrecy_monitor(const RunFacts& facts) {
  return std::make_unique<SecrecyMonitor>(
      facts.header.n,
      SecrecyOptions{.strong = Strong,
                     .coalition = coalition_size(facts.header),
                     .least_piece_bytes = std::min(short_piece_bytes, facts.shortest_data),
                     .replay = facts.replay,
                     .forbids_digests = ForbidsDigests});
}

// A log without `settle` is taken to have settled by its end.
template <std::unique_ptr<Monitor> (*Make)(ProcessId, Round, Moments)>
std::unique_ptr<Monitor> settled(const RunFacts& facts) {
  return Make(facts.header.n, facts.header.settle.value_or(0),
              {round_ms_of(facts.header).value_or(0)});
}

}  // namespace

std::uint32_t coalition_size(const Header& header) {
  if (header.coalition) return *header.coalition;
  const Value* tau = header.params.find("tau");
  if (tau == nullptr) return 1;
  const auto* size = tau->get<std::int64_t>();
  if (size == nullptr || *size < 1) throw InputError("tau must be a whole number, 1 or more");
  return static_cast<std::uint32_t>(std::min<std::int64_t>(*size, max_processes));
}

const std::vector<Property>& standard_properties() {
  static const std::vector<Property> properties{
      {"delivery", "a destination that stays up gets the rumor in time, if its source stays up",
       chained<DeliveryMonitor>},
      {"integrity", "only destinations deliver, only what was injected, once between restarts",
       chained<IntegrityMonitor>},
      {"confidentiality",
       "no outsider delivers a rumor, and no tau outsiders can learn a part of it",
       secrecy_monitor<false>},
      {"indistinguishability", "as confidentiality, and they get no digest of it either",
       secrecy_monitor<false, true>},
      {"strong-confidentiality", "no outsider is sent anything that depends on a rumor",
       secrecy_monitor<true>},
      {"budget", "no round has more than --max-messages messages",
       [](const RunFacts& facts) {
         return std::make_unique<BudgetMonitor>(facts.header.max_messages.value());
       }},
      {"no-abort", "no node throws or exits; always judged",
       [](const RunFacts& facts) {
         return std::make_unique<NoAbortMonitor>(facts.header.n,
                                                 Moments{round_ms_of(facts.header).value_or(0)});
       }},
  };
  return properties;
}

const std::vector<Property>& settled_properties() {
  static const std::vector<Property> properties{
      {"convergence", R"(after settling, all that are up last observed the same {"state":…})",
       settled<convergence_monitor>},
      {"members", R"(after settling, each last observed {"alive":[…]} with just those that are up)",
       settled<members_monitor>},
      {"agreement",
       "after settling, a rumor that one has is at each destination that never crashed",
       settled<agreement_monitor>},
      {"quiescence", "after settling, no more messages are sent", settled<quiescence_monitor>},
  };
  return properties;
}

bool requires_settling(const Header& header) {
  return std::ranges::any_of(settled_properties(), [&](const Property& property) {
    return std::ranges::count(header.require, property.name) > 0;
  });
}

std::vector<Property> properties_to_judge(const Header& header,
                                          const std::vector<std::string>& promised,
                                          const std::vector<Property>& known) {
  std::vector<std::string> wanted = header.require.empty() ? promised : header.require;
  for (const std::string& name : wanted) {
    if (find_named(known, "property", name).name == "budget" && !header.max_messages) {
      throw InputError("the property budget needs --max-messages, or \"max_messages\" in a header");
    }
  }
  coalition_size(header);  // so that a bad tau is refused here, with the header's place
  if (header.max_messages) wanted.emplace_back("budget");
  wanted.emplace_back("no-abort");

  std::vector<Property> chosen;
  for (const Property& property : known) {
    if (std::ranges::find(wanted, property.name) != wanted.end()) chosen.push_back(property);
  }
  return chosen;
}

}  // namespace hearsay
