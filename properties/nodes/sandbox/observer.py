"""Prints what differs between two runs on a real machine, and must not under hearsay."""

import ctypes
import mmap
import os
import random
import signal
import socket
import struct
import threading
import time

from cases import attempt, call, case, child, exit_code, libc, packed, run

RDTSC = "0f31 48c1e220 4809d0 c3"
RDTSCP_CORE = "0f01f9 89c8 c3"
# Takes the leaf and where to put eax, ebx, ecx and edx.
CPUID = "53 89f8 31c9 0fa2 8906 895e04 894e08 89560c 5b c3"


def machine_code(text, *args):
    page = mmap.mmap(-1, 4096, prot=mmap.PROT_READ | mmap.PROT_WRITE | mmap.PROT_EXEC)
    page.write(bytes.fromhex(text))
    address = ctypes.addressof(ctypes.c_char.from_buffer(page))
    return ctypes.CFUNCTYPE(ctypes.c_uint64)(address)(*args)


def cpuid(leaf):
    answer = packed("16x")
    machine_code(CPUID, leaf, answer)
    return struct.unpack("4I", answer)


@case
def randomness():
    yield os.urandom(8).hex(), open("/dev/urandom", "rb").read(8).hex(), random.random()
    yield id(object()), hash("text"), ctypes.addressof(packed("9999999x"))


@case
def clocks():
    yield time.time_ns(), time.monotonic_ns(), time.process_time(), os.times(), libc.time(0)
    yield machine_code(RDTSC), machine_code(RDTSCP_CORE), call("sched_getcpu")


@case
def ids():
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
    yield os.getpid(), os.getppid(), threading.get_native_id(), socket.gethostname()
    pid = child(os.kill, os.getpid(), signal.SIGUSR1)
    yield signal.sigwaitinfo([signal.SIGUSR1]).si_pid, os.wait4(pid, 0)
    pair = socket.socketpair()
    yield struct.unpack("3i", pair[0].getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))[0]


@case
def files():
    os.chdir(os.environ["HEARSAY_DIR"])
    os.close(os.open("file", os.O_CREAT))
    pipe = os.pipe()[0]
    yield os.getcwd(), os.stat("file"), os.stat("."), os.fstat(pipe), os.statvfs(".")
    yield os.readlink("/proc/self/cwd"), os.readlink("/proc/self"), os.readlink(
        f"/proc/self/fd/{pipe}"
    )
    yield [attempt(open, path) for path in ("/proc/uptime", "/proc/self/stat", "/sys/kernel")]


@case
def order_of_threads():
    def work(name):
        for _ in range(30):
            os.write(sink, name)

    source, sink = os.pipe()
    threads = [threading.Thread(target=work, args=[name]) for name in (b"a", b"b", b"c")]
    for step in threading.Thread.start, threading.Thread.join:
        for thread in threads:
            step(thread)
    yield os.read(source, 99)


@case
def processor():
    yield "rdrand", cpuid(1)[2] >> 30 & 1, "rdseed", cpuid(7)[1] >> 18 & 1
    yield "core", cpuid(1)[1] >> 24, cpuid(11)[3]


@case
def waits_on_both_clocks():
    def sleep(clock):
        call("clock_nanosleep", clock, 1, packed("ll", int(time.clock_gettime(clock)) + 100, 0), 0)

    def use_timer(clock):
        timer = call("timerfd_create", clock, 0)
        end = int(time.clock_gettime(clock)) + 100
        call("timerfd_settime", timer, 1, packed("4l", 0, 0, end, 0), 0)
        os.read(timer, 8)

    def measure(name, wait, clock):
        wait(clock)
        waited[name] = round(time.monotonic() - start)

    start, waited = time.monotonic(), {"wall": None, "wall timer": None}
    threading.Thread(target=measure, args=["wall", sleep, time.CLOCK_REALTIME]).start()
    threading.Thread(target=measure, args=["wall timer", use_timer, time.CLOCK_REALTIME]).start()
    measure("monotonic", sleep, time.CLOCK_MONOTONIC)
    yield waited


@case
def counter():
    start = machine_code(RDTSC)
    time.sleep(2)
    yield round((machine_code(RDTSC) - start) / 1e9)
    end = machine_code(RDTSC) + 100_000
    while machine_code(RDTSC) < end:
        pass
    yield exit_code(child(machine_code, "f4"))  # hlt, which is not ours to answer


run()
