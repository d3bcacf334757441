#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace hearsay {

// "40 s", "12 min" or "3 h 20 min".
std::string rough_duration(std::chrono::duration<double> time);

// Tells from the recent pace of a piece of work what time and memory the rest will take.
class Forecast {
 public:
  struct Sample {
    double done = 0;  // the share of the work, from 0 to 1
    std::chrono::duration<double> elapsed{};
    std::uint64_t bytes = 0;  // the most memory used so far
  };

  // A sample with less done than the last one starts the work anew.
  void add(const Sample& sample);

  // Both are nothing until there is a pace to go by.
  std::optional<std::chrono::duration<double>> time_left() const;
  std::optional<std::uint64_t> bytes_at_the_end() const;

 private:
  // The last sample with at most half as much done as now. The start of a run is no guide: its
  // tables are still filling.
  const Sample* halfway() const;

  std::vector<Sample> samples_;
};

}  // namespace hearsay
