"""Clocks, sleeps, timers and futexes. It prints the same under hearsay."""

import ctypes
import os
import select
import signal
import struct
import threading
import time

from cases import attempt, call, case, lasts, later, libc, packed, run

MS = 1_000_000
SYS_SELECT, SYS_NANOSLEEP, SYS_GETTIMEOFDAY, SYS_TIME, SYS_FUTEX = 23, 35, 96, 201, 202
SYS_TIMER_CREATE, SYS_TIMER_SETTIME, SYS_TIMER_GETTIME = 222, 223, 224
SYS_TIMER_GETOVERRUN, SYS_TIMER_DELETE, SYS_CLOCK_GETTIME, SYS_CLOCK_NANOSLEEP = 225, 226, 228, 230
WAIT, WAKE, CMP_REQUEUE, WAIT_BITSET, PRIVATE, REALTIME = 0, 1, 4, 9, 128, 256


def timespec(ns):
    return packed("ll", *divmod(ns, 1000 * MS))


def schedule(first_ns, period_ns=0):
    return packed("llll", *divmod(period_ns, 1000 * MS), *divmod(first_ns, 1000 * MS))


@case
def clocks_agree_with_their_system_calls():
    for clock in time.CLOCK_REALTIME, time.CLOCK_MONOTONIC:
        before, value = time.clock_gettime(clock), timespec(0)
        call(SYS_CLOCK_GETTIME, clock, value)
        seconds, ns = struct.unpack("ll", value)
        yield before - 1e-6 <= seconds + ns / 1e9 <= time.clock_gettime(clock) + 1e-6
        yield 0 < time.clock_getres(clock) <= 0.01
    day = timespec(0)
    call(SYS_GETTIMEOFDAY, day, 0)
    yield abs(struct.unpack("ll", day)[0] - call(SYS_TIME, 0)) < 60, abs(
        libc.time(0) - time.time()
    ) < 60
    yield os.times().elapsed > 0, time.process_time() >= 0


@case
def sleeps():
    yield lasts(0.02, call, SYS_NANOSLEEP, timespec(20 * MS), 0), call(
        SYS_NANOSLEEP, timespec(0), 0
    )
    yield call(SYS_NANOSLEEP, packed("ll", 0, -1), 0), call(SYS_NANOSLEEP, 8, 0)
    for clock in time.CLOCK_REALTIME, time.CLOCK_MONOTONIC:
        end = time.clock_gettime_ns(clock) + 20 * MS
        yield call(SYS_CLOCK_NANOSLEEP, clock, 1, timespec(end), 0)
        yield time.clock_gettime_ns(clock) >= end
    left = packed("ll", 0, 20_000)
    yield lasts(0.02, call, SYS_SELECT, 0, 0, 0, 0, left), left.raw
    yield lasts(0.02, call, "ppoll", 0, 0, timespec(20 * MS), 0)


@case
def busy_waits_end():
    for pause in lambda: None, os.sched_yield, lambda: select.select([], [], [], 0):
        end = time.monotonic() + 0.003
        while time.monotonic() < end:
            pause()
        yield "ended"


@case
def interval_timer():
    signal.signal(signal.SIGALRM, lambda *_: None)
    yield signal.alarm(100), signal.alarm(0) > 50, signal.getitimer(signal.ITIMER_REAL)
    signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
    left = timespec(0)
    yield call(SYS_NANOSLEEP, timespec(100_000 * MS), left), 50 < struct.unpack("ll", left)[0] < 100
    yield call("pause"), signal.setitimer(signal.ITIMER_REAL, 0)[1]
    yield signal.setitimer(signal.ITIMER_VIRTUAL, 0)


@case
def posix_timer():
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
    for how in 0, 4:  # to the process, and to a thread
        event = packed("Piii44x", 7, signal.SIGUSR1, how, threading.get_native_id())
        number, left = ctypes.c_int(), schedule(0)
        yield call(SYS_TIMER_CREATE, time.CLOCK_MONOTONIC, event, ctypes.byref(number))
        call(SYS_TIMER_SETTIME, number, 0, schedule(100_000 * MS, 3000 * MS), 0)
        yield call(SYS_TIMER_GETTIME, number, left), left.raw[0], left.raw[16] > 50
        call(SYS_TIMER_SETTIME, number, 0, schedule(10 * MS), 0)
        info = signal.sigwaitinfo([signal.SIGUSR1])
        yield info.si_code, info.si_status, call(SYS_TIMER_GETOVERRUN, number)
        yield call(SYS_TIMER_DELETE, number), call(SYS_TIMER_DELETE, number)


@case
def timer_file():
    def expirations():
        return struct.unpack("Q", os.read(timer, 8))[0]

    timer = call("timerfd_create", time.CLOCK_REALTIME, 0)
    call("timerfd_settime", timer, 1, schedule(time.time_ns() + 10 * MS), 0)
    yield expirations()
    call("timerfd_settime", timer, 0, schedule(5 * MS, 5 * MS), 0)
    time.sleep(0.03)
    yield expirations() >= 5, select.select([timer], [], [])[0] == [timer]
    left = schedule(0)
    yield call("timerfd_gettime", timer, left), struct.unpack("llll", left)[:2]
    call("timerfd_settime", timer, 0, schedule(0), 0)
    os.set_blocking(timer, False)
    yield attempt(expirations), os.close(timer)


@case
def futexes():
    word, other = packed("i", 1), packed("i", 1)
    yield call(SYS_FUTEX, word, WAIT, 0, 0), call(SYS_FUTEX, word, WAKE, 1)
    yield lasts(0.01, call, SYS_FUTEX, word, WAIT | PRIVATE, 1, timespec(10 * MS))
    for ahead in -MS, 10 * MS:
        end = timespec(time.time_ns() + ahead)
        yield call(SYS_FUTEX, word, WAIT_BITSET | REALTIME, 1, end, 0, -1)

    def wake(*args):
        while call(SYS_FUTEX, word, *args) == 0:
            time.sleep(0.005)

    for args in (WAKE | PRIVATE, 1), (CMP_REQUEUE | PRIVATE, 1, 0, other, 1):
        waker = later(wake, *args)
        yield call(SYS_FUTEX, word, WAIT | PRIVATE, 1, 0)
        waker.join()


run()
