#include "harness/programs/maelstrom/virtual_node.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "harness/formats/io/line_reader.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/programs/last_words.hpp"
#include "harness/programs/maelstrom/fault_schedule.hpp"
#include "harness/programs/maelstrom/nemesis.hpp"
#include "harness/programs/maelstrom/services.hpp"
#include "harness/programs/maelstrom/topology.hpp"
#include "spec/broadcast/counter.hpp"

namespace hearsay::maelstrom {
namespace {

constexpr std::int64_t shortest_read_gap_ms = 20;
constexpr std::int64_t longest_read_gap_ms = 2000;
constexpr std::int64_t read_gap_before_deadlines_ms = 200;  // in a run that does not settle
constexpr std::int64_t request_timeout_ms = 5000;           // as in Maelstrom
constexpr std::int64_t newline_patience_ms = 100;
constexpr std::size_t most_sent_in_a_round = 1'000'000;
constexpr std::size_t longest_usual_line = std::size_t{64} << 10;

// What Maelstrom's side keeps for one play.
struct Workbench {
  VirtualOptions options;
  Value topology;
  std::shared_ptr<FaultSchedule> fault_schedule;
  Services services;
  std::uint64_t starts = 0;
  std::size_t values = 0;  // that processes have been asked to take
};

class VirtualNode final : public HostedNode {
 public:
  VirtualNode(const std::shared_ptr<HostedRun>& shared, std::shared_ptr<Workbench> bench,
              const NodeStart& start)
      : HostedNode(shared, start),
        bench_(std::move(bench)),
        client_(start.id, start.n, bench_->topology, fmt::format("c{}", ++bench_->starts),
                {.requests = options().requests, .holds_topology = true, .has_services = true}),
        random_(derive_seed("pieces", {Random(start.seed).word()})) {}

 private:
  struct Write {
    broadcast::Number value = 0;  // or a counter's delta
    Round round = 0;
  };

  const VirtualOptions& options() const { return bench_->options; }
  Round delay(std::int64_t ms) const { return is_a_restart() ? 0 : rounds_in(ms); }
  Round init_round() const { return started_in() + delay(options().init_delay_ms); }

  void begin_round(const Input& input, Output& /*output*/) override {
    if (!job_ && input.round >= started_in())
      job_ = host().start({.text = options().command, .has_input = true});
    if (input.resumed) answer_due_ = never;
    for (const auto& [service, reply] : std::exchange(service_replies_, {}))
      client_.pass_on(service, reply);
    held_.insert(held_.end(), input.inbox.begin(), input.inbox.end());
    has_news_ |= !input.inbox.empty() || input.inject != nullptr;
    if (input.inject != nullptr) {
      writes_.push_back({broadcast::number_of(input.inject->data), input.round});
      ++bench_->values;
    }
    if (input.cue != nullptr && options().requests == Requests::counter) {
      writes_.push_back({broadcast::delta_in(Field(*input.cue)), input.round});
    } else if (input.cue != nullptr) {
      bench_->fault_schedule->begin(input.round, id(), broadcast::Cut::from(Field(*input.cue)));
    }
    hand_over(input.round);
  }

  // Returns whether there was anything.
  bool hand_over(Round round) {
    if (round < init_round()) return false;
    if (client_.is_initialised() && topology_round_ == never) {
      topology_round_ = round + delay(options().topology_delay_ms);
      answer_due_ = never;
    }
    if (round >= topology_round_) client_.send_topology();
    // Maelstrom restarts nobody, so a node need not expect its peers to be far ahead of it.
    if (client_.is_ready() || !is_a_restart()) {
      for (const Received& message : std::exchange(held_, {})) client_.pass_on(message);
    }
    if (client_.is_ready()) {
      for (const auto& [value, asked] : std::exchange(writes_, {})) {
        options().requests == Requests::counter ? client_.add(value, asked)
                                                : client_.broadcast(value);
      }
      if (round >= next_read()) read(round);
    }
    if (client_.lines.empty()) return false;
    cut_into_reads(std::exchange(client_.lines, {}));
    return true;
  }

  void cut_into_reads(std::string_view lines) {
    while (!lines.empty()) {
      std::size_t size = options().reads == Reads::lines ? lines.find('\n') + 1 : lines.size();
      if (options().reads == Reads::pieces && random_.word() % 2 == 0)
        size = 1 + random_.word() % size;
      job_->input.emplace_back(lines.substr(0, size));
      lines.remove_prefix(size);
    }
  }

  // Reads are most of the cost of a quiet run. So a node is read often only while values reach it.
  Round next_read() const {
    const Round last = client_.read_asked();
    if (last < 0) return 0;
    const std::optional<Round> settle = run().header.settle;
    Round next = last + rounds_in(settle ? longest_read_gap_ms : read_gap_before_deadlines_ms);
    if (client_.read_awaited()) {
      if (settle) next = last + rounds_in(request_timeout_ms);
    } else if (client_.values_read() < bench_->values &&
               (has_news_ || options().measures_latency)) {
      next = std::min(next, last + rounds_in(read_gap_ms_));
    }
    const Round end = run().context->last_round;
    const Round look = broadcast::last_look(settle.value_or(0));
    for (const Round final_read : {end - look, end - look / 8}) {
      if (final_read > last) next = std::min(next, final_read);
    }
    return next;
  }

  void read(Round round) {
    const std::pair progress(bench_->values, client_.values_read());
    // A read lists every value, so reading a large run often would slow it down.
    const std::int64_t least =
        std::max<std::int64_t>(shortest_read_gap_ms, static_cast<std::int64_t>(bench_->values));
    const bool is_eager = std::exchange(progress_, progress) != progress;
    read_gap_ms_ = options().measures_latency ? shortest_read_gap_ms
                   : is_eager                 ? least
                                              : std::min(2 * read_gap_ms_, longest_read_gap_ms);
    has_news_ = false;
    client_.read(round);
  }

  bool serve(Round round, Output& /*output*/) override {
    if (!job_) return false;
    take_log(round, job_->log);
    if (!job_->output.empty()) {
      note_deed(job_->output);
      newline_due_ = round + rounds_in(newline_patience_ms);
      const bool ends_a_line = job_->output.find('\n') != std::string::npos;
      unended_ += std::exchange(job_->output, {});
      if (ends_a_line) hear_lines();
    }
    if (!unended_.empty() && (round >= newline_due_ || job_->exit_code)) {
      newline_due_ = never;
      guarded([&] {
        if (client_.hear_unended(unended_)) unended_.clear();
      });
    }
    if (unended_.size() > max_line_bytes) complain("writes a line longer than the limit of 64 MiB");
    if (client_.output.outbox.size() > most_sent_in_a_round) {
      complain("sends more than the limit of a million messages in one round");
    }
    return !job_->exit_code && hand_over(round);
  }

  void hear_lines() {
    std::string_view rest = unended_;
    for (std::size_t end = 0; (end = rest.find('\n')) != std::string_view::npos;
         rest.remove_prefix(end + 1)) {
      guarded([&] { client_.hear(rest.substr(0, end)); });
    }
    unended_.erase(0, unended_.size() - rest.size());
  }

  template <class Action>
  void guarded(const Action& action) {
    try {
      action();
    } catch (const Malformed& fault) {
      complain(fault.what());
    }
  }

  void call_services() {
    for (auto& [service, request] : std::exchange(client_.service_calls, {})) {
      Value reply = bench_->services.answer(service, node_name(id()), request);
      if (const Value* number = request.find("msg_id")) reply.set("in_reply_to", *number);
      client_.output.observe.emplace_back(
          Value::Object{{"service", service}, {"request", request}, {"reply", reply}});
      service_replies_.emplace_back(service, std::move(reply));
      has_news_ = true;
    }
  }

  // Returns the next round in which the start needs a step.
  Round watch_start(Round round) {
    if (client_.is_ready()) return never;
    if (round < init_round()) return init_round();
    if (client_.is_initialised() && round < topology_round_) return topology_round_;
    if (answer_due_ == never) answer_due_ = round + timeout_rounds();
    if (round < answer_due_) return answer_due_;
    complain(fmt::format("gives no {} within {:g} s{}", client_.awaited(), run().timeout.count(),
                         unended_.empty() ? " (does it flush its output, and send the answer to "
                                            "the request's src? --timeout allows more time)"
                                          : ": no newline follows " + in_quotes(unended_)));
  }

  Round end_round(Round round, Output& output) override {
    if (!job_) return started_in();
    if (const std::optional<int> code = job_->exit_code) {
      if (!client_.is_initialised()) complain("does not start: it " + describe_exit(*code));
      throw std::runtime_error(with_last_words(
          explained(fmt::format("it {}{}", describe_exit(*code),
                                client_.is_ready() ? "" : " before it answers topology"))));
    }
    call_services();
    output = std::exchange(client_.output, {});
    note_messages(round, output);
    return std::min({watch_start(round), client_.is_ready() ? next_read() : never,
                     unended_.empty() ? never : newline_due_,
                     service_replies_.empty() ? never : round + 1});
  }

  // The story tells them if the run has only a few.
  void note_messages(Round round, const Output& output) const {
    constexpr std::size_t more_than_a_few = 32;
    ProgramContext& context = *run().context;
    for (const auto& message : output.outbox) {
      if (!context.keeps_logs || context.notes.size() >= more_than_a_few) return;
      context.notes.push_back(
          {round, id(),
           fmt::format("process {} sends to {}: {}", id(), message.to, to_json(*message.body))});
    }
  }

  std::string explained(std::string fault) const {
    if (client_.longest_line() < longest_usual_line) return fault;
    return fmt::format(
        "{}. It was sent a line of {}, and many readers take only lines under 64 KiB", fault,
        counted(client_.longest_line(), "byte"));
  }

  [[noreturn]] void complain(std::string fault) const { misbehave(explained(std::move(fault))); }

  std::shared_ptr<Workbench> bench_;
  Client client_;
  Random random_;
  std::shared_ptr<sandbox::Job> job_;
  std::vector<Received> held_;
  std::vector<Write> writes_;
  std::vector<std::pair<std::string, Value>> service_replies_;
  std::string unended_;
  Round newline_due_ = never;
  Round topology_round_ = never;
  Round answer_due_ = never;
  bool has_news_ = false;  // since its last read
  std::int64_t read_gap_ms_ = shortest_read_gap_ms;
  std::pair<std::size_t, std::size_t> progress_;
};

std::string tell_request(const Move& move, Requests requests, broadcast::Pace pace) {
  const auto* cue = std::get_if<Cue>(&move.event);
  if (requests == Requests::broadcast) return tell_move(move, pace);
  if (cue == nullptr && move.rumor() == nullptr) return "";
  return fmt::format("process {} is asked to add {}", move.node(),
                     cue != nullptr ? broadcast::delta_in(Field(cue->value))
                                    : broadcast::number_of(move.rumor()->data));
}

}  // namespace

System host_virtually(System system, HostedRun run, const VirtualOptions& options) {
  const auto fault_schedule = std::make_shared<FaultSchedule>(run.header.seed);
  system.network = fault_schedule;
  return with_hosted_nodes(
      std::move(system), std::move(run),
      [=](const std::shared_ptr<HostedRun>& play) -> NodeFactory {
        fault_schedule->clear();
        // Maelstrom's libraries log every message.
        play->context->has_telling_logs = false;
        play->context->tell = [requests = options.requests, pace = play->pace](const Move& move) {
          return tell_request(move, requests, pace);
        };
        auto bench = std::make_shared<Workbench>(
            Workbench{options, topology_of(options.topology, play->header.n), fault_schedule,
                      Services(derive_seed("services", {play->header.seed}))});
        return [play, bench = std::move(bench)](const NodeStart& start) {
          return std::make_unique<VirtualNode>(play, bench, start);
        };
      });
}

}  // namespace hearsay::maelstrom
