#include "properties/sandbox/hosts.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/formats/io/text.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {

std::string sandbox_program(const std::string& name) {
  return python() + " -B -S " + shell_word(source_file("properties/nodes/sandbox/" + name + ".py"));
}

std::string sandbox_case(const std::string& program, const std::string& name) {
  return fmt::format("CASE={} {}", name, sandbox_program(program));
}

Hosts::Hosts(ProcessId count, std::uint64_t seed, sandbox::HostSetup like)
    : seed_(seed), hosts_(count) {
  like.peers = count;
  like.wall_clock = std::chrono::years(55) + std::chrono::seconds(seed);
  for (ProcessId id = 0; id < count; ++id) {
    like.id = id;
    like.name = fmt::format("n{}", id);
    like.disk = std::make_shared<sandbox::Disk>(count);
    setups_.push_back(like);
    restart(id);
  }
}

void Hosts::restart(ProcessId id) {
  sandbox::HostSetup setup = setups_.at(id);
  setup.start = now;
  setup.seed = derive_seed("test host", {seed_, id, static_cast<std::uint64_t>(now.count())});
  hosts_.at(id).reset();
  hosts_.at(id) = sandbox::make_host(setup);
}

void Hosts::play(const sandbox::Job& job, sandbox::Time until) {
  while (!job.exit_code && now < until) {
    for (const auto& host : hosts_) host->advance_to(now);
    for (auto due = under_way_.begin(); due != under_way_.end() && due->first <= now;) {
      hosts_.at(due->second.to.address - sandbox::address_of(0))->receive(due->second);
      due = under_way_.erase(due);
    }
    sandbox::Time next = until;
    for (const auto& host : hosts_) {
      if (host->next_event() <= now) host->run(now + std::chrono::microseconds(100));
      for (const sandbox::Packet& packet : host->take_packets()) {
        for (const sandbox::Time delay : link(packet)) under_way_.emplace(now + delay, packet);
      }
      next = std::min(next, host->next_event());
    }
    if (!under_way_.empty()) next = std::min(next, under_way_.begin()->first);
    if (!job.exit_code) now = next;
  }
}

std::string Hosts::printed_by(const sandbox::Job& job) {
  play(job);
  const std::string ending = !job.exit_code       ? "(it has not ended)"
                             : job.exit_code == 0 ? ""
                                                  : fmt::format("(exit {})", *job.exit_code);
  return job.output + job.log + ending;
}

std::string Hosts::run(const std::string& command) {
  return printed_by(*hosts_.front()->start({.text = command}));
}

std::string refusal_of(const std::string& command, const sandbox::HostSetup& like) {
  try {
    return "none; it prints " + Hosts(1, 1, like).run(command);
  } catch (const sandbox::Unrepeatable& refusal) {
    return refusal.what();
  }
}

}  // namespace hearsay::test
