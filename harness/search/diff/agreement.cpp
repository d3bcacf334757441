#include "harness/search/diff/agreement.hpp"

#include <memory>
#include <utility>

#include <fmt/core.h>

#include "harness/engine/adversaries/script.hpp"
#include "harness/engine/engine.hpp"
#include "harness/engine/judge/judge.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/search/diff/difference.hpp"

namespace hearsay {
namespace {

// Watches the subject's run, and plays the reference beside it, round for round.
class AgreementMonitor final : public Monitor {
 public:
  AgreementMonitor(const System& reference, const std::vector<Property>& of_subject,
                   const RunFacts& facts, Compare compare,
                   std::shared_ptr<const ProgramContext> subject_context)
      : compare_(compare),
        reference_context_(reference.backstage),
        subject_context_(std::move(subject_context)),
        engine_(facts.header, reference.nodes, reference.network, /*data_bytes=*/0),
        reference_judge_(reference.properties, facts),
        subject_judge_(of_subject, facts) {
    if (reference_context_) *reference_context_ = {};
  }

  void on_round(const RoundEvents& events) override {
    catch_up_through(events.round - 1);
    subject_judge_.on_round(events);
    play_beside(events);
  }

  Finding finish(Round last) override {
    catch_up_through(last);
    const Report reference = std::move(reference_judge_).finish(last);
    const Report subject = std::move(subject_judge_).finish(last);
    // First, so that an abort is told and not what it causes in the same round.
    compare_findings("no-abort", reference.of("no-abort"), subject.of("no-abort"));
    for (const auto& [property, finding] : subject.properties) {
      if (property == "no-abort") continue;
      finding_.checked += finding.checked;
      compare_findings(property, reference.of(property), finding);
    }
    finding_.stats = subject.stats;
    finding_.stats["reference_messages"] = reference.total_messages;
    return std::move(finding_);
  }

 private:
  // The rounds in which the subject slept.
  void catch_up_through(Round last) {
    while (engine_.next_busy_round() <= last) play_beside({.round = engine_.next_busy_round()});
  }

  void play_beside(const RoundEvents& subject) {
    append_moves(subject, moves_->moves);
    if (reference_context_) reference_context_->last_round = subject_context_->last_round;
    const RoundEvents& reference = engine_.play(subject.round, script_);
    reference_judge_.on_round(reference);
    // An abort is told as a verdict, not by all that the node then fails to put out.
    const bool aborted = !reference.aborts.empty() || !subject.aborts.empty();
    if (compare_ != Compare::bodies || finding_.violation || aborted) return;
    finding_.checked +=
        reference.messages.size() + reference.deliveries.size() + reference.observations.size();
    finding_.violation = first_difference(reference, subject);
  }

  void compare_findings(const std::string& property, const Finding& reference,
                        const Finding& subject) {
    const bool subject_doubts = subject.verdict() == Verdict::inconclusive;
    if (subject_doubts || reference.verdict() == Verdict::inconclusive) {
      if (compare_ == Compare::bodies) return;  // equal runs need no verdict to agree
      const Finding& doubter = subject_doubts ? subject : reference;
      finding_.wants_longer_data |= doubter.wants_longer_data;
      if (finding_.doubt) return;
      finding_.doubt =
          fmt::format("the {} has no verdict on {}: {}", subject_doubts ? "program" : "reference",
                      property, *doubter.doubt);
    } else if (auto found = verdict_difference(property, reference, subject)) {
      finding_.report(std::move(*found));
    }
  }

  Compare compare_;
  // Null unless the reference is a program too.
  std::shared_ptr<ProgramContext> reference_context_;
  std::shared_ptr<const ProgramContext> subject_context_;
  std::shared_ptr<Scenario> moves_ = std::make_shared<Scenario>();  // grows as the subject runs
  Script script_{moves_};
  Engine engine_;
  Judge reference_judge_;
  Judge subject_judge_;
  Finding finding_;
};

}  // namespace

SystemFactory compared_with(SystemFactory reference, SystemFactory subject, Compare compare) {
  return [reference = std::move(reference), subject = std::move(subject),
          compare](const Header& header) {
    System standard = reference(header);
    if (!standard.nodes) {
      throw InputError(fmt::format("{} has no reference to compare with", header.protocol));
    }
    System system = subject(header);
    const auto monitor = [standard = std::move(standard), of_subject = system.properties, compare,
                          context = system.backstage](const RunFacts& facts) {
      return std::make_unique<AgreementMonitor>(standard, of_subject, facts, compare, context);
    };
    system.properties = {{"agreement", "the program does what the reference does", monitor}};
    system.checks_pads = false;
    return system;
  };
}

}  // namespace hearsay
