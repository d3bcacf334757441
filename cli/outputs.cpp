#include "cli/outputs.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "harness/formats/io/input_error.hpp"

namespace hearsay::cli {
namespace {

namespace fs = std::filesystem;

// By their names in any command.
constexpr std::array input_flags{"FILE", "--workload", "--faults", "--graph", "--names"};
constexpr std::array command_flags{"--exec",           "--decode", "--monitor",
                                   "--adversary-exec", "--join",   "--members",
                                   "--write",          "--read",   "--state"};
constexpr std::array output_flags{"--trace", "--out", "--export", "--junit", "--smt2"};

fs::path resolved(const std::string& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
}

bool is_same_file(const std::string& one, const std::string& other) {
  std::error_code ignored;
  return resolved(one) == resolved(other) || fs::equivalent(one, other, ignored);
}

// Whether the command has the file's name in it, however it is quoted and from whatever folder.
bool names_file(std::string_view command, const std::string& path) {
  const auto is_bound = [&](std::size_t at) {
    return at >= command.size() ||
           std::string_view(" \t\n'\"=;&|<>()`").find(command[at]) != std::string_view::npos;
  };
  for (std::size_t start = 0; start < command.size(); ++start) {
    if (start > 0 && !is_bound(start - 1)) continue;
    // A name may have blanks in it, so it may go on to one of the next few bounds.
    for (std::size_t end = start + 1, tried = 0; end <= command.size() && tried < 8; ++end) {
      if (!is_bound(end)) continue;
      ++tried;
      std::string word(command.substr(start, end - start));
      std::erase(word, '\\');
      const std::string tail = "/" + fs::path(word).lexically_normal().string();
      if (is_same_file(word, path) || resolved(path).string().ends_with(tail)) return true;
    }
  }
  return false;
}

// A command may also use files that it does not name, such as its modules.
bool is_program_file(const std::string& path) {
  constexpr std::array extensions{".py", ".js", ".mjs", ".cjs", ".ts",  ".rb",   ".sh",
                                  ".pl", ".go", ".rs",  ".c",   ".cpp", ".java", ".jar"};
  std::string start(4, '\0');
  std::ifstream(path).read(start.data(), std::ssize(start));
  return start.starts_with("#!") || start == "\177ELF" ||
         std::ranges::count(extensions, resolved(path).extension().string()) > 0;
}

[[noreturn]] void refuse_to_write(std::string_view writer, std::string_view path,
                                  std::string_view user, std::string_view verb = "uses") {
  throw InputError(fmt::format("{} would write over {}, which {} {}", writer, path, user, verb));
}

}  // namespace

bool is_stdout(std::string_view path) { return path == "-" || path == "/dev/stdout"; }

void refuse_to_write_over_inputs(const Arguments& arguments, std::string_view writer,
                                 const std::string& path) {
  std::error_code ignored;
  if (is_stdout(path) || !fs::is_regular_file(path, ignored)) return;
  for (const char* flag : input_flags) {
    for (const std::string& input : arguments.all(flag)) {
      if (is_same_file(input == "-" ? "/dev/stdin" : input, path)) {
        refuse_to_write(writer, path, flag);
      }
    }
  }
  for (const char* flag : command_flags) {
    const std::optional<std::string> command = arguments.text(flag);
    if (command && names_file(*command, path)) refuse_to_write(writer, path, flag);
    if (command && is_program_file(path)) refuse_to_write(writer, path, flag, "may use");
  }
}

void check_outputs(const Arguments& arguments) {
  std::vector<std::pair<std::string_view, std::string>> earlier;
  for (const char* flag : output_flags) {
    const std::optional<std::string> path = arguments.text(flag);
    if (!path || *path == "/dev/null") continue;
    refuse_to_write_over_inputs(arguments, flag, *path);
    for (const auto& [other_flag, other] : earlier) {
      if (is_stdout(*path) && is_stdout(other))
        refuse_to_write(flag, "standard output", other_flag);
      if (is_same_file(*path, other)) refuse_to_write(flag, *path, other_flag);
    }
    earlier.emplace_back(flag, *path);
  }
}

ClaimedPath claim_trace_path(const std::string& stem) {
  for (unsigned number = 1;; ++number) {
    std::string path = number == 1 ? stem + ".jsonl" : fmt::format("{}-{}.jsonl", stem, number);
    std::unique_ptr<FileLock> lock = FileLock::try_for(path);
    if (lock && !is_newer_than_this_process(path)) return {std::move(path), std::move(lock)};
  }
}

}  // namespace hearsay::cli
