#pragma once

#include <array>
#include <deque>
#include <map>
#include <string>
#include <string_view>

#include "spec/random.hpp"
#include "spec/value.hpp"

namespace hearsay::maelstrom {

constexpr std::array<std::string_view, 4> service_names{"lin-kv", "seq-kv", "lww-kv", "lin-tso"};

// Maelstrom's services for one run, each no stronger than it promises. No fault reaches them.
class Services {
 public:
  explicit Services(const Seed& seed) : random_(seed) {}

  // The body of the reply, without `in_reply_to`.
  Value answer(std::string_view service, const std::string& client, const Value& request);

 private:
  struct Entry {
    Value value;
    std::uint64_t written_at = 0;
  };
  struct Store {
    std::map<std::string, Entry> entries;  // by the key's JSON
    std::uint64_t clock = 0;               // counts its changes
  };

  static Value apply(const Value& request, Store& store);
  Value answer_sequentially(const std::string& client, const Value& request);
  Value answer_from_a_replica(const Value& request);

  Random random_;
  Store linearizable_;
  std::int64_t timestamps_ = 0;
  std::deque<Store> recent_{Store()};             // the last states of seq-kv
  std::map<std::string, std::uint64_t> seen_by_;  // the clock of the newest that a client has seen
  std::array<Store, 3> replicas_;
};

}  // namespace hearsay::maelstrom
