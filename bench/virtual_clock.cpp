// Simulated seconds and runs for a second of CPU time, beside the real clock.

#include <array>
#include <stdexcept>
#include <string>

#include "bench/measure.hpp"
#include "harness/formats/json/parser.hpp"

namespace hearsay::bench {
namespace {

double children_cpu_seconds() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

std::string output_of(const std::string& command) {
  FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) throw std::runtime_error(command);
  std::string text;
  std::array<char, 4096> buffer{};
  while (const std::size_t size = fread(buffer.data(), 1, buffer.size(), pipe)) {
    text.append(buffer.data(), size);
  }
  if (pclose(pipe) != 0) throw std::runtime_error(command + " fails: " + text);
  return text;
}

// Each row has a process of its own, so all of its children's time and memory are the command's.
std::string rates_of(const std::string& command) {
  Value result;
  const double wall = seconds_taken([&] { result = parse_json(output_of(command + " --json")); });
  const auto number = [](const Value* value) {
    return value != nullptr ? static_cast<double>(*value->get<std::int64_t>()) : 0;
  };
  const Value& stats = *result.find("stats");
  constexpr double round_seconds = 0.01;
  const double simulated = number(stats.find("rounds")) * round_seconds;
  const double runs = number(result.find("runs"));
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return fmt::format("{:.0f} runs, {:.2f} a second; {:.0f} simulated s a CPU s; peak {} MB", runs,
                     runs / wall, simulated / children_cpu_seconds(), usage.ru_maxrss / 1024);
}

}  // namespace
}  // namespace hearsay::bench

int main() {
  using hearsay::bench::output_of;
  const auto row = [](std::string_view name, const std::string& command) {
    hearsay::bench::measure(name, [&] { return hearsay::bench::rates_of(command); });
  };
  hearsay::bench::measure("building the Go node", [] {
    return output_of("CGO_ENABLED=0 go build -o build/gossip-go examples/maelstrom/gossip.go");
  });
  const std::string go = "build/hearsay test broadcast --n 3 --exec build/gossip-go";
  const std::string python =
      "env -u PYTHONUNBUFFERED build/hearsay test broadcast --exec '/usr/bin/python3 "
      "examples/maelstrom/gossip.py'";
  row("three Go nodes, virtual clock", go);
  row("three Go nodes, real clock", go + " --clock real");
  row("the Python example, virtual clock", python);
  row("the Python example, real clock", python + " --clock real");

  const std::string serf = "HEARSAY=build/hearsay examples/servers/serf ";
  row("three Serf agents", serf + "test --n 3 --runs 8");
  row("50 Serf agents", serf + "run --n 50 --nemesis none --settle 60");

  const std::string tiny =
      "build/hearsay test broadcast --exec build/gossip-go --n 1 --periods 1 "
      "--rate 1 --settle 0.2 --nemesis none --runs ";
  for (const char* runs : {"1000", "10000"})
    row(fmt::format("memory over {} runs", runs), tiny + runs);
}
