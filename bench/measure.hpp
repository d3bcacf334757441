#pragma once

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>
#include <string_view>

#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace hearsay::bench {

inline double seconds_taken(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Of this process and the children that it has waited for.
inline double cpu_seconds_taken(const std::function<void()>& work) {
  const auto so_far = [] {
    double seconds = 0;
    for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
      rusage usage{};
      getrusage(who, &usage);
      for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
        seconds += static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
      }
    }
    return seconds;
  };
  const double start = so_far();
  work();
  return so_far() - start;
}

// Prints one row: time, peak memory, and the remark that `work` returns. Each row runs in a
// process of its own, so that one row's peak does not hide the next one's.
inline void measure(std::string_view name, const std::function<std::string()>& work) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    std::string remark;
    const double seconds = seconds_taken([&] { remark = work(); });
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const double megabytes = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
    fmt::print("{:<44} {:>8.3f} s {:>6.0f} MB  {}\n", name, seconds, megabytes, remark);
    std::fflush(stdout);
    _exit(0);
  }
  int status = 1;
  if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
    fmt::print(stderr, "{}: failed\n", name);
    std::exit(1);
  }
}

}  // namespace hearsay::bench
