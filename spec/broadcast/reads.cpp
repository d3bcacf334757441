#include "spec/broadcast/reads.hpp"

#include <optional>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "spec/broadcast/history.hpp"

namespace hearsay::broadcast {
namespace {

// Passing over such an answer would leave an older read standing, or a value not owed.
std::optional<std::string_view> flaw_in(const Value& observed, Round round) {
  const Value* acknowledged = observed.find("acknowledged");
  if (acknowledged != nullptr && acknowledged->get<Number>() == nullptr) {
    return R"("acknowledged" is not a whole number)";
  }
  if (observed.find("read") == nullptr) return std::nullopt;
  if (read_in(observed) == nullptr) return R"("read" is neither a list nor null)";
  const Value* asked = observed.find("asked");
  if (asked != nullptr && (asked->get<Round>() == nullptr || *asked->get<Round>() > round)) {
    return R"("asked" is not this round or an earlier one)";
  }
  return std::nullopt;
}

class CheckedReads final : public Monitor {
 public:
  CheckedReads(std::unique_ptr<Monitor> monitor, ProcessId n, MessageChains::Silence silence)
      : monitor_(std::move(monitor)), chains_(n, silence) {}

  void on_round(const RoundEvents& events) override {
    monitor_->on_round(events);
    chains_.carry(events.messages);
    for (const auto& [source, rumor] : events.injections) {
      chains_.inject(data_of(static_cast<std::uint32_t>(number_of(rumor.data))), source, rumor.to);
    }
    for (const auto& [node, observed] : events.observations) {
      if (const auto flaw = flaw_in(observed, events.round); flaw && !unreadable_) {
        unreadable_ =
            fmt::format("in what process {} observes in round {}, {}", node, events.round, *flaw);
      }
      uses_services_ |= observed.find("service") != nullptr;
      const Value::Array* items = read_in(observed);
      if (items != nullptr && !uses_services_) explain(*items, node, events.round);
    }
  }

  Finding finish(Round last) override {
    Finding finding = monitor_->finish(last);
    if (unreadable_) finding.doubt = unreadable_;
    chains_.qualify(finding);
    return finding;
  }

 private:
  void explain(const Value::Array& items, ProcessId node, Round round) {
    for (const Value& item : items) {
      const auto* value = item.get<Number>();
      if (value == nullptr || !std::in_range<std::uint32_t>(*value)) continue;
      if (chains_.explains(data_of(static_cast<std::uint32_t>(*value)), node)) continue;
      chains_.add_unexplained(fmt::format("process {} reads {} in round {}", node, *value, round));
    }
  }

  std::unique_ptr<Monitor> monitor_;
  MessageChains chains_;
  bool uses_services_ = false;  // through which a value can pass without any message
  std::optional<std::string> unreadable_;
};

}  // namespace

std::unique_ptr<Monitor> with_checked_reads(std::unique_ptr<Monitor> monitor, ProcessId n,
                                            MessageChains::Silence silence) {
  return std::make_unique<CheckedReads>(std::move(monitor), n, silence);
}

}  // namespace hearsay::broadcast
