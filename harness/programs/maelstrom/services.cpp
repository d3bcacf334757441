#include "harness/programs/maelstrom/services.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/formats/json/writer.hpp"

namespace hearsay::maelstrom {
namespace {

constexpr std::size_t most_recent_states = 32;

Value service_error(int code, std::string text) {
  return Value::Object{{"type", "error"}, {"code", code}, {"text", std::move(text)}};
}

// The order of an object's fields means nothing.
Value with_sorted_fields(const Value& value) {
  if (const auto* items = value.get<Value::Array>()) {
    Value::Array sorted(items->size());
    std::ranges::transform(*items, sorted.begin(), with_sorted_fields);
    return sorted;
  }
  if (value.get<Value::Object>() == nullptr) return value;
  Value::Object fields = *value.get<Value::Object>();
  for (auto& [name, field] : fields) field = with_sorted_fields(field);
  std::ranges::sort(fields, {}, &Value::Object::value_type::first);
  return fields;
}

Value field_or_null(const Value& request, std::string_view name) {
  const Value* field = request.find(name);
  return field != nullptr ? with_sorted_fields(*field) : Value();
}

}  // namespace

Value Services::apply(const Value& request, Store& store) {
  const Value type = field_or_null(request, "type");
  if (type != "read" && type != "write" && type != "cas") return service_error(10, "not supported");
  const std::string key = to_json(field_or_null(request, "key"));
  const auto found = store.entries.find(key);
  const bool exists = found != store.entries.end();
  const bool may_create =
      type == "write" || (type == "cas" && field_or_null(request, "create_if_not_exists") == true);
  if (!exists && !may_create) return service_error(20, "key does not exist");
  if (type == "read") return Value::Object{{"type", "read_ok"}, {"value", found->second.value}};
  if (type == "cas" && exists && found->second.value != field_or_null(request, "from")) {
    return service_error(22, fmt::format("the value is {}", to_json(found->second.value)));
  }
  Value value = field_or_null(request, type == "cas" ? "to" : "value");
  if (!exists || found->second.value != value)
    store.entries[key] = {std::move(value), ++store.clock};
  return Value::Object{{"type", type == "cas" ? "cas_ok" : "write_ok"}};
}

// What changes nothing may be answered from an old state, though from none older than the client
// has seen. What changes something is done to the newest.
Value Services::answer_sequentially(const std::string& client, const Value& request) {
  std::uint64_t& seen = seen_by_[client];
  const std::uint64_t oldest = recent_.front().clock;
  seen = std::max(seen, oldest);
  seen += random_.word() % (recent_.back().clock - seen + 1);
  Store state = recent_[seen - oldest];
  Value reply = apply(request, state);
  if (state.clock == seen) return reply;
  state = recent_.back();
  reply = apply(request, state);
  seen = state.clock;
  if (seen != recent_.back().clock) recent_.push_back(std::move(state));
  if (recent_.size() > most_recent_states) recent_.pop_front();
  return reply;
}

// Any replica answers. Before that, one takes the later writes of another.
Value Services::answer_from_a_replica(const Value& request) {
  const auto any_replica = [&]() -> Store& {
    return replicas_.at(random_.word() % replicas_.size());
  };
  const Store& from = any_replica();
  Store& to = any_replica();
  to.clock = std::max(to.clock, from.clock);
  for (const auto& [key, entry] : from.entries) {
    Entry& own = to.entries[key];
    if (std::pair(entry.written_at, to_json(entry.value)) >
        std::pair(own.written_at, to_json(own.value)))
      own = entry;
  }
  return apply(request, any_replica());
}

Value Services::answer(std::string_view service, const std::string& client, const Value& request) {
  if (service == "lin-kv") return apply(request, linearizable_);
  if (service == "seq-kv") return answer_sequentially(client, request);
  if (service == "lww-kv") return answer_from_a_replica(request);
  if (field_or_null(request, "type") != "ts") return service_error(10, "not supported");
  return Value::Object{{"type", "ts_ok"}, {"ts", timestamps_++}};
}

}  // namespace hearsay::maelstrom
