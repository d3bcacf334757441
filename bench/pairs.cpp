// Each of our speeds beside another that was measured in the same minute, as a ratio.
// It runs in the top of the checkout. Give words to run only those:
// engine quint check jobs growth scale release load.
// Times are CPU seconds, but for those of `jobs`.
#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <thread>

#include <fcntl.h>
#include <simdjson.h>

#include "bench/measure.hpp"
#include "bench/push_gossip.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/io/whole_file.hpp"
#include "harness/formats/json/parser.hpp"
#include "harness/formats/json/writer.hpp"
#include "spec/field.hpp"

namespace hearsay::bench {
namespace {

namespace fs = std::filesystem;

constexpr const char* output_path = "build/pairs.out";
constexpr const char* trace_path = "build/pairs.jsonl";
// bench/run builds it, where the checkout has its history.
constexpr const char* release_program = "build/release-0.1/build/hearsay";

struct Taken {
  double seconds = 0;
  double megabytes = 0;
  std::string output;
};

void require(bool is_true, const std::string& claim) {
  if (!is_true) throw std::runtime_error("it is not true that " + claim);
}

bool is_absent(const char* path) {
  if (fs::exists(path)) return false;
  fmt::print("skipped, since {} is absent\n", path);
  return true;
}

Taken shell(const std::string& line) {
  Taken taken;
  int status = 1;
  rusage usage{};
  const std::string redirected = fmt::format("exec {} >{}", line, output_path);
  taken.seconds = cpu_seconds_taken([&] {
    const pid_t child = fork();
    if (child == 0) _exit(execl("/bin/sh", "sh", "-c", redirected.c_str(), nullptr));
    wait4(child, &status, 0, &usage);
  });
  require(status == 0, line + " succeeds");
  taken.megabytes = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
  taken.output = read_file(output_path);
  return taken;
}

Taken hearsay(const std::string& arguments) { return shell("build/hearsay " + arguments); }

// The least of a few times each, taken in turns, so that both meet the same machine.
std::pair<double, double> in_turns(
    int turns, const std::function<void()>& first, const std::function<void()>& second,
    double (*timed)(const std::function<void()>&) = cpu_seconds_taken) {
  std::pair<double, double> least{INFINITY, INFINITY};
  for (int turn = 0; turn < turns; ++turn) {
    least.first = std::min(least.first, timed(first));
    least.second = std::min(least.second, timed(second));
  }
  return least;
}

void print_ratio(std::string_view name, std::pair<double, double> seconds,
                 std::string_view remark) {
  fmt::print("{:<46} {:>9.3g} s / {:>9.3g} s = {:>6.2f}  {}\n", name, seconds.first, seconds.second,
             seconds.first / seconds.second, remark);
  std::fflush(stdout);
}

void engine() {
  const Push push{.n = 1024, .rounds = 4000};
  Report report;
  std::uint64_t messages = 0;
  const auto seconds = in_turns(
      5, [&] { report = push_on_the_engine(push); }, [&] { messages = push_in_a_bare_loop(push); });
  require(report.verdict() == Verdict::holds && report.total_messages == messages,
          "the two play the same run");
  print_ratio("the engine / a bare loop", seconds, counted(messages, "message"));
}

void quint() {
  const char* program = "build/quint/node_modules/.bin/quint";
  if (is_absent(program)) return;
  constexpr int our_runs = 100'000;
  const Taken ours = hearsay(
      fmt::format("test direct --n 4 --rumors 2 --deadline 4 --adversary churn --set spread=false "
                  "--set batch=false --jobs 1 --json --runs {}",
                  our_runs));
  const Value result = parse_json(ours.output);
  const std::int64_t rounds = Field(result)["stats"]["rounds"].integer(1, never) / our_runs;

  // Its other backend is not in its package: it downloads that on first use.
  const char* chosen = std::getenv("QUINT_BACKEND");
  const std::string backend = chosen != nullptr ? chosen : "typescript";
  const auto theirs = [&](int runs) {
    return shell(fmt::format("{} run bench/direct.qnt --invariant promises --seed 1 --n-threads 1 "
                             "--backend {} --max-steps {} --max-samples {}",
                             program, shell_word(backend), rounds, runs))
        .seconds;
  };
  constexpr int their_runs = 5000;
  const double their_start = std::min(theirs(1), theirs(1));
  print_ratio("a run of Quint / of `test direct`",
              {(theirs(their_runs + 1) - their_start) / their_runs, ours.seconds / our_runs},
              fmt::format("{} rounds; the {} backend, without its start", rounds, backend));
}

void parse_alone() {
  simdjson::dom::parser parser;
  std::ifstream file(trace_path, std::ios::binary);
  std::string chunk(std::size_t{1} << 22, ' ');
  std::size_t kept = 0;
  const auto room = [&] { return std::ssize(chunk) - kept - simdjson::SIMDJSON_PADDING; };
  while (file.read(chunk.data() + kept, static_cast<std::streamsize>(room())).gcount() > 0) {
    std::string_view rest(chunk.data(), kept + file.gcount());
    for (std::size_t end = 0; (end = rest.find('\n')) < rest.size(); rest.remove_prefix(end + 1)) {
      const std::string_view line = rest.substr(0, end);
      if (parser.parse(line.data(), line.size(), /*realloc_if_needed=*/false).error() != 0)
        std::abort();
    }
    kept = std::ranges::copy(rest, chunk.begin()).out - chunk.begin();
  }
  require(kept == 0, "simdjson has parsed all of the trace");
}

void check() {
  for (const auto& [lines, arguments] :
       {std::pair{"long", "congos --n 64 --rumors 290 --deadline 64 --adversary churn"},
        {"short", "direct --n 1024 --rumors 12000 --deadline 16"}}) {
    hearsay(fmt::format("run {} --trace {}", arguments, trace_path));
    Taken checked;
    const auto seconds =
        in_turns(2, [&] { checked = hearsay(fmt::format("check {}", trace_path)); }, parse_alone);
    print_ratio(
        fmt::format("check / simdjson, on {} lines", lines), seconds,
        fmt::format("{:.2f} GB of trace, {:.0f} MB of memory",
                    static_cast<double>(fs::file_size(trace_path)) / 1e9, checked.megabytes));
  }
}

void jobs() {
  std::array<std::string, 2> outputs;
  const auto with = [&](int count) {
    outputs.at(count - 1) = hearsay(fmt::format("test congos --runs 8000 -j {}", count)).output;
  };
  const auto seconds = in_turns(3, [&] { with(1); }, [&] { with(2); }, seconds_taken);
  require(outputs[0] == outputs[1], "the threads change nothing");
  print_ratio("-j 1 / -j 2", seconds, "the same bytes");

  // What the machine itself gives for a second core.
  const Push push{.n = 1024, .rounds = 20'000};
  const auto loop = [&] { require(push_in_a_bare_loop(push) > 0, "the loop sends"); };
  const auto one_by_one = [&] {
    loop();
    loop();
  };
  const auto side_by_side = [&] {
    const std::jthread other(loop);
    loop();
  };
  print_ratio("two bare loops, in turn / at once",
              in_turns(3, one_by_one, side_by_side, seconds_taken), "");
}

void release() {
  if (is_absent(release_program)) return;
  const std::string arguments = "test congos --runs 16000 -j 1";
  // By default the reference is now held to its lemmas too, which that release lacks.
  for (const std::string require : {"", " --require delivery,integrity,confidentiality"}) {
    const auto then = [&] { shell(fmt::format("{} {}{}", release_program, arguments, require)); };
    print_ratio("`test congos` in release 0.1 / now",
                in_turns(3, then, [&] { hearsay(arguments + require); }), "16,000 runs" + require);
  }
}

void beside_the_release(std::string_view name, const std::string& arguments) {
  const Taken now = hearsay(arguments);
  const Taken then = shell(fmt::format("{} {}", release_program, arguments));
  print_ratio(fmt::format("{} in release 0.1 / now", name), {then.seconds, now.seconds},
              fmt::format("{:.0f} MB / {:.0f} MB", then.megabytes, now.megabytes));
}

// CONGOS with many rumors under way at once.
void load() {
  if (is_absent(release_program)) return;
  std::ofstream flood(trace_path);
  flood << R"({"hearsay":1,"protocol":"congos","n":256})" << '\n';
  Random random(derive_seed("load", {}));
  for (int rumor = 0; rumor < 256 * 129; ++rumor) {
    const auto other = [&](int first) { return (rumor + first + random.below(127)) % 256; };
    flood << fmt::format(R"({{"round":{},"event":"inject","node":{},"deadline":64,"to":{}}})",
                         rumor / 256, rumor % 256, to_json(Value::Array{other(1), other(128)}))
          << '\n';
  }
  flood.close();
  beside_the_release("a flood at n = 256", fmt::format("replay {}", trace_path));

  const char* log = "../shared/data/mail/CollegeMsg.txt";
  if (is_absent(log)) return;
  const std::string start = "build/pairs.txt";
  std::ofstream(start) << shell(fmt::format("head -n 6000 {}", log)).output;
  beside_the_release("6,000 mails", "run congos --workload " + start);
  fs::remove(start);
}

void scale() {
  const auto direct = [](int rumors) {
    hearsay(fmt::format("run direct --n 16 --rumors {}", rumors));
  };
  print_ratio("500,000 rumors of `direct` / 50,000",
              in_turns(2, [&] { direct(500'000); }, [&] { direct(50'000); }), "");

  const auto square = [](int n) { return fmt::format("build/pairs.{}.txt", n); };
  for (const int n : {1024, 4096}) {
    shell(fmt::format("sh -c 'build/hearsay gls build --n {} >{}'", n, square(n)));
  }
  Taken large;
  const auto seconds = in_turns(
      3, [&] { large = hearsay("gls check " + square(4096)); },
      [&] { hearsay("gls check " + square(1024)); });
  print_ratio("`gls check` at n = 4,096 / 1,024", seconds,
              fmt::format("{:.0f} MB", large.megabytes));
  for (const int n : {1024, 4096}) fs::remove(square(n));
}

void growth() {
  const auto tenfold = [](std::string_view name, const std::function<void(int)>& work) {
    print_ratio(name, in_turns(3, [&] { work(10); }, [&] { work(1); }), "");
  };
  tenfold("ten times the rounds of push gossip / once",
          [](Round times) { push_on_the_engine({.n = 1024, .rounds = 1000 * times}); });
  // A rumor at each process in each round, so that more of them take more rounds and not more room.
  const auto congos = [](int times) {
    return fmt::format("run congos --n 8 --deadline 32 --rumors {}", 1000 * times);
  };
  tenfold("ten times the rumors of CONGOS / once", [&](int times) { hearsay(congos(times)); });
  const auto path = [](int times) { return fmt::format("{}.{}", trace_path, times); };
  for (const int times : {1, 10}) hearsay(congos(times) + " --trace " + path(times));
  tenfold("ten times the trace to check / once",
          [&](int times) { hearsay("check " + path(times)); });
  for (const int times : {1, 10}) fs::remove(path(times));
}

}  // namespace
}  // namespace hearsay::bench

int main(int argc, char** argv) {
  using namespace hearsay::bench;
  const std::vector<std::string_view> chosen(argv + 1, argv + argc);
  int status = 0;
  try {
    for (const auto& [name, pair] : {std::pair{"engine", &engine},
                                     {"quint", &quint},
                                     {"check", &check},
                                     {"jobs", &jobs},
                                     {"growth", &growth},
                                     {"scale", &scale},
                                     {"release", &release},
                                     {"load", &load}}) {
      if (chosen.empty() || std::ranges::count(chosen, name) > 0) pair();
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    status = 1;
  }
  std::remove(trace_path);
  std::remove(output_path);
  return status;
}
