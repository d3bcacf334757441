#include "spec/monitors/secrecy.hpp"

#include <algorithm>
#include <array>
#include <set>

#include <fmt/core.h>

#include "spec/secrecy/bit_planes.hpp"
#include "spec/secrecy/coalitions.hpp"
#include "spec/secrecy/locate.hpp"
#include "spec/secrecy/plain_text.hpp"
#include "spec/secrecy/readability.hpp"
#include "spec/secrecy/strong.hpp"

namespace hearsay {
namespace {

using namespace secrecy;

constexpr std::array needs_more_runs{
    "what depends on the data in an unknown encoding, or in the traffic: a trace cannot be played "
    "again with other data",
    "pads and keys that are not random: a trace cannot be played again under another seed",
    "whether outsiders can decrypt what they hold: a trace has no nodes to replay it to"};

// A few seconds, and more for each piece and rumor, so that a long run is not refused for its size.
std::uint64_t work_limit(const Ledger& ledger) {
  std::uint64_t limit = std::uint64_t{1} << 32;
  const auto allow_for = [&](std::size_t bytes) { limit += (1 << 16) + 1024 * bytes; };
  for (const Secret& secret : ledger.secrets) allow_for(secret.rumor.data.size());
  for (const PieceRecord& record : ledger.pieces) {
    allow_for(std::min<std::size_t>(record.piece.bytes(), 4096));
  }
  return limit;
}

std::string_view verb(const SecrecyOptions& options) {
  return options.strong ? "is sent" : "holds";
}

}  // namespace

SecrecyMonitor::SecrecyMonitor(ProcessId n, const SecrecyOptions& options)
    : options_(options),
      ledger_(n),
      collector_(ledger_, options.strong ? Exposure::sent : Exposure::held),
      insider_of_(n) {
  finding_.method = "together";
}

void SecrecyMonitor::on_round(const RoundEvents& events) {
  for (const Crash& crash : events.crashes) on_crash(crash.node, events.round);
  for (const Injection& injection : events.injections) on_injection(injection, events.round);
  if (!events.messages.empty()) {
    const std::vector<std::uint64_t>& unread = collector_.collect(events.round, events.messages);
    for (std::size_t i = 0; i < unread.size(); ++i) {
      if (insider_of_[events.messages[i].to] == ledger_.secrets.size()) continue;
      unread_bytes_ += unread[i];
      outsiders_get_messages_ = true;
    }
  }
  for (const Delivery& delivery : events.deliveries) on_delivery(delivery, events.round);
}

void SecrecyMonitor::on_crash(ProcessId node, Round round) {
  const auto rumors = since_last_crash_.find(node);
  if (rumors == since_last_crash_.end()) return;
  for (const RumorIndex rumor : rumors->second) {
    ledger_.secrets[rumor].source_crashed = round <= ledger_.secrets[rumor].due();
  }
  since_last_crash_.erase(rumors);
}

void SecrecyMonitor::on_injection(const Injection& injection, Round round) {
  const auto& [source, rumor] = injection;
  const auto index = static_cast<RumorIndex>(ledger_.secrets.size());
  ledger_.secrets.push_back({source, round, rumor});
  if (!rumor_with(rumor.data)) by_data_.add(BytesHash{}(rumor.data), index);
  since_last_crash_[source].push_back(index);

  for (const ProcessId destination : rumor.to) ++insider_of_[destination];
  if (!rumor.is_for(source)) ++insider_of_[source];
  finding_.checked += ledger_.n - rumor.to.size() - (rumor.is_for(source) ? 0 : 1);

  if (rumor.data.size() <= collector_.longest_dropped() && !finding_.doubt) {
    finding_.doubt = fmt::format(
        "rumor {} is shorter than pieces that were passed over before it came; data of {} bytes or "
        "more would tell",
        short_hex(rumor.data), short_piece_bytes);
  }
  shortest_data_ = std::min(shortest_data_.value_or(max_data_bytes), rumor.data.size());
  collector_.set_lengths(std::min(options_.least_piece_bytes, *shortest_data_), *shortest_data_);
}

std::optional<RumorIndex> SecrecyMonitor::rumor_with(const Bytes& data) const {
  return by_data_.find(BytesHash{}(data),
                       [&](RumorIndex rumor) { return ledger_.secrets[rumor].rumor.data == data; });
}

void SecrecyMonitor::on_delivery(const Delivery& delivery, Round round) {
  const std::optional<RumorIndex> rumor = rumor_with(delivery.data);
  if (!rumor) return;
  const Secret& secret = ledger_.secrets[*rumor];
  if (delivery.node == secret.source) return;
  if (secret.is_insider(delivery.node) || options_.strong) {
    ledger_.deliveries.push_back({*rumor, delivery.node, round});
    return;
  }
  finding_.report({round,
                   {delivery.node},
                   fmt::format("process {}, an outsider, delivers rumor {} in round {}",
                               delivery.node, short_hex(delivery.data), round)});
}

Finding SecrecyMonitor::finish(Round last) {
  ledger_.last_round = last;
  // A rumor without outsiders cannot leak, however its bodies read.
  std::set<std::size_t> lengths;
  for (const Secret& secret : ledger_.secrets) {
    if (finding_.checked > 0) lengths.insert(secret.rumor.data.size());
  }
  Work work(work_limit(ledger_));
  try {
    for (const std::size_t length : lengths) find_plain_text_of(length, work);
    if (!lengths.empty()) {
      find_plain_parts(ledger_, collector_.part_finder(), verb(options_), work, finding_);
    }
    for (const std::size_t length : lengths) judge_length(length, work);
  } catch (const OutOfWork&) {
    finding_.doubt = "to judge all the pieces and coalitions would exceed the work limit";
    finding_.wants_longer_data = false;
  }
  if (finding_.violation) locate_witness(ledger_, *finding_.violation);
  list_untested();
  finding_.stats["pieces"] = std::ranges::count_if(ledger_.pieces, [&](const PieceRecord& record) {
    return shortest_data_ && record.piece.bytes() >= *shortest_data_;
  });
  finding_.stats["unread_bytes"] = unread_bytes_;
  finding_.work = (work.spent() + 4 * unread_bytes_) / 2048;
  return finding_;
}

void SecrecyMonitor::list_untested() {
  std::vector<std::string>& untested = finding_.untested;
  const bool is_in_groups = finding_.method == "in groups";
  if (is_in_groups)
    untested.emplace_back("a pad that is the XOR of many pieces far apart, in a large run");
  if (has_skipped_windows_)
    untested.emplace_back("XOR shares in the middle of long values, in all but small runs");
  if (options_.replay != nullptr) {
    options_.replay->wants_other_data |= finding_.doubt && (is_in_groups || has_skipped_windows_);
  } else if (outsiders_get_messages_) {
    untested.insert(untested.end(), needs_more_runs.begin(), needs_more_runs.end());
    if (options_.forbids_digests && !finding_.doubt) {
      finding_.doubt =
          "outsiders get messages, and only a run with other data would show a digest in them";
    }
  }
}

void SecrecyMonitor::find_plain_text_of(std::size_t length, Work& work) {
  Terms data(ledger_, length, work);
  find_plain_text({ledger_, data, work, finding_}, verb(options_));
}

// Long ciphertexts, signatures and decoys have so many windows that these would span everything.
bool SecrecyMonitor::has_too_many_windows(std::size_t length) const {
  std::size_t pieces = 0;
  std::size_t windows = 0;
  for (const PieceRecord& record : ledger_.pieces) {
    if (record.is_no_share || record.piece.bytes() < length) continue;
    ++pieces;
    record.piece.for_each_window(length, [&](std::size_t /*at*/) { ++windows; });
  }
  return windows > 4 * pieces && windows + ledger_.secrets.size() + margin_bits > 8 * length;
}

void SecrecyMonitor::judge_length(std::size_t length, Work& work) {
  const SecrecyReplay* replay = options_.replay;
  Terms terms(ledger_, length, work);
  const Inquiry inquiry{ledger_, terms, work, finding_,
                        replay != nullptr ? replay->with_other_data : nullptr};
  if ((replay != nullptr || finding_.violation) && has_too_many_windows(length)) {
    terms.add_ends_of_pieces([&](PieceId piece) {
      return ledger_.pieces[piece].piece.bytes() <= 2 * length || !inquiry.is_independent(piece);
    });
    has_skipped_windows_ = true;
  } else {
    terms.add_pieces();
  }
  const std::vector<Component> components = find_components(inquiry);
  if (options_.strong) {
    judge_strongly(inquiry, components);
  } else {
    judge_coalitions(inquiry, components, options_.coalition);
    if (!finding_.violation && (replay == nullptr || replay->tries_bit_planes)) {
      judge_bit_planes(inquiry, options_.coalition);
    }
  }
  if (!finding_.violation) judge_readability(inquiry, components);
}

void SecrecyMonitor::judge_readability(const Inquiry& inquiry,
                                       const std::vector<Component>& components) {
  if (finding_.doubt && options_.replay == nullptr) return;
  Finding own;
  check_readability({ledger_, inquiry.terms, inquiry.work, own}, components);
  // Longer data would not make a cipher readable, so that doubt replaces any other.
  const bool is_unreadable = own.doubt && !own.wants_longer_data;
  if (!is_unreadable && (finding_.doubt || !own.doubt)) return;
  finding_.doubt = own.doubt;
  finding_.wants_longer_data = own.wants_longer_data;
  if (options_.replay != nullptr) options_.replay->is_unreadable |= is_unreadable;
}

}  // namespace hearsay
