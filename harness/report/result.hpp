#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "harness/search/run.hpp"

namespace hearsay {

// All that a command has to tell.
struct Result {
  std::string protocol;
  Report report;
  // The run in which the violation is shown: the shrunk one, if there is one.
  std::optional<Outcome> shown;
  // In its place, where another process found the violation: how that told it, and of what
  // property.
  std::string story;
  std::string story_is_of;
  std::optional<std::string> counterexample;  // the file that holds it
  std::optional<std::string>
      scenario;  // a file with the first run without a verdict, or the costliest
  // Of a violation that came again on fresh processes, though by another run.
  std::optional<std::string> not_deterministic;
  // Where runs do not repeat exactly: in how many of how many tries the shown one came again.
  std::optional<std::pair<unsigned, unsigned>> reproduced;
  std::vector<std::string> notes;  // for people, after the story
  Value measures;                  // of a survey, or null
  Value covered;                   // the bounds of an exhaustive search
  Value settings;                  // what the command was told of parameters and faults, or null

  // Null if nothing is violated.
  const Judged* violated() const {
    const auto told = std::ranges::find(report.properties, story_is_of, &Judged::property);
    if (told != report.properties.end() && told->finding.violation) return &*told;
    return (shown ? shown->report : report).first_violated();
  }
};

// The logs of the shown run up to its violation, if its nodes were programs.
std::span<const Log> logs_before_violation(const Outcome& failed);

// With a full stop, unless it ends in quoted lines of a log.
inline std::string with_full_stop(const std::string& text) {
  return text.find('\n') == std::string::npos ? text + '.' : text;
}

// In a few words, without its round.
std::string tell_move(const Move& move);
// In seconds, if the header gives the length of a round.
std::string tell_move(const Move& move, const Header& header);

// What the adversary did, the messages of the witness, the nodes' logs, and what is wrong: a line
// each.
std::string tell_story(const Outcome& failed);

// Empty if there is no violation to show.
inline std::string story_of(const Result& result) {
  if (result.violated() == nullptr) return "";
  return result.shown ? tell_story(*result.shown) : result.story;
}

// As --json has it.
Value as_json(const std::string& property, const Violation& violation);

std::string as_text(const Result& result);
Value as_json(const Result& result);
std::string as_junit(const Result& result);

}  // namespace hearsay
