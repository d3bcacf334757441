"""Each case makes a call that hearsay refuses."""

import fcntl
import os
import signal
import socket

from cases import call, case, child, exit_code, packed, run


@case
def asks_for_the_kernels_clock():
    yield call("adjtimex", packed("256x"))


@case
def stops_itself():
    yield os.kill(os.getpid(), signal.SIGSTOP)


@case
def locks_with_priorities():
    yield call(202, packed("i", 0), 6, 0, 0)  # futex, FUTEX_LOCK_PI


@case
def waits_for_a_record_lock():
    file = open(os.environ["HEARSAY_DIR"] + "/lock", "w")
    fcntl.lockf(file, fcntl.LOCK_EX)
    yield exit_code(child(fcntl.lockf, file, fcntl.LOCK_EX))


@case
def copies_a_timer():
    yield call("timerfd_gettime", os.dup(call("timerfd_create", 0, 0)), packed("32x"))


@case
def batches_on_a_stream():
    yield call("sendmmsg", socket.socket().detach(), packed("64x"), 1, 0)


@case
def makes_an_unknown_call():
    yield call(999)


run()
