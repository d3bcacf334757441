#include "harness/sandbox/host.hpp"

namespace hearsay::sandbox {

// Elsewhere the folder linux/ is left out of the build.
#ifndef __x86_64__
std::unique_ptr<Host> make_host(HostSetup /*setup*/) {
  throw Unrepeatable("cannot be run: the virtual clock needs x86-64 Linux");
}
#endif

const std::optional<std::string>& why_unavailable() {
  static const std::optional<std::string> why = []() -> std::optional<std::string> {
    try {
      const std::unique_ptr<Host> host = make_host({.disk = std::make_shared<Disk>(0)});
      const std::shared_ptr<Job> job = host->start({.text = "echo ready"});
      host->run(std::chrono::seconds(1));
      if (job->output == "ready\n") return std::nullopt;
      return "a trial program gives no answer";
    } catch (const Unrepeatable& error) {
      return std::string("a trial program ") + error.what();
    }
  }();
  return why;
}

}  // namespace hearsay::sandbox
