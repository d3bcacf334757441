#include "harness/programs/server_node.hpp"

#include <algorithm>
#include <list>
#include <set>
#include <sstream>
#include <utility>

#include <fmt/format.h>

#include "harness/formats/io/text.hpp"
#include "harness/programs/last_words.hpp"

namespace hearsay {
namespace {

constexpr std::int64_t time_to_listen_ms = 100;  // from a server's start to the first command
constexpr std::int64_t first_retry_ms = 250;
constexpr std::int64_t longest_retry_ms = 2000;

std::vector<std::string> lines_in(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    if (const std::string_view word = trimmed(std::string_view(line).substr(0, line.find('\r')));
        !word.empty())
      lines.emplace_back(word);
  }
  return lines;
}

// "n2" or its address, either with or without a port.
std::optional<std::uint64_t> process_named(std::string_view line, ProcessId n) {
  const std::string_view name = line.substr(0, line.find(':'));
  for (ProcessId id = 0; id < n; ++id) {
    if (name == fmt::format("n{}", id) || name == sandbox::dotted(sandbox::address_of(id)))
      return id;
  }
  return std::nullopt;
}

class ServerNode final : public HostedNode {
 public:
  ServerNode(const std::shared_ptr<HostedRun>& shared,
             std::shared_ptr<const ServerCommands> commands, const NodeStart& start)
      : HostedNode(shared, start), commands_(std::move(commands)) {}

 private:
  enum class Purpose : std::uint8_t { join, write, members, read, state };

  // A command beside the server. All but a write are tried until they succeed.
  struct Errand {
    Purpose purpose;
    const char* flag;
    std::string command;
    Round due = 0;  // to start, or while it runs, to be given up
    broadcast::Number value = 0;
    std::shared_ptr<sandbox::Job> job;
    Round began = 0;
    std::int64_t retry_ms = first_retry_ms;
    bool has_failed = false;
  };

  std::shared_ptr<sandbox::Job> start(const std::string& text,
                                      std::optional<broadcast::Number> value = {}) {
    std::string all;
    for (ProcessId peer = 0; peer < run().header.n; ++peer) {
      all += (peer > 0 ? " " : "") + sandbox::dotted(sandbox::address_of(peer));
    }
    sandbox::Command command{text,
                             {fmt::format("HEARSAY_NODE=n{}", id()),
                              "HEARSAY_ADDRESS=" + sandbox::dotted(sandbox::address_of(id())),
                              "HEARSAY_ADDRESSES=" + all}};
    if (value) command.variables.push_back(fmt::format("HEARSAY_VALUE={}", *value));
    return host().start(command);
  }

  Round first_command_round() const { return started_in() + rounds_in(time_to_listen_ms); }
  Round question_round() const {
    return run().context->last_round - broadcast::last_look(run().header.settle.value_or(0));
  }

  void plan(Purpose purpose, const char* flag, const std::optional<std::string>& command,
            Round round, broadcast::Number value = 0) {
    if (command)
      errands_.push_back({purpose, flag, *command, std::max(round, first_command_round()), value});
  }

  void begin_round(const Input& input, Output& /*output*/) override {
    if (!server_ && input.round >= started_in()) {
      server_ = start(commands_->server);
      plan(Purpose::join, "--join", commands_->join, 0);
    }
    for (const Received& message : input.inbox) {
      host().receive(body_as<sandbox::PacketBody>(*message.body).packet());
    }
    if (input.inject != nullptr) {
      plan(Purpose::write, "--write", commands_->write, input.round,
           broadcast::number_of(input.inject->data));
    }
    if (input.round >= question_round() && !std::exchange(has_asked_, true)) {
      plan(Purpose::members, "--members", commands_->members, input.round);
      plan(Purpose::read, "--read", commands_->read, input.round);
      plan(Purpose::state, "--state", commands_->state, input.round);
    }
    for (Errand& errand : errands_) {
      if (errand.due > input.round) continue;
      if (errand.job) {
        host().kill(*errand.job);
        errand.job->exit_code = timed_out;
        continue;
      }
      errand.job =
          start(errand.command,
                errand.purpose == Purpose::write ? std::optional(errand.value) : std::nullopt);
      errand.began = input.round;
      // One that joins may have to wait for each of its peers in turn.
      errand.due =
          input.round + timeout_rounds() * (errand.purpose == Purpose::join ? run().header.n : 1);
    }
  }

  bool serve(Round round, Output& output) override {
    if (!server_) return false;
    take_log(round, server_->output);
    take_log(round, server_->log);
    errands_.remove_if([&](Errand& errand) {
      return errand.job && errand.job->exit_code && conclude(errand, round, output);
    });
    return false;
  }

  // Returns whether it is done with.
  bool conclude(Errand& errand, Round round, Output& output) {
    const std::shared_ptr<sandbox::Job> job = std::exchange(errand.job, nullptr);
    note_deed(job->output);
    if (*job->exit_code == 0) {
      note_answer(errand, job->output, round);
      if (Value answer = answer_of(errand, job->output, output); !answer.is_null())
        output.observe.push_back(std::move(answer));
      return true;
    }
    const std::string ending = *job->exit_code == timed_out ? "takes longer than --timeout"
                                                            : describe_exit(*job->exit_code);
    // Some programs say what went wrong on standard output.
    errand.has_failed = true;
    const std::string failure = ending + (job->log.empty() && !job->output.empty()
                                              ? ", and prints " + in_quotes(trimmed(job->output))
                                              : last_words_in(job->log));
    output.observe.emplace_back(Value::Object{{"failed", errand.flag}, {"text", failure}});
    errand.due = round + rounds_in(std::exchange(errand.retry_ms,
                                                 std::min(2 * errand.retry_ms, longest_retry_ms)));
    if (errand.purpose == Purpose::write) output.marks.emplace_back("failed_writes");
    return errand.purpose == Purpose::write;
  }

  void note_answer(const Errand& errand, const std::string& printed, Round round) const {
    if (!run().context->keeps_logs || errand.purpose == Purpose::write) return;
    const std::vector<std::string> lines = lines_in(printed);
    const std::string outcome = errand.purpose == Purpose::join ? "succeeds"
                                : lines.empty()                 ? "prints nothing"
                                                : fmt::format("prints: {}", fmt::join(lines, "; "));
    run().context->notes.push_back(
        {round, id(), fmt::format("on process {}, {} {}", id(), errand.flag, outcome)});
  }

  Value answer_of(const Errand& errand, const std::string& printed, Output& output) {
    if (errand.purpose == Purpose::join) return Value::Object{{"joined", true}};
    if (errand.purpose == Purpose::write) return Value::Object{{"acknowledged", errand.value}};
    if (errand.purpose == Purpose::state) return Value::Object{{"state", printed}};
    Value::Array items;
    std::set<std::uint64_t> seen;
    for (const std::string& line : lines_in(printed)) {
      const std::optional<std::uint64_t> number = errand.purpose == Purpose::read
                                                      ? parse_digits(line)
                                                      : process_named(line, run().header.n);
      if (!number) {
        throw NodeMisbehaved(fmt::format(
            "on node n{}, {} prints {}, which is no {}", id(), errand.flag, in_quotes(line),
            errand.purpose == Purpose::read ? "value" : "name or address of a process"));
      }
      if (seen.insert(*number).second) items.emplace_back(*number);
      if (errand.purpose == Purpose::read && *number <= INT32_MAX &&
          delivered_.insert(*number).second) {
        output.deliver.push_back(broadcast::data_of(static_cast<std::uint32_t>(*number)));
      }
    }
    if (errand.purpose == Purpose::members) return Value::Object{{"alive", Value::array_of(seen)}};
    return Value::Object{{"read", items}, {"asked", errand.began}};
  }

  void check_server(Round round) const {
    // One that puts itself in the background lives on in its children.
    const std::optional<int> code = server_->exit_code;
    if (!code || (*code == 0 && server_->processes > 0)) return;
    if (round == started_in() && !is_a_restart())
      misbehave("does not start: it " + describe_exit(*code));
    throw std::runtime_error(with_last_words("it " + describe_exit(*code)));
  }

  Round end_round(Round round, Output& output) override {
    if (server_) check_server(round);
    for (sandbox::Packet& packet : host().take_packets()) {
      const ProcessId to = packet.to.address - sandbox::address_of(0);
      note_deed(packet.data);
      output.outbox.push_back({to, std::make_shared<sandbox::PacketBody>(std::move(packet))});
    }
    if (!server_) return started_in();
    const Round last = run().context->last_round;
    Round next = has_asked_ ? last : question_round();
    for (const Errand& errand : errands_) {
      next = std::min(next, errand.due);
      if (round < last || errand.has_failed) continue;
      output.observe.emplace_back(
          Value::Object{{"failed", errand.flag}, {"text", "has not ended"}});
    }
    return next;
  }

  static constexpr int timed_out = -1;

  std::shared_ptr<const ServerCommands> commands_;
  std::shared_ptr<sandbox::Job> server_;
  std::list<Errand> errands_;
  bool has_asked_ = false;
  std::set<std::uint64_t> delivered_;
};

}  // namespace

System host_servers(System system, HostedRun run, const ServerCommands& commands) {
  run.has_network = true;
  return with_hosted_nodes(std::move(system), std::move(run),
                           [commands = std::make_shared<const ServerCommands>(commands)](
                               const std::shared_ptr<HostedRun>& play) -> NodeFactory {
                             play->context->has_packets = true;
                             play->context->tell = [](const Move& move) -> std::string {
                               if (move.rumor() == nullptr) return "";
                               return fmt::format("process {} is asked to store {}", move.node(),
                                                  broadcast::number_of(move.rumor()->data));
                             };
                             return [=](const NodeStart& start) {
                               return std::make_unique<ServerNode>(play, commands, start);
                             };
                           });
}

}  // namespace hearsay
