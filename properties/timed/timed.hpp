#pragma once

#include <string>
#include <string_view>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/formats/io/text.hpp"
#include "harness/sandbox/host.hpp"
#include "properties/support/printers.hpp"
#include "properties/support/program.hpp"

namespace hearsay::test {

MATCHER_P(ends_with_code, code, "") {
  *result_listener << "exit " << arg.exit << "\n" << arg.out << arg.err;
  return arg.exit == code;
}

class OnTheVirtualClock : public testing::Test, public Sandbox {
 protected:
  void SetUp() override {
    if (const auto& why = sandbox::why_unavailable()) GTEST_SKIP() << *why;
  }

  static std::string python_command(std::string_view file, std::string_view arguments = {}) {
    return fmt::format("{} -S {} {}", python(), shell_word(source_file(file)), arguments);
  }
  static std::string exec_python(std::string_view file, std::string_view arguments = {}) {
    return " --exec " + shell_word(python_command(file, arguments));
  }

  // How many events of c.jsonl match the pattern.
  int count_events(std::string_view pattern) const {
    return std::stoi(shell(fmt::format("grep -cE 'event.:.({})' c.jsonl", pattern)).out);
  }
  int count_faults() const { return count_events("crash|pause|drop|delay|duplicate|cut|clock"); }
};

}  // namespace hearsay::test
