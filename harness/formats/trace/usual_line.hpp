#pragma once

#include <optional>
#include <string_view>

#include "spec/events.hpp"

// Most lines of a trace are messages and deliveries, spelled just as TraceWriter spells them. These
// read such a line of the given round without a JSON parser, and give nothing for any other.
namespace hearsay {

struct UsualMessage {
  ProcessId from = 0;
  ProcessId to = 0;
  std::string_view rest;  // of the line, from the comma after `to` on; it has not been checked
};

std::optional<UsualMessage> usual_message(std::string_view line, Round round, ProcessId n);
std::optional<Delivery> usual_delivery(std::string_view line, Round round, ProcessId n);

}  // namespace hearsay
