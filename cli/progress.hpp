#pragma once

#include <chrono>
#include <cstdio>
#include <string>

#include <unistd.h>

namespace hearsay::cli {

// On a terminal, one line that rewrites itself. Elsewhere, as in a CI log, a line now and then, and
// so none for short work.
class ProgressLine {
 public:
  using Clock = std::chrono::steady_clock;

  ProgressLine() : ProgressLine(stderr, std::chrono::seconds(30)) {}
  ProgressLine(std::FILE* out, Clock::duration between_log_lines)
      : out_(out),
        is_terminal_(isatty(fileno(out)) != 0),
        pause_(is_terminal_ ? std::chrono::milliseconds(100) : between_log_lines),
        next_(is_terminal_ ? Clock::now() : Clock::now() + pause_) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { show(""); }

  // Whether it is time to show something new.
  bool is_due() const { return Clock::now() >= next_; }

  void show(const std::string& text) {
    if (is_terminal_) {
      std::fprintf(out_, "\r\x1b[K%s", text.c_str());
    } else if (is_due() && !text.empty()) {
      std::fprintf(out_, "hearsay: %s\n", text.c_str());
    } else {
      return;
    }
    next_ = Clock::now() + pause_;
  }

  // A line that stays, at once.
  void warn(const std::string& text) {
    show("");
    std::fprintf(out_, "hearsay: warning: %s\n", text.c_str());
  }

 private:
  std::FILE* out_;
  bool is_terminal_;
  Clock::duration pause_;
  Clock::time_point next_;
};

}  // namespace hearsay::cli
