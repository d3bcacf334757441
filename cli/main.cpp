#include <csignal>
#include <cstdio>
#include <exception>
#include <new>

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/completion.hpp"
#include "cli/man_page.hpp"
#include "cli/partitions.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/memory_limit.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/sandbox/own_traps.hpp"

namespace hearsay::cli {
namespace {

Command program() {
  return {
      .name = "hearsay",
      .summary = "Finds the execution in which a gossip protocol loses or leaks a rumor.",
      .examples = {"hearsay test congos", "hearsay test epidemic --require confidentiality"},
      .subcommands = {test_command(), run_command(), replay_command(), check_command(),
                      merge_command(), list_command(), report_command(), explore_command(),
                      gls_command(), lifting_command(), partitions_command(), reproduce_command(),
                      node_command(), diff_command(), sweep_command(), prove_command()}};
}

// The first two are for the shells' completion scripts and for the build.
Exit run_words(const std::vector<std::string>& words) {
  if (!words.empty() && words.front() == "--complete") {
    print(completions(program(), std::span(words).subspan(1)));
  } else if (words.size() == 1 && words.front() == "--man-page") {
    print(man_page(program()));
  } else {
    return dispatch(program(), words);
  }
  return Exit::holds;
}

std::string out_of_memory() {
  const std::optional<std::uint64_t> limit = memory_limit();
  return fmt::format("out of memory{}. Try fewer processes, rumors or --jobs",
                     limit ? fmt::format(": this needs more than the {} MB at hand",
                                         with_commas(*limit / 1'000'000))
                           : "");
}

int complain(Exit exit, std::string_view cause) {
  std::fprintf(stderr, "hearsay: %s\n", printable(cause).c_str());
  return static_cast<int>(exit);
}

}  // namespace
}  // namespace hearsay::cli

int main(int argc, char** argv) {
  using hearsay::cli::complain;
  using hearsay::cli::Exit;
  // A closed pipe or a size limit then fails the write, which is reported.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  hearsay::exit_on_interrupt();
  hearsay::sandbox::allow_own_traps();
  try {
#ifndef HEARSAY_SANITIZED  // whose shadow memory is far past any limit
    hearsay::limit_memory();
#endif
    return static_cast<int>(hearsay::cli::run_words({argv + 1, argv + argc}));
  } catch (const hearsay::InputError& error) {
    // An interrupt ends a read or a write early, which is not the file's fault.
    if (hearsay::interrupted()) {
      return complain(Exit::no_verdict, std::string("interrupted: ") + error.what());
    }
    return complain(Exit::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return complain(Exit::no_verdict, hearsay::cli::out_of_memory());
  } catch (const std::exception& error) {
    return complain(Exit::no_verdict, std::string("internal error: ") + error.what());
  }
}
