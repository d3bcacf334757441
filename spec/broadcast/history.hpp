#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "spec/broadcast/workload.hpp"
#include "spec/liveness.hpp"

namespace hearsay::broadcast {

struct Request {
  Number value = 0;
  ProcessId source = 0;
  Round round = 0;
  Round due = 0;
  std::vector<ProcessId> to;
};

struct Read {
  Round asked = -1;
  std::vector<Number> values;  // ascending
};

// When a value came to a process, as far as reads tell.
struct Arrival {
  Round after = -1;  // the last read without it was asked then
  Round by = never;  // the first read with it was answered then
};

// What was asked of the processes so far, and what they answered.
class History {
 public:
  explicit History(ProcessId n) : liveness_(n), processes_(n) {}

  void on_round(const RoundEvents& events);

  const std::vector<Request>& requests() const { return requests_; }
  bool is_acknowledged(const Request& request) const;
  // It is acknowledged, or a read has shown it and it was not refused. And neither process has
  // crashed or restarted since it was made, nor is paused now.
  bool is_owed(const Request& request, ProcessId process) const;
  const Read& last_read(ProcessId process) const { return processes_[process].last_read; }
  // The code of the error with which it answered its last read, if it did.
  std::optional<std::int64_t> read_error(ProcessId process) const {
    return processes_[process].read_error;
  }
  Arrival arrival(Number value, ProcessId process) const;
  // The first round in which no fault so far loses a message.
  Round healed_from() const { return healed_from_; }
  std::uint64_t messages() const { return messages_; }
  // By how much the rounds took longer than their slices.
  std::uint64_t slow_ms() const { return slow_ms_; }

 private:
  struct Process {
    Round last_crash_or_restart = -1;
    std::map<Number, Round> acknowledged;
    std::map<Number, Arrival> arrivals;
    Read last_read;
    std::optional<std::int64_t> read_error;
  };

  void observe(Process& process, const Value& observed, Round round);

  Liveness liveness_;
  std::vector<Process> processes_;
  std::vector<Request> requests_;
  std::set<Number> shown_;
  std::set<Number> refused_;
  Round healed_from_ = 0;
  std::uint64_t messages_ = 0;
  std::uint64_t slow_ms_ = 0;
};

// The list of an observed read. Null for any other observation.
const Value::Array* read_in(const Value& observed);

}  // namespace hearsay::broadcast
