#include "harness/sandbox/linux/launch.hpp"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <map>
#include <vector>

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <seccomp.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "harness/programs/keeper.hpp"
#include "harness/sandbox/linux/descriptor.hpp"
#include "harness/sandbox/linux/tracee.hpp"

namespace hearsay::sandbox {
namespace {

// These never wait, and give the same result in every run. Any call not listed here stops.
constexpr std::array harmless_calls{
    SYS_mmap,         SYS_mprotect,      SYS_munmap,       SYS_brk,        SYS_mremap,
    SYS_madvise,      SYS_msync,         SYS_mincore,      SYS_mlock,      SYS_munlock,
    SYS_membarrier,   SYS_memfd_create,  SYS_rt_sigaction, SYS_dup,        SYS_rt_sigprocmask,
    SYS_rt_sigreturn, SYS_rt_sigpending, SYS_sigaltstack,  SYS_dup2,       SYS_set_robust_list,
    SYS_arch_prctl,   SYS_dup3,          SYS_close_range,  SYS_pipe,       SYS_pipe2,
    SYS_socketpair,   SYS_eventfd,       SYS_eventfd2,     SYS_epoll_ctl,  SYS_epoll_create,
    SYS_lseek,        SYS_epoll_create1, SYS_pread64,      SYS_pwrite64,   SYS_preadv,
    SYS_pwritev,      SYS_getdents64,    SYS_ftruncate,    SYS_fallocate,  SYS_fadvise64,
    SYS_fchdir,       SYS_fchmod,        SYS_fchown,       SYS_umask,      SYS_getuid,
    SYS_geteuid,      SYS_getgid,        SYS_getegid,      SYS_getresuid,  SYS_getresgid,
    SYS_getgroups,    SYS_getrlimit,     SYS_setrlimit,    SYS_getpriority};

// Programs expect these to be missing, and then take a way that can be repeated.
constexpr std::array missing_calls{
    SYS_clone3,        SYS_rseq,          SYS_io_uring_setup,  SYS_io_setup,      SYS_statx,
    SYS_openat2,       SYS_pidfd_open,    SYS_copy_file_range, SYS_epoll_pwait2,  SYS_inotify_init,
    SYS_get_mempolicy, SYS_set_mempolicy, SYS_mbind,           SYS_inotify_init1, SYS_pkey_alloc,
    SYS_userfaultfd,   SYS_capget,        SYS_perf_event_open};
constexpr std::array attribute_calls{SYS_getxattr,   SYS_lgetxattr,  SYS_fgetxattr, SYS_listxattr,
                                     SYS_llistxattr, SYS_flistxattr, SYS_fsetxattr, SYS_setxattr};

// These would only change how fast the real machine runs the program.
constexpr std::array needless_calls{
    SYS_fsync,       SYS_fdatasync,          SYS_sync_file_range,
    SYS_setpriority, SYS_sched_setaffinity,  SYS_mlockall,
    SYS_setpgid,     SYS_sched_setscheduler, SYS_sched_getscheduler};

std::vector<sock_filter> build_filter() {
  const std::unique_ptr<void, decltype(&seccomp_release)> rules(seccomp_init(SCMP_ACT_TRACE(0)),
                                                                seccomp_release);
  const Descriptor file(memfd_create("filter", MFD_CLOEXEC));
  if (!rules || !file) throw Unrepeatable("cannot be given a seccomp filter");
  const auto add = [&](std::uint32_t action, int call) {
    seccomp_rule_add_array(rules.get(), action, call, 0, nullptr);
  };
  const auto allow_if = [&](int call, unsigned place, std::initializer_list<Word> values) {
    for (const Word value : values) {
      const scmp_arg_cmp test{place, SCMP_CMP_MASKED_EQ, UINT32_MAX, value};
      seccomp_rule_add_array(rules.get(), SCMP_ACT_ALLOW, call, 1, &test);
    }
  };
  for (const int call : harmless_calls) add(SCMP_ACT_ALLOW, call);
  for (const int call : missing_calls) add(SCMP_ACT_ERRNO(ENOSYS), call);
  for (const int call : attribute_calls) add(SCMP_ACT_ERRNO(ENOTSUP), call);
  for (const int call : needless_calls) add(SCMP_ACT_ERRNO(0), call);
  for (const int call : {SYS_sendfile, SYS_splice}) add(SCMP_ACT_ERRNO(EINVAL), call);
  for (const int call : {SYS_epoll_wait, SYS_epoll_pwait}) allow_if(call, 3, {0});
  allow_if(SYS_prlimit64, 0, {0});
  allow_if(SYS_fcntl, 1,
           {F_DUPFD, F_DUPFD_CLOEXEC, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_SETLK,
            F_OFD_GETLK, F_OFD_SETLK, F_GETPIPE_SZ, F_SETPIPE_SZ, F_ADD_SEALS, F_GET_SEALS});
  allow_if(SYS_ioctl, 1, {FIOCLEX, FIONCLEX, FIONBIO, TCGETS, TIOCGWINSZ, TIOCGPGRP});
  allow_if(SYS_prctl, 0, {PR_SET_NAME, PR_GET_NAME, PR_SET_PDEATHSIG, PR_SET_NO_NEW_PRIVS});
  seccomp_attr_set(rules.get(), SCMP_FLTATR_CTL_OPTIMIZE, 2);
  seccomp_export_bpf(rules.get(), file.get());

  std::vector<sock_filter> program(BPF_MAXINSNS);
  const ssize_t size = pread(file.get(), program.data(), program.size() * sizeof(sock_filter), 0);
  program.resize(std::max<ssize_t>(size, 0) / sizeof(sock_filter));
  return program;
}

std::vector<std::string> environment_for(const Command& command) {
  std::map<std::string, std::string> by_name;
  const auto set = [&](const std::string& variable) {
    by_name[variable.substr(0, variable.find('='))] = variable;
  };
  set("PYTHONHASHSEED=0");
  for (char** variable = environ; *variable != nullptr; ++variable) set(*variable);
  // These tell only how hearsay was started, and would move what a program puts on its heap.
  for (const char* name : {"_", "OLDPWD", "SHLVL"}) by_name.erase(name);
  // A cache that one run writes would make the next run differ.
  set("PYTHONDONTWRITEBYTECODE=1");
  set("TZ=UTC0");
  // Runtimes load other files in another locale, which changes the order of their threads.
  std::erase_if(by_name, [](const auto& entry) {
    return entry.first.starts_with("LC_") || entry.first == "LANGUAGE";
  });
  set("LANG=C.UTF-8");
  set(fmt::format("HEARSAY_DIR={}", own_folder));
  for (const std::string& variable : command.variables) set(variable);
  std::vector<std::string> variables;
  variables.reserve(by_name.size());
  for (auto& [name, variable] : by_name) variables.push_back(std::move(variable));
  return variables;
}

// A shell that waits for its one command would keep a snapshot from being taken.
std::string without_waiting_shell(const std::string& text) {
  const std::string_view first = std::string_view(text).substr(0, text.find(' '));
  const bool is_one_program = text.find_first_of(";&|()<>`#\n") == std::string::npos &&
                              !first.empty() && first.find('=') == std::string_view::npos;
  constexpr std::array built_in{"exec", "exit", "cd", ".", ":", "!", "command", "eval", "read"};
  return is_one_program && std::ranges::count(built_in, first) == 0 ? "exec " + text : text;
}

void cap(int resource, rlim_t most) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = limit.rlim_max = std::min(limit.rlim_max, most);
  setrlimit(resource, &limit);
}

// The steps that a machine may forbid. The child's exit code is the place of the one that failed.
constexpr std::array start_steps{"", "turning off address randomisation", "ptrace", "seccomp"};

// Async-signal-safe, since other threads may have held any lock at the fork.
[[noreturn]] void become_traced(const char* const* words, const char* const* variables,
                                const std::array<int, 3>& streams, const sock_fprog& filter,
                                pid_t group) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  setpgid(0, group);
  for (int place = 0; place < 3; ++place) dup2(streams.at(place), place);
  close_range(3, ~0U, 0);
  for (int signal = 1; signal < NSIG; ++signal) std::signal(signal, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  umask(022);
  cap(RLIMIT_CORE, 0);
  cap(RLIMIT_NOFILE, 1 << 14);
  cap(RLIMIT_STACK, 8 << 20);
  if (personality(ADDR_NO_RANDOMIZE) < 0) _exit(1);
  if (ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) != 0) _exit(2);
  kill(getpid(), SIGSTOP);
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  prctl(PR_SET_TSC, PR_TSC_SIGSEGV);
  if (syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW, &filter) != 0) {
    _exit(3);
  }
  syscall(SYS_execve, "/bin/sh", words, variables);
  _exit(126);
}

void await_first_stop(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, __WALL) < 0 && errno == EINTR) {
  }
  if (WIFSTOPPED(status)) return;
  throw Unrepeatable(fmt::format("cannot be started, since this machine forbids {}",
                                 start_steps.at(WIFEXITED(status) ? WEXITSTATUS(status) : 2)));
}

}  // namespace

pid_t launch(const Command& command, const std::array<int, 3>& streams, pid_t group) {
  static std::vector<sock_filter> program = build_filter();
  const sock_fprog filter{static_cast<unsigned short>(program.size()), program.data()};
  const std::vector<std::string> variables = environment_for(command);
  std::vector<const char*> pointers;
  pointers.reserve(variables.size() + 1);
  for (const std::string& variable : variables) pointers.push_back(variable.c_str());
  pointers.push_back(nullptr);
  const std::string text = without_waiting_shell(command.text);
  const std::array<const char*, 4> words{"sh", "-c", text.c_str(), nullptr};

  const pid_t child = fork();
  if (child < 0) throw Unrepeatable(fmt::format("cannot be given a process ({})", strerror(errno)));
  if (child == 0) become_traced(words.data(), pointers.data(), streams, filter, group);
  await_first_stop(child);
  const Tracee tracee(child);
  tracee.request(PTRACE_SETOPTIONS, PTRACE_O_EXITKILL | PTRACE_O_TRACESECCOMP |
                                        PTRACE_O_TRACESYSGOOD | PTRACE_O_TRACECLONE |
                                        PTRACE_O_TRACEFORK | PTRACE_O_TRACEVFORK |
                                        PTRACE_O_TRACEEXEC);
  tracee.request(PTRACE_CONT);
  await_first_stop(child);
  return child;
}

std::string name_of_call(long number) {
  const std::unique_ptr<char, decltype(&std::free)> name(
      seccomp_syscall_resolve_num_arch(SCMP_ARCH_NATIVE, static_cast<int>(number)), std::free);
  return name ? name.get() : fmt::format("number {}", number);
}

}  // namespace hearsay::sandbox
