"""What a host sees of hearsay's network."""

import ctypes
import fcntl
import os
import socket as s
import struct
import time
import zlib

from cases import attempt, call, case, run
from ends import pattern

SERVER = ("n1", 7000)


def timed(function, *args):
    start = time.monotonic()
    return attempt(function, *args), round(time.monotonic() - start)


def connection():
    time.sleep(1)
    return s.create_connection(SERVER)


@case
def names():
    yield s.gethostname(), s.gethostbyname(s.gethostname()), s.gethostbyname("localhost")
    yield s.getaddrinfo("n0", 80, type=s.SOCK_STREAM, flags=s.AI_ADDRCONFIG)[0][4]
    yield s.gethostbyaddr("127.1.0.3")[0], attempt(s.gethostbyname, "n3")


@case
def interfaces():
    yield s.if_nameindex(), s.if_nametoindex("eth0"), s.if_indextoname(1)
    entry = ctypes.c_void_p()
    call("getifaddrs", ctypes.byref(entry))
    at = entry.value
    while at:
        at, name, _, address, mask = struct.unpack("PPIPP", ctypes.string_at(at, 40))
        if ctypes.string_at(address, 1)[0] == s.AF_INET:
            dotted = [s.inet_ntoa(ctypes.string_at(one + 4, 4)) for one in (address, mask)]
            yield ctypes.string_at(name).decode(), *dotted


@case
def interface_requests():
    probe = s.socket()

    def ask(request, name=b"eth0"):
        return fcntl.ioctl(probe, request, struct.pack("40s", name))[16:]

    yield [s.inet_ntoa(ask(request)[4:8]) for request in (0x8915, 0x891B, 0x8919)]
    yield [struct.unpack_from("i", ask(request))[0] for request in (0x8913, 0x8921, 0x8927)]
    yield attempt(ask, 0x8915, b"wlan0"), attempt(ask, 0x8946)
    room = ctypes.create_string_buffer(400)
    for at in 0, ctypes.addressof(room):
        yield struct.unpack("iP", fcntl.ioctl(probe, 0x8912, struct.pack("iP", 400, at)))[0]
    yield room.raw[40:44].decode(), s.inet_ntoa(room.raw[60:64])


@case
def other_families():
    yield attempt(s.socket, s.AF_INET6), attempt(s.socket, s.AF_INET, s.SOCK_RAW, s.IPPROTO_ICMP)
    listener = s.create_server(("", 7000))
    yield s.has_dualstack_ipv6(), s.create_connection(("localhost", 7000)).getpeername()
    listener.close()


@case
def other_addresses():
    for address in "127.9.9.9", "127.1.0.3":
        yield (
            attempt(s.socket().connect, (address, 7000)),
            attempt(s.socket(type=s.SOCK_DGRAM).sendto, b"x", (address, 7000)),
            attempt(s.socket().bind, (address, 7000)),
        )
    yield attempt(s.socket().bind, ("127.1.0.2", 7000))


@case
def send_to_port():
    port = int(os.environ["PORT"])
    for address in "127.0.0.1", "127.1.0.1":
        datagram = s.socket(type=s.SOCK_DGRAM)
        yield datagram.sendto(b"x", (address, port)), attempt(s.socket().connect, (address, port))


@case
def send_to_unix_socket():
    path = os.environ["SOCKET"]
    datagram = s.socket(s.AF_UNIX, s.SOCK_DGRAM)
    yield attempt(datagram.sendto, b"x", path), attempt(datagram.connect, path)
    yield attempt(datagram.connect, os.path.relpath(path))
    yield attempt(datagram.connect, "/run/hearsay/../.." + path)
    yield attempt(datagram.bind, path + "2")


@case
def connect_in_vain():
    yield timed(s.socket().connect, SERVER)
    for level, name, value in [
        (s.IPPROTO_TCP, s.TCP_USER_TIMEOUT, 5000),
        (s.SOL_SOCKET, s.SO_SNDTIMEO, struct.pack("ll", 3, 0)),
    ]:
        a = s.socket()
        a.setsockopt(level, name, value)
        yield timed(a.connect, SERVER)
    a.setblocking(False)
    yield attempt(a.connect, SERVER), attempt(a.send, b"x"), attempt(a.getpeername)


@case
def echo():
    listener = s.create_server(("", SERVER[1]))
    while True:
        peer = listener.accept()[0]
        data = b"".join(iter(lambda: peer.recv(1 << 16), b""))
        peer.sendall(data)
        peer.close()
        yield len(data)


@case
def long_echo():
    a, data = connection(), pattern(700_000)
    for start in range(0, len(data), 7000):
        a.sendall(data[start : start + 7000])
        time.sleep(0.001)
    a.shutdown(s.SHUT_WR)
    yield zlib.crc32(b"".join(iter(lambda: a.recv(1 << 16), b""))) == zlib.crc32(data)


@case
def write_after_ten_seconds():
    a = connection()
    time.sleep(10)
    yield a.send(b"x"), timed(a.recv, 9)


@case
def keep_alive():
    a = connection()
    a.setsockopt(s.SOL_SOCKET, s.SO_KEEPALIVE, 1)
    for name, value in (s.TCP_KEEPIDLE, 10), (s.TCP_KEEPINTVL, 2), (s.TCP_KEEPCNT, 3):
        a.setsockopt(s.IPPROTO_TCP, name, value)
    yield timed(a.recv, 9)


@case
def listen_again():
    for _ in range(2):
        with s.create_server(("", 7000)):
            time.sleep(2)
    yield "listens"


run()
