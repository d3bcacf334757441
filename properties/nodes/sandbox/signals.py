"""Signals, and the calls that they interrupt. It prints the same under hearsay."""

import ctypes
import os
import select
import signal
import socket
import threading
import time
from signal import SIG_BLOCK, SIG_UNBLOCK, SIGALRM, SIGCHLD, SIGUSR1, SIGUSR2

from cases import attempt, call, case, child, exit_code, lasts, later, libc, packed, run

caught = []
for number in SIGALRM, SIGUSR1:
    signal.signal(number, lambda number, _: caught.append(signal.Signals(number).name))


def taken():
    names = sorted(set(caught))
    caught.clear()
    return names


@case
def to_itself():
    yield os.kill(os.getpid(), SIGUSR1), taken(), signal.raise_signal(SIGUSR1), taken()
    yield os.kill(os.getpid(), 0), attempt(os.kill, os.getpid(), 99)


@case
def blocked_signal_waits():
    signal.pthread_sigmask(SIG_BLOCK, [SIGUSR1])
    os.kill(os.getpid(), SIGUSR1)
    yield lasts(0.01, time.sleep, 0.01), taken(), signal.sigpending()
    signal.pthread_sigmask(SIG_UNBLOCK, [SIGUSR1])
    yield taken()


@case
def waits_for_a_named_signal():
    signal.pthread_sigmask(SIG_BLOCK, [SIGUSR2, SIGCHLD])
    yield signal.sigtimedwait([SIGUSR2], 0), lasts(0.01, signal.sigtimedwait, [SIGUSR2], 0.01)
    pid = child(os.kill, os.getpid(), SIGUSR2)
    for number in SIGUSR2, SIGCHLD:
        info = signal.sigwaitinfo([number])
        yield info.si_signo, info.si_code, info.si_pid == pid
    yield exit_code(pid)
    signal.pthread_sigmask(SIG_UNBLOCK, [SIGUSR2, SIGCHLD])


@case
def interrupts_a_wait():
    empty, _ = os.pipe()
    poller, room = select.epoll(), packed("64x")
    datagrams = socket.socket(type=socket.SOCK_DGRAM)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    yield call("read", empty, room, 1), call("recv", datagrams.fileno(), room, 1, 0)
    yield call("poll", 0, 0, -1), call("select", 0, 0, 0, 0, 0)
    yield call("epoll_wait", poller.fileno(), room, 1, -1), call(202, room, 0, 0, 0)  # futex
    signal.setitimer(signal.ITIMER_REAL, 0)
    yield taken()


@case
def read_restarts_if_asked():
    source, sink = os.pipe()
    signal.siginterrupt(SIGALRM, False)
    signal.setitimer(signal.ITIMER_REAL, 0.005, 0.005)
    writer = later(os.write, sink, b"x")
    yield call("read", source, packed("8x"), 8), writer.join(), call("poll", 0, 0, -1)
    signal.setitimer(signal.ITIMER_REAL, 0)
    yield taken()


@case
def wait_with_a_mask_of_its_own():
    poller, none = select.epoll(), packed("128x")
    signal.pthread_sigmask(SIG_BLOCK, [SIGUSR1])
    for wait in [
        ("sigsuspend", none),
        ("ppoll", 0, 0, 0, none),
        ("pselect", 0, 0, 0, 0, 0, none),
        ("epoll_pwait", poller.fileno(), packed("64x"), 1, -1, none),
    ]:
        sender = later(signal.pthread_kill, threading.get_ident(), SIGUSR1)
        yield call(*wait), sender.join(), taken()
    signal.pthread_sigmask(SIG_UNBLOCK, [SIGUSR1])


@case
def ends_a_child():
    for number in signal.SIGTERM, signal.SIGKILL:
        pid = child(time.sleep, 100)
        time.sleep(0.01)
        os.kill(pid, number)
        yield exit_code(pid), attempt(os.kill, pid, 0)
    yield exit_code(child(os.abort)), exit_code(child(lambda: os.kill(os.getpid(), signal.SIGKILL)))
    yield exit_code(child(ctypes.string_at, 8))


@case
def broken_pipe():
    def write(descriptor, size):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.write(descriptor, bytes(size))

    source, sink = os.pipe()
    os.close(source)
    yield attempt(os.write, sink, b"x"), [exit_code(child(write, sink, n)) for n in (1, 100_000)]


@case
def cancels_a_thread():
    thread, result = ctypes.c_ulong(), ctypes.c_long()
    call("pthread_create", ctypes.byref(thread), 0, libc.pause, 0)
    time.sleep(0.01)
    yield call("pthread_cancel", thread), call("pthread_join", thread, ctypes.byref(result))
    yield result.value


run()
