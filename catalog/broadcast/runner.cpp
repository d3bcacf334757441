#include "catalog/broadcast/runner.hpp"

#include <algorithm>
#include <tuple>

#include <fmt/core.h>

#include "catalog/broadcast/broadcast.hpp"
#include "catalog/broadcast/workloads.hpp"
#include "catalog/timed.hpp"
#include "catalog/wall_clock.hpp"
#include "harness/engine/adversaries/script.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/programs/maelstrom/client.hpp"
#include "harness/programs/maelstrom/nemesis.hpp"

namespace hearsay::broadcast {
namespace {

// A run that fails takes all of its time to settle. So the search first allows only this much, and
// what it finds is a suspicion until it comes again with the full time.
constexpr std::int64_t hurried_settle_ms = 2000;

std::optional<std::uint64_t> stat_in(const Report& report, std::string_view name) {
  const auto found = report.stats.find(name);
  return found != report.stats.end() ? std::optional(found->second) : std::nullopt;
}

bool more_time_may_tell(const WallClockRunner::Found& found) {
  if (!found.campaign.culprit || found.repeated.shown || interrupted()) return false;
  const Report& report = found.campaign.report;
  const Judged* violated = report.first_violated();
  return violated != nullptr ? violated->property == "delivery" : !report.cut_short;
}

class Runner final : public WallClockRunner {
 public:
  System system_of(const Header& header, const std::string& command,
                   Seconds timeout) const override {
    return broadcast::system_of(header, command, timeout);
  }

  void serve_reference(LineReader& input, const Text& send) const override {
    broadcast::serve_reference(input, send);
  }

  Found search(const SystemFactory& systems, SearchSpace space, CampaignLimits limits,
               std::optional<unsigned> jobs, const Text& show_progress) const override {
    const unsigned at_once =
        maelstrom::runs_at_once(std::ranges::max(space.sizes, {}, &Range::most).most);
    if (limits.work) limits = {.runs = 3 * at_once};
    limits.jobs = jobs.value_or(at_once);
    const Pace pace = pace_of(space.header);
    const Round settle = settle_rounds(space.header);

    Found found;
    const auto search_with = [&](std::int64_t settle_ms) {
      space.header.params.set("settle-ms", settle_ms);
      found.campaign = run_campaign(systems, space, limits, [&](const Tally& tally) {
        show_progress(fmt::format("{}, {}", counted(tally.report.runs, "run"),
                                  counted(tally.report.total_messages, "message")));
      });
      if (!found.campaign.culprit) return;
      forget_drawing(found.campaign.culprit->scenario.header);
      if (found.campaign.report.verdict() != Verdict::violated) return;
      show_progress(fmt::format("shrinking and repeating run {}", found.campaign.culprit_number));
      found.repeated = maelstrom::pin_down(systems, *found.campaign.culprit, pace, settle);
    };
    const std::int64_t settle_ms = pace.ms_in(settle);
    search_with(std::min(hurried_settle_ms, settle_ms));
    if (settle_ms > hurried_settle_ms && more_time_may_tell(found)) {
      found.notes.push_back(fmt::format(
          "Run {} did not pass with {} ms to settle, so the runs were played again with {} ms.",
          found.campaign.culprit_number, with_commas(hurried_settle_ms), with_commas(settle_ms)));
      search_with(settle_ms);
    }
    return found;
  }

  maelstrom::Repeated shrink_and_repeat(const SystemFactory& systems,
                                        const Outcome& failed) const override {
    return maelstrom::pin_down(systems, failed, pace_of(failed.scenario.header),
                               maelstrom::settle_of(failed.scenario));
  }
};

}  // namespace

std::shared_ptr<const WallClockRunner> wall_clock_runner() { return std::make_shared<Runner>(); }

Round rounds_to_heal_and_settle(const Header& header) {
  return pace_of(header).rounds_in(maelstrom::longest_fault_ms) + settle_rounds(header) + 2;
}

std::unique_ptr<Adversary> draw_real_run(const Header& header, Round rounds, Choices& choices) {
  const Params params(workload_parameters(maelstrom::Requests::broadcast), header.params);
  const Round busy = rounds - rounds_to_heal_and_settle(header);
  maelstrom::Workload workload{.pace = pace_of(header),
                               .rounds = busy,
                               .values = values_in(busy, params),
                               .settle = settle_rounds(header)};
  std::vector<FaultKind> kinds = timed::fault_kinds_of(params);
  // A seed draws among them in the order in which they were given.
  std::ranges::stable_sort(
      kinds, {}, [&](FaultKind kind) { return params.text("nemesis").find(name_of(kind)); });
  for (const FaultKind kind : kinds) {
    if (kind > FaultKind::partition) {
      throw InputError(fmt::format(
          "the fault {} needs the virtual clock; the real one has partition, loss, pause and crash",
          name_of(kind)));
    }
    workload.faults.emplace_back(name_of(kind));
  }
  return std::make_unique<Script>(
      std::make_shared<Scenario>(maelstrom::draw_scenario(header, workload, choices)));
}

Remarks remarks_on(const Report& report) {
  Remarks remarks;
  const auto worst = stat_in(report, "max_latency_ms");
  if (worst && report.verdict() == Verdict::holds) {
    remarks.notes.push_back(fmt::format(
        "{} run took at most {} for each operation. A value was everywhere within {} ms\n"
        "at the median, and within {} ms at worst.",
        report.runs > 1 ? "Each" : "The", counted(report.stats.at("max_msgs_per_op"), "message"),
        with_commas(report.stats.at("max_median_latency_ms")), with_commas(*worst)));
  }
  if (std::ranges::any_of(cost_limits, [&](const CostLimit& limit) {
        return std::ranges::count(report.properties, limit.property, &Judged::property) > 0;
      })) {
    remarks.notes.emplace_back(
        "--rate counts only writes, and Maelstrom's counts reads too: for the load of its --rate "
        "100,\ngive --rate 50.");
  }
  if (stat_in(report, "real_clock_runs")) {
    remarks.notes.emplace_back(
        "These nodes run on their own timers, so a round is a slice of wall time, and a run is\n"
        "not a pure function of its seed: another may go otherwise.");
  }
  for (const auto& [stat, thing, warning] : {
           std::tuple{maelstrom::service_requests, "request",
                      "to lin-kv, seq-kv, lww-kv or lin-tso got error 10 (not-supported), since "
                      "the real clock offers no service"},
           {maelstrom::unknown_destinations, "message",
            "went to a node that does not exist, or to a client unasked, and got lost"},
           {maelstrom::missing_newlines, "message",
            "had no newline at the end, for which Maelstrom would wait"},
           {maelstrom::blank_lines, "blank line",
            "stood between messages, which Maelstrom would fail"},
           {maelstrom::wrong_sources, "message",
            "lacked the sender's own id as src, which Maelstrom would fail"},
           {maelstrom::extra_envelope_fields, "message",
            "had a field beside src, dest, body and id, which Maelstrom would fail"},
           {maelstrom::extra_reply_fields, "answer",
            "had a field that its type does not allow, which Maelstrom would fail"},
           {maelstrom::misdirected_replies, "answer",
            "went to another client than the one that asked, which Maelstrom would fail"},
           {"unacknowledged", "value",
            "got no broadcast_ok or add_ok; such a value is owed only once a read has shown it"},
       }) {
    if (const std::uint64_t count = stat_in(report, stat).value_or(0); count > 0) {
      remarks.warnings.push_back(fmt::format("{} {}", counted(count, thing), warning));
    }
  }
  return remarks;
}

}  // namespace hearsay::broadcast
