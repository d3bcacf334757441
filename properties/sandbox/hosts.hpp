#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "harness/sandbox/host.hpp"

namespace hearsay::test {

// The command that runs a program of properties/nodes/sandbox/.
std::string sandbox_program(const std::string& name);
// The same for one of its cases.
std::string sandbox_case(const std::string& program, const std::string& name);

// Hosts that the test itself joins, without the engine.
class Hosts {
 public:
  // Says after what delays a packet arrives: none if it is lost, and two if it is duplicated.
  using Link = std::function<std::vector<sandbox::Time>(const sandbox::Packet&)>;

  // The setup is that of each host, but for its id, name and disk.
  explicit Hosts(ProcessId count = 1, std::uint64_t seed = 1, sandbox::HostSetup like = {});

  sandbox::Host& operator[](ProcessId id) { return *hosts_.at(id); }
  // Kills all that runs there. The disk stays.
  void restart(ProcessId id);

  // Until the job has ended, nothing is left to happen, or the time has come.
  void play(const sandbox::Job& job, sandbox::Time until = std::chrono::hours(1));
  // What the job has printed once it is played, with its standard error and any bad exit code.
  std::string printed_by(const sandbox::Job& job);
  // The same for a new command on the first host.
  std::string run(const std::string& command);

  sandbox::Time now{};
  Link link = [](const sandbox::Packet&) {
    return std::vector<sandbox::Time>{std::chrono::microseconds(100)};
  };

 private:
  std::uint64_t seed_;
  std::vector<sandbox::HostSetup> setups_;
  std::vector<std::unique_ptr<sandbox::Host>> hosts_;
  std::multimap<sandbox::Time, sandbox::Packet> under_way_;
};

// What Unrepeatable says of the command, on a host of its own.
std::string refusal_of(const std::string& command, const sandbox::HostSetup& like = {});

}  // namespace hearsay::test
