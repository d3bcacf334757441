#pragma once

#include <cstddef>
#include <list>
#include <map>
#include <memory>
#include <vector>

#include "harness/engine/adversaries/choices.hpp"
#include "harness/engine/adversary.hpp"

namespace hearsay {

constexpr std::size_t most_generated_rumors = 1'000'000;

struct Load {
  std::size_t rumors = 1;
  Round spread = 1;              // they come in rounds 0 ... spread - 1
  std::vector<Range> deadlines;  // each rumor draws one of these, then a deadline within it
  std::size_t encores = 0;       // the most that follow a source's restart, beyond `rumors`
};

// Injects rumors at random sources, for destination sets of all shapes. It tends to return to the
// same source and destinations, and to a source that has just restarted, since that is where ids
// and pads get confused.
class Injector final : public Adversary {
 public:
  Injector(const Load& load, ProcessId n, std::shared_ptr<Choices> choices);

  void play(Turn& turn) override;
  Round next_move() const override { return planned_.empty() ? never : planned_.begin()->first; }
  Round last_round() const override { return last_round_; }

 private:
  std::vector<ProcessId> draw_destinations(ProcessId source, ProcessId n);
  void inject(Turn& turn, ProcessId source, const Rumor& rumor);

  std::shared_ptr<Choices> choices_;
  std::map<Round, std::list<Injection>> planned_;
  std::map<ProcessId, Rumor> last_rumor_of_;
  std::size_t encores_;
  Round last_round_ = 0;
};

}  // namespace hearsay
