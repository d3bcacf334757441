#include "spec/broadcast/history.hpp"

#include <algorithm>

namespace hearsay::broadcast {
namespace {

template <class Held>
const Held* field_of(const Value& observed, std::string_view name) {
  const Value* field = observed.find(name);
  return field != nullptr ? field->get<Held>() : nullptr;
}

}  // namespace

const Value::Array* read_in(const Value& observed) {
  static const Value::Array empty;
  const Value* read = observed.find("read");
  if (read == nullptr) return nullptr;
  return read->is_null() ? &empty : read->get<Value::Array>();  // Go writes an empty list as null
}

void History::on_round(const RoundEvents& events) {
  const Round round = events.round;
  liveness_.apply(events);
  for (const Crash& crash : events.crashes) processes_[crash.node].last_crash_or_restart = round;
  for (const Restart& again : events.restarts) processes_[again.node].last_crash_or_restart = round;
  if (!events.resumes.empty()) healed_from_ = std::max(healed_from_, round);
  for (const auto& [source, rumor] : events.injections) {
    requests_.push_back({number_of(rumor.data), source, round, round + rumor.deadline, rumor.to});
  }
  for (const Cue& cue : events.cues) {
    healed_from_ = std::max(healed_from_, round + Cut::from(Field(cue.value)).rounds + 1);
  }
  for (const LinkFault& fault : events.link_faults)
    healed_from_ = std::max(healed_from_, round + fault.rounds);
  messages_ += std::ranges::count_if(events.messages, &Message::counts);
  for (const auto& [node, value] : events.observations) observe(processes_[node], value, round);
}

void History::observe(Process& process, const Value& observed, Round round) {
  if (const auto* value = field_of<Number>(observed, "acknowledged")) {
    process.acknowledged[*value] = round;
  }
  if (const auto* ms = field_of<std::int64_t>(observed, "slow_ms")) {
    slow_ms_ += std::clamp<std::int64_t>(*ms, 0, std::int64_t{1} << 32);
  }
  if (const auto* value = field_of<Number>(observed, "refused")) refused_.insert(*value);
  if (const auto* code = field_of<std::int64_t>(observed, "read_error")) process.read_error = *code;
  const Value::Array* items = read_in(observed);
  if (items == nullptr) return;
  process.read_error.reset();
  const auto* asked = field_of<Round>(observed, "asked");
  Read& read = process.last_read;
  const Arrival now{read.asked, round};
  read = {.asked = asked != nullptr ? *asked : round};
  for (const Value& item : *items) {
    if (const auto* value = item.get<Number>()) {
      read.values.push_back(*value);
      if (process.arrivals.try_emplace(*value, now).second) shown_.insert(*value);
    }
  }
  std::ranges::sort(read.values);
}

bool History::is_acknowledged(const Request& request) const {
  const std::map<Number, Round>& acknowledged = processes_[request.source].acknowledged;
  const auto found = acknowledged.find(request.value);
  return found != acknowledged.end() && found->second >= request.round;
}

bool History::is_owed(const Request& request, ProcessId process) const {
  const auto lasted = [&](ProcessId one) {
    return liveness_.is_up(one) && processes_[one].last_crash_or_restart < request.round;
  };
  const bool is_known = is_acknowledged(request) ||
                        (shown_.contains(request.value) && !refused_.contains(request.value));
  return is_known && lasted(request.source) && lasted(process);
}

Arrival History::arrival(Number value, ProcessId process) const {
  const std::map<Number, Arrival>& arrivals = processes_[process].arrivals;
  const auto found = arrivals.find(value);
  return found != arrivals.end() ? found->second : Arrival{.after = last_read(process).asked};
}

}  // namespace hearsay::broadcast
