#include "spec/cluster/commands.hpp"

#include <map>
#include <string>
#include <utility>

#include <fmt/core.h>

namespace hearsay::cluster {
namespace {

class WorkingCommands final : public Monitor {
 public:
  WorkingCommands(std::unique_ptr<Monitor> monitor, ProcessId n)
      : monitor_(std::move(monitor)), failing_(n) {}

  void on_round(const RoundEvents& events) override {
    monitor_->on_round(events);
    down_ += events.crashes.size() - events.restarts.size();
    for (const Crash& crash : events.crashes) failing_[crash.node].clear();
    for (const auto& [node, observed] : events.observations) {
      for (const auto& [answer, flag] : {std::pair{"joined", "--join"},
                                         {"alive", "--members"},
                                         {"read", "--read"},
                                         {"state", "--state"}}) {
        const Value* failed = observed.find("failed");
        if (observed.find(answer) != nullptr) failing_[node].erase(flag);
        if (failed != nullptr && *failed == flag) failing_[node][flag] = text_in(observed);
      }
    }
  }

  Finding finish(Round last) override {
    Finding finding = monitor_->finish(last);
    bool is_unjoined = false;
    for (ProcessId process = 0; process < failing_.size(); ++process) {
      for (const auto& [flag, text] : failing_[process]) {
        is_unjoined |= flag == "--join" && down_ > 0;
        if (flag == "--join" && down_ > 0) continue;
        return {.doubt =
                    fmt::format("on node n{}, {} keeps failing after the faults have healed: it {}",
                                process, flag, text)};
      }
    }
    if (!is_unjoined) return finding;
    return {.doubt = "--join keeps failing, perhaps since a process has stayed down",
            .stats = {{"unjoined_runs", 1}},
            .saw_nothing = true};
  }

 private:
  static std::string text_in(const Value& observed) {
    const Value* text = observed.find("text");
    return text != nullptr && text->get<std::string>() != nullptr ? *text->get<std::string>()
                                                                  : "fails";
  }

  std::unique_ptr<Monitor> monitor_;
  std::vector<std::map<std::string, std::string>> failing_;  // of each process, by flag
  std::size_t down_ = 0;
};

}  // namespace

std::unique_ptr<Monitor> with_working_commands(std::unique_ptr<Monitor> monitor, ProcessId n) {
  return std::make_unique<WorkingCommands>(std::move(monitor), n);
}

}  // namespace hearsay::cluster
