#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include <fmt/core.h>
#include <sys/resource.h>

#include "cli/progress.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/search/forecast.hpp"
#include "spec/events.hpp"

namespace hearsay::cli {

// Tells how far one run is and how long its rounds will take. Warns once if, at its present rate,
// it will run out of memory.
class RunProgress final : public Observer {
 public:
  RunProgress(ProgressLine& line, Round rounds, std::optional<std::uint64_t> memory_at_hand)
      : line_(line), rounds_(rounds), memory_at_hand_(memory_at_hand) {}

  void on_round(const RoundEvents& events) override {
    const ProgressLine::Clock::time_point now = ProgressLine::Clock::now();
    if (now < next_sample_) return;
    next_sample_ = now + std::chrono::milliseconds(100);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    note(events.round, now - start_, 1024 * static_cast<std::uint64_t>(usage.ru_maxrss));
  }

  // The round has been played, with at most these bytes of memory.
  void note(Round round, std::chrono::duration<double> elapsed, std::uint64_t bytes) {
    // Data that proves too short, or a trace to write, has the run played again.
    if (round < last_round_) ++pass_;
    last_round_ = round;
    const Round rounds = std::max(rounds_, round + 1);
    forecast_.add({static_cast<double>(round + 1) / static_cast<double>(rounds), elapsed, bytes});
    warn_of_memory(bytes);
    if (!line_.is_due()) return;
    std::string text = pass_ > 1 ? fmt::format("pass {}, ", pass_) : "";
    text += fmt::format("round {} of {}, {}", with_commas(round + 1), with_commas(rounds),
                        megabytes(bytes));
    if (const auto left = forecast_.time_left()) {
      text += fmt::format(", about {} left to play", rough_duration(*left));
    }
    line_.show(text);
  }

 private:
  static std::string megabytes(std::uint64_t bytes) {
    return with_commas(bytes / 1'000'000) + " MB";
  }

  void warn_of_memory(std::uint64_t bytes) {
    const std::optional<std::uint64_t> needed = forecast_.bytes_at_the_end();
    if (!memory_at_hand_ || !needed || *needed <= *memory_at_hand_) return;
    line_.warn(
        fmt::format("this run may not fit in memory: it has used {}, at this rate it will "
                    "need {}, and {} are at hand. Try fewer processes or rumors",
                    megabytes(bytes), megabytes(*needed), megabytes(*memory_at_hand_)));
    memory_at_hand_.reset();
  }

  ProgressLine& line_;
  Round rounds_;
  std::optional<std::uint64_t> memory_at_hand_;  // nothing once it has warned
  ProgressLine::Clock::time_point start_ = ProgressLine::Clock::now();
  ProgressLine::Clock::time_point next_sample_ = start_ + std::chrono::milliseconds(100);
  Forecast forecast_;
  Round last_round_ = 0;
  int pass_ = 1;
};

}  // namespace hearsay::cli
