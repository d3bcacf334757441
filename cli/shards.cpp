#include "cli/shards.hpp"

#include <algorithm>
#include <filesystem>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <fnmatch.h>

#include "cli/clock_flags.hpp"
#include "cli/commands.hpp"
#include "cli/shared_flags.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/io/whole_file.hpp"

namespace hearsay::cli {
namespace {

constexpr const char* default_checkpoints = "hearsay-out/shards";

bool has_a_shard_flag(const Arguments& arguments) {
  return std::ranges::any_of(shard_flags(),
                             [&](const Flag& flag) { return arguments.has(flag.name); });
}

Shard shard_from(const Arguments& arguments, const CampaignLimits& limits) {
  const std::string text = arguments.text("--shard").value_or("1/1");
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) {
    throw InputError(fmt::format("--shard takes K/N, such as 1/4, not {}", in_quotes(text)));
  }
  const std::uint64_t of = number_for("the N of --shard", text.substr(slash + 1), 1, most_shards);
  if (limits.runs && *limits.runs < of) {
    throw InputError(fmt::format("--runs counts for all shards together, so {} are too many for {}",
                                 of, counted(*limits.runs, "run")));
  }
  return {number_for("the K of --shard", text.substr(0, slash), 1, of), of};
}

// A checkpoint must not vouch for code that has changed since. So the build counts, and so do a
// command's program and script, as far as its first two words name files.
Identity identity_from(const Arguments& arguments) {
  Identity identity{{"the build of hearsay", digest_of(read_file("/proc/self/exe"))}};
  for (const auto& [flag, values] : arguments.values()) {
    identity[flag] = printable(fmt::to_string(fmt::join(values, " ")));
  }
  for (const char* flag :
       {"--shard", "--checkpoint", "--resume", "--jobs", "--json", "--junit", "--out"}) {
    identity.erase(flag);
  }
  std::error_code ignored;
  if (const auto graph = arguments.text("--graph")) {
    if (!std::filesystem::is_regular_file(*graph, ignored)) {
      throw InputError("a campaign with checkpoints needs a plain file for --graph");
    }
    identity["--graph"] = digest_of(read_file(*graph));
  }
  std::vector<std::string> commands = command_flag_names();
  commands.insert(commands.end(), {"--exec", "--decode", "--monitor", "--adversary-exec"});
  for (const std::string& flag : commands) {
    std::istringstream words(arguments.text(flag).value_or(""));
    std::string word;
    for (int place = 0; place < 2 && words >> word; ++place) {
      if (!std::filesystem::is_regular_file(word, ignored)) continue;
      identity["the content of " + printable(word)] = digest_of(read_file(word));
    }
  }
  return identity;
}

// Throws if there is one that cannot be resumed, rather than write over it.
std::optional<Checkpoint> checkpoint_to_resume(const SavedShard& fresh) {
  std::error_code ignored;
  if (!std::filesystem::exists(fresh.path, ignored)) return std::nullopt;
  CheckpointFile file = read_checkpoint(fresh.path);
  if (file.is_torn) return std::nullopt;
  const std::optional<std::string> obstacle =
      !file.checkpoint || file.checkpoint->shard != fresh.checkpoint.shard
          ? "it is not this shard's checkpoint"
          : difference_between(file.checkpoint->identity, fresh.checkpoint.identity);
  if (obstacle) {
    throw InputError(fmt::format("cannot resume from {}: {}. Leave out --resume to start anew",
                                 fresh.path, *obstacle));
  }
  return std::move(file.checkpoint);
}

bool is_of_another_campaign(const SavedShard& fresh) {
  try {
    const CheckpointFile file = read_checkpoint(fresh.path);
    return file.checkpoint && file.checkpoint->identity != fresh.checkpoint.identity;
  } catch (const InputError&) {
    return false;  // there is none
  }
}

// That campaign's other shards may still be running, or not yet merged.
void set_aside_another_campaigns(const SavedShard& fresh) {
  if (!is_of_another_campaign(fresh)) return;
  std::filesystem::path aside;
  std::error_code error;
  unsigned number = 0;
  do {
    aside = fmt::format("{}.old-{}", fresh.path, ++number);
  } while (std::filesystem::exists(aside, error));
  std::filesystem::rename(fresh.path, aside, error);
  if (error) throw InputError(fmt::format("cannot write {}: {}", aside.string(), error.message()));
  const std::string trace = trace_beside(fresh.path);
  std::filesystem::rename(trace, fmt::format("{}.old-{}", trace, number), error);  // if it has one
  fmt::print(stderr, "hearsay: warning: {} was of another campaign, and is now {}\n",
             one_line(fresh.path), one_line(aside.string()));
}

void refuse_outputs_among_checkpoints(const Arguments& arguments, const std::string& folder) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path inside = fs::weakly_canonical(fs::absolute(folder, ignored), ignored) / "";
  for (const char* flag : {"--out", "--junit"}) {
    const std::optional<std::string> given = arguments.text(flag);
    if (!given) continue;
    const fs::path path = fs::weakly_canonical(fs::absolute(*given, ignored), ignored);
    if (path.string().starts_with(inside.string()) &&
        fnmatch("[0-9]*-of-[0-9]*.json?(l)", path.filename().c_str(), FNM_EXTMATCH) == 0) {
      throw InputError(fmt::format("{} would write over {}, which a shard uses", flag, *given));
    }
  }
}

Exit merge(const Arguments& arguments) {
  const std::string folder = arguments.text("DIR").value_or(default_checkpoints);
  refuse_outputs_among_checkpoints(arguments, folder);
  Reporter reporter(arguments, {});
  auto [result, trace] = merge_folder(folder);
  if (trace) {
    reporter.add_saved_run(*trace, result);
    result.notes.emplace_back("If the shards had --exec, --decode or --monitor, give those too.");
  }
  return reporter.finish(std::move(result));
}

}  // namespace

std::vector<Flag> shard_flags() {
  return {
      {"--shard", "K/N", "Play only runs K, K+N, K+2N and so on, for `hearsay merge`"},
      {"--checkpoint", "DIR",
       fmt::format("Keep the progress and the result here (default: {})", default_checkpoints)},
      {"--resume", "", "Go on from the checkpoint, if there is one"},
  };
}

void refuse_shard_flags(const Arguments& arguments, std::string_view search) {
  if (!has_a_shard_flag(arguments)) return;
  throw InputError(
      fmt::format("{} has no shards or checkpoints; give each job its own --seed", search));
}

std::optional<Checkpointer> Checkpointer::from(const Arguments& arguments,
                                               const CampaignLimits& limits) {
  if (!has_a_shard_flag(arguments)) return std::nullopt;
  const std::string protocol = *arguments.text("PROTOCOL");
  const Shard shard = shard_from(arguments, limits);
  const std::string folder = arguments.text("--checkpoint").value_or(default_checkpoints);
  SavedShard saved{checkpoint_path(folder, shard),
                   {.protocol = protocol, .identity = identity_from(arguments), .shard = shard}};
  refuse_outputs_among_checkpoints(arguments, folder);
  std::unique_ptr<FileLock> lock = FileLock::try_for(saved.path);
  if (!lock) {
    throw InputError(fmt::format(
        "another command is keeping its checkpoint in {}; give each campaign its own --checkpoint",
        saved.path));
  }
  if (arguments.has("--resume")) {
    saved.checkpoint = checkpoint_to_resume(saved).value_or(saved.checkpoint);
  } else {
    set_aside_another_campaigns(saved);
  }
  write_checkpoint(saved.checkpoint, saved.path);
  return Checkpointer(std::move(saved), std::move(lock));
}

void Checkpointer::note(const Tally& tally) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_save_) return;
  next_save_ = now + std::chrono::seconds(1);
  saved_.checkpoint.tally = tally;
  write_checkpoint(saved_.checkpoint, saved_.path);
}

Exit Checkpointer::finish(Result result, std::uint64_t culprit_number, Reporter& reporter) {
  const bool lacks_its_file = result.violated() != nullptr && !result.counterexample;
  if (interrupted() || lacks_its_file) {
    result.notes.emplace_back("To go on from here, run the same command with --resume.");
  } else {
    hearsay::finish(saved_.checkpoint, result, culprit_number, trace_path());
    write_checkpoint(saved_.checkpoint, saved_.path);
  }
  return tell(std::move(result), reporter);
}

Exit Checkpointer::tell_again(Reporter& reporter) const {
  auto [result, trace] = result_of(saved_);
  result.notes.push_back(fmt::format("Nothing was left to play, as {} has it.", saved_.path));
  if (trace) reporter.add_saved_run(*trace, result);
  return tell(std::move(result), reporter);
}

Exit Checkpointer::tell(Result result, Reporter& reporter) const {
  if (const auto [index, of] = saved_.checkpoint.shard; of > 1) {
    const std::string folder = std::filesystem::path(saved_.path).parent_path();
    result.notes.push_back(fmt::format("This is shard {}/{}. For the verdict of all: {}", index, of,
                                       command_on("merge", folder.empty() ? "." : folder)));
  }
  return reporter.finish(std::move(result));
}

Command merge_command() {
  return {
      .name = "merge",
      .summary = "Give one verdict from the shards of a campaign",
      .flags = joined(
          {{{.name = "DIR",
             .help = fmt::format("Their checkpoints (default: {})", default_checkpoints),
             .optional = true},
            {"--out", "FILE", "The counterexample (default: hearsay-out/PROTOCOL-PROPERTY.jsonl)"}},
           report_flags()}),
      .examples = {"hearsay merge hearsay-out/shards", "hearsay merge shards --junit report.xml"},
      .run = merge,
  };
}

}  // namespace hearsay::cli
