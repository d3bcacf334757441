"""Processes, threads and pipes. It prints the same under hearsay."""

import os
import resource
import subprocess
import sys
import threading
import time
import zlib

from cases import attempt, call, case, child, exit_code, later, run


@case
def ids():
    own = os.getpid()
    yield threading.get_native_id() == own, exit_code(child(lambda: os.getppid() == own))
    seen = []
    later(lambda: seen.extend([os.getpid() == own, threading.get_native_id() == own])).join()
    yield seen, exit_code(child(lambda: os.setsid() or os.getsid(0) == os.getpgrp() == os.getpid()))


@case
def waits_for_children():
    yield attempt(os.wait)
    source, sink = os.pipe()
    slow, quick = child(lambda: len(os.read(source, 9))), child(lambda: 7)
    yield os.waitpid(slow, os.WNOHANG), os.waitid(os.P_PID, slow, os.WEXITED | os.WNOHANG)
    for options in os.WNOWAIT, 0:
        info = os.waitid(os.P_ALL, 0, os.WEXITED | options)
        yield info.si_pid == quick, info.si_status, info.si_code
    os.write(sink, b"abc")
    pid, status, _ = os.wait4(-1, 0)
    yield pid == slow, status, attempt(os.waitpid, slow, 0)


@case
def starts_programs():
    script = "tr a-z A-Z | sort -r; echo $WORD >&2; exit 3"
    named = {"input": b"a\nb\n", "capture_output": True, "env": {"WORD": "word"}}
    done = subprocess.run(["/bin/sh", "-c", script], **named)
    yield done.returncode, done.stdout, done.stderr, attempt(subprocess.run, ["/no/such/program"])
    yield exit_code(os.posix_spawn("/bin/true", ["true"], {})), os.system("exit 2")


@case
def thread_replaces_its_process():
    def replace():
        later(os.execv, "/bin/sh", ["sh", "-c", "exit 5"])
        time.sleep(100)

    yield exit_code(child(replace))


@case
def process_outlives_its_first_thread():
    def leave(last_step, *args):
        later(last_step, *args)
        call(60, 0)  # exit, of this thread alone

    yield exit_code(child(leave, os._exit, 6)), exit_code(child(call, 60, 4))


@case
def orphan_goes_on():
    source, sink = os.pipe()
    yield exit_code(child(lambda: child(lambda: time.sleep(0.02) or os.write(sink, b"late")) * 0))
    os.close(sink)
    yield os.read(source, 9), os.read(source, 9)


@case
def pipe_holds_its_writer_back():
    source, sink = os.pipe()
    data = bytes(range(256)) * 1000
    pid = child(lambda: os.writev(sink, [data, data]) == 2 * len(data))
    os.close(sink)
    yield zlib.crc32(b"".join(iter(lambda: os.read(source, 50_000), b""))), exit_code(pid)


@case
def event_file():
    event = os.eventfd(0)
    later(os.eventfd_write, event, 3)
    yield os.eventfd_read(event)


@case
def describes_its_machine():
    yield os.uname().sysname, len(os.sched_getaffinity(0)) > 0, call("sched_getcpu") >= 0
    yield os.sched_getparam(0), os.sysconf("SC_PHYS_PAGES") > 0, len(os.getrandom(300))
    yield resource.getrusage(resource.RUSAGE_SELF).ru_utime >= 0, call("prctl", 9999)
    yield os.path.samefile("/proc/self/exe", sys.executable), len(
        open("/dev/urandom", "rb").read(9)
    )


run()
