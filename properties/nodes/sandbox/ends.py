"""Sockets that one program works, whether they are on its own host or on another.

As a program, this is the other host's part. It serves only under hearsay.
"""

import ast
import ctypes
import fcntl
import select
import socket
import struct
import time
import zlib

from cases import attempt, call, later, packed

CONTROL_PORT = 7000
EVENTS = ["IN", "OUT", "ERR", "HUP", "RDHUP"]


def names_of(events):
    return [name for name in EVENTS if events & getattr(select, "POLL" + name)]


def pattern(size):
    return (bytes(range(251)) * (size // 251 + 1))[:size]


class Probe(socket.socket):
    """A socket, with the calls that Python lacks."""

    def ready(self, awaited=0):
        poller = select.poll()
        if awaited:
            poller.register(self, awaited)
            poller.poll(20_000)
        poller.register(self, select.POLLIN | select.POLLOUT | select.POLLRDHUP)
        return names_of(sum(events for _, events in poller.poll(0)))

    def error(self):
        return self.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)

    def count(self, request):
        return struct.unpack("i", fcntl.ioctl(self, request, bytes(4)))[0]

    def send_pattern(self, size):
        return self.send(pattern(size))

    def receive_whole(self, size):
        data = self.recv(size, socket.MSG_WAITALL)
        return len(data), zlib.crc32(data)

    def receive_to_end(self):
        data = b"".join(iter(lambda: self.recv(1 << 16), b""))
        return len(data), zlib.crc32(data)

    def soon(self, name, *args):
        later(getattr(self, name), *args)

    def batch(self, name, pieces, *flags):
        """sendmmsg or recvmmsg, with a message for each piece."""
        buffers = [ctypes.create_string_buffer(piece, len(piece)) for piece in pieces]
        spans = [packed("PN", ctypes.addressof(buffer), len(buffer)) for buffer in buffers]
        fields = [n for span in spans for n in (0, 0, ctypes.addressof(span), 1, 0, 0, 0, 0)]
        headers = packed("=" + "QI4xQQQQi4xI4x" * len(pieces), *fields)
        done = call(name, self.fileno(), headers, len(pieces), *flags)
        if isinstance(done, str):
            return done
        sizes = [struct.unpack_from("I", headers, 64 * i + 56)[0] for i in range(done)]
        return [buffer.raw[:size] for buffer, size in zip(buffers, sizes)]


class OwnHost:
    def __init__(self, address):
        self.address = address
        self.sockets = []

    def keep(self, probe):
        self.sockets.append(probe)
        return len(self.sockets) - 1

    def do(self, number, name, args):
        if name == "open":
            return self.keep(Probe(socket.AF_INET, *args))
        result = attempt(getattr(self.sockets[number], name), *args)
        if name == "accept" and not isinstance(result, str):
            return self.keep(Probe(fileno=result[0].detach())), result[1]
        return result


class OtherHost:
    def __init__(self, address):
        self.address = address
        time.sleep(1)
        self.control = socket.create_connection((address, CONTROL_PORT)).makefile("rw")

    def do(self, number, name, args):
        plain = [int(arg) if isinstance(arg, int) else arg for arg in args]
        print(repr((number, name, plain)), file=self.control, flush=True)
        return ast.literal_eval(self.control.readline())


class End:
    """A Probe on either host. A call returns its error's name, and leaves time for packets."""

    def __init__(self, host, kind=None, number=None):
        self.host = host
        self.number = host.do(None, "open", [kind]) if number is None else number

    def __getattr__(self, name):
        def method(*args):
            result = self.host.do(self.number, name, args)
            time.sleep(0.002)
            return result

        return method

    def accepted(self):
        return End(self.host, number=self.accept()[0])


if __name__ == "__main__":
    own = OwnHost(None)
    control = socket.create_server(("", CONTROL_PORT)).accept()[0]
    for line in control.makefile():
        control.sendall(repr(own.do(*ast.literal_eval(line))).encode() + b"\n")
