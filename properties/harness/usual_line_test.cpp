#include <gmock/gmock.h>

#include "harness/formats/io/input_error.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/formats/trace/reader.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {
namespace {

// The messages and deliveries of these lines, or why they are refused. A blank before each line
// leaves it to the JSON parser.
std::string read_with_indent(const std::vector<std::string>& lines, const std::string& indent) {
  std::string text = R"({"hearsay":1,"protocol":"direct","n":3})";
  for (const std::string& line : lines) text.append("\n").append(indent).append(line);
  const Sandbox folder;
  const std::string path = folder.write("t", text + "\n{\"round\":9,\"event\":\"end\"}\n");
  Value::Array read;
  try {
    TraceReader reader(path, TraceReader::Purpose::check);
    while (const std::optional<RoundEvents> events = reader.next()) {
      for (const Message& sent : events->messages) {
        read.emplace_back(Value::Array{events->round, sent.from, sent.to, sent.lost,
                                       as_value_body(sent.body)->value()});
      }
      for (const auto& [node, data] : events->deliveries) {
        read.emplace_back(Value::Array{events->round, node, to_hex(data)});
      }
    }
  } catch (const InputError& error) {
    return std::string(error.what()).substr(path.size());
  }
  return to_json(read);
}

TEST(UsualLines, AreReadAndRefusedJustAsTheParserDoes) {
  const std::string first = R"({"round":1,"event":"message","from":0,"node":1,"body":7})";
  for (const char* line : {
           R"({"round":1,"event":"message","from":1,"node":2,"body":7})",
           R"({"round":2,"event":"message","from":1,"node":2,"body":7})",
           R"({"round":1,"event":"message","from":1,"node":2,"body":7,"lost":true})",
           R"({"round":1,"event":"message","node":2,"from":1,"body":8})",
           R"({"round":1,"event":"message","from":3,"node":2,"body":7})",
           R"({"round":1,"event":"message","from":1,"node":3,"body":7})",
           R"({"round":1,"event":"message","from":01,"node":2,"body":7})",
           R"({"round":1,"event":"deliver","node":2,"data":"00fF"})",
           R"({"round":0,"event":"deliver","node":2,"data":"00"})",
           R"({"round":1,"event":"deliver","node":3,"data":"00"})",
           R"({"round":1,"event":"deliver","node":2,"data":"0"})",
           R"({"round":1,"event":"deliver","node":2,"data":"00","x":"00"})",
           R"({"round":1,"event":"deliver","node":2,"data":"})",
       }) {
    const std::vector<std::string> lines{first, first, line, first, line, line};
    EXPECT_EQ(read_with_indent(lines, ""), read_with_indent(lines, " ")) << line;
  }
}

}  // namespace
}  // namespace hearsay::test
