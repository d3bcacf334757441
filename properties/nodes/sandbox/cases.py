"""What the programs of this folder share. A case yields what it sees, and each is printed."""

import ctypes
import errno
import os
import struct
import threading
import time

libc = ctypes.CDLL(None, use_errno=True)
libc.syscall.restype = ctypes.c_long
CASES = {}


def case(function):
    CASES[function.__name__] = function
    return function


def attempt(function, *args, **named):
    """The result, or the name of the error."""
    try:
        return function(*args, **named)
    except OSError as error:
        return errno.errorcode.get(error.errno, type(error).__name__)


def call(name, *args):
    """A function of libc, or a system call by its number. Unlike Python's, it never retries."""
    words = [ctypes.c_long(arg) if isinstance(arg, int) else arg for arg in args]
    result = libc.syscall(name, *words) if isinstance(name, int) else getattr(libc, name)(*words)
    return errno.errorcode[ctypes.get_errno()] if result == -1 else result


def packed(layout, *values):
    """Memory that a call may change."""
    return ctypes.create_string_buffer(struct.pack(layout, *values), struct.calcsize(layout))


def later(function, *args):
    """In another thread, once the caller has had time to start waiting."""
    thread = threading.Timer(0.02, function, args)
    thread.start()
    return thread


def child(function, *args):
    """Forks a process that exits with the function's result."""
    pid = os.fork()
    if pid == 0:
        os._exit(function(*args) or 0)
    return pid


def exit_code(pid):
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def lasts(seconds, function, *args):
    """The result, and whether it took at least so long. No load can change that."""
    start = time.monotonic()
    return function(*args), time.monotonic() - start >= 0.99 * seconds


def run(*args):
    """Runs the case that $CASE names, or else all, with the line at which each thing was seen."""
    chosen = os.environ.get("CASE")
    for name in [chosen] if chosen else CASES:
        steps = CASES[name](*args)
        for seen in steps:
            place = "" if chosen else f"{name}:{steps.gi_frame.f_lineno} "
            os.write(1, f"{place}{seen}\n".encode())
