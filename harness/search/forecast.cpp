#include "harness/search/forecast.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace hearsay {
namespace {

// Before this share is done, memory that will level off still looks as if it grew for ever.
constexpr double least_done_to_tell_memory = 0.05;

// How many times the work between the two samples is still to do.
double stretches_left(const Forecast::Sample& then, const Forecast::Sample& now) {
  return std::max(0.0, 1 - now.done) / (now.done - then.done);
}

}  // namespace

std::string rough_duration(std::chrono::duration<double> time) {
  if (time.count() < 90) return fmt::format("{:.0f} s", std::ceil(time.count()));
  const double minutes = std::round(time.count() / 60);
  if (minutes < 90) return fmt::format("{:.0f} min", minutes);
  return fmt::format("{:.0f} h {:.0f} min", std::floor(minutes / 60), std::fmod(minutes, 60));
}

void Forecast::add(const Sample& sample) {
  if (!samples_.empty() && sample.done < samples_.back().done) samples_.clear();
  // Samples a hundredth apart are enough, so a run of days keeps a few thousand.
  if (samples_.size() >= 2 && samples_.back().done <= 1.01 * samples_[samples_.size() - 2].done) {
    samples_.pop_back();
  }
  samples_.push_back(sample);
}

const Forecast::Sample* Forecast::halfway() const {
  if (samples_.empty() || samples_.back().done == samples_.front().done) return nullptr;
  const auto later =
      std::ranges::upper_bound(samples_, samples_.back().done / 2, {}, &Sample::done);
  return later == samples_.begin() ? &*later : &*(later - 1);
}

std::optional<std::chrono::duration<double>> Forecast::time_left() const {
  const Sample* then = halfway();
  if (then == nullptr) return std::nullopt;
  const Sample& now = samples_.back();
  return (now.elapsed - then->elapsed) * stretches_left(*then, now);
}

std::optional<std::uint64_t> Forecast::bytes_at_the_end() const {
  const Sample* then = halfway();
  if (then == nullptr) return std::nullopt;
  const Sample& now = samples_.back();
  if (now.done < least_done_to_tell_memory || then->done > now.done / 2) return std::nullopt;
  const auto growth = static_cast<double>(now.bytes - then->bytes);
  return now.bytes + static_cast<std::uint64_t>(std::round(growth * stretches_left(*then, now)));
}

}  // namespace hearsay
