"""Sockets within one process, with no time between calls. It prints the same under hearsay."""

import array
import os
import socket as s
import struct

from cases import attempt, call, case, later, packed, run

OWN = ("127.0.0.1", 0)


@case
def closing_takes_effect_at_once():
    with s.create_server(OWN) as listener:
        address = listener.getsockname()
    yield attempt(s.socket().connect, address)
    a, b = s.socket(type=s.SOCK_DGRAM), s.socket(type=s.SOCK_DGRAM)
    b.bind(OWN)
    a.connect(b.getsockname())
    a.settimeout(20)
    b.close()
    yield a.send(b"x"), attempt(a.recv, 9)


@case
def any_address_means_this_host():
    listener = s.socket()
    listener.listen()
    a = s.create_connection(listener.getsockname())
    yield listener.getsockname()[0], a.getpeername()[0], listener.accept()[1][0]


@case
def datagram_socket_disconnects():
    a, b = s.socket(type=s.SOCK_DGRAM), s.socket(type=s.SOCK_DGRAM)
    b.bind(OWN)
    a.bind(("", 0))
    a.connect(b.getsockname())
    yield a.getsockname()[0], call("connect", a.fileno(), bytes(16), 16)
    yield a.getsockname()[0], attempt(a.getpeername), attempt(a.send, b"x")


@case
def copies_are_one_socket():
    listener = s.create_server(OWN)
    a = s.create_connection(listener.getsockname())
    b, copy = listener.accept()[0], a.dup()
    a.close()
    yield copy.send(b"copy"), b.recv(9), copy.getpeername() == listener.getsockname()
    copy.close()
    yield b.recv(9)


@case
def bad_arguments():
    a = s.socket(type=s.SOCK_DGRAM)
    pipe = os.pipe()[0]
    six = struct.pack("H26x", s.AF_INET6)
    yield call("bind", a.fileno(), bytes(4), 4), call("bind", a.fileno(), six, 28)
    yield call("bind", a.fileno(), 8, 16), call("listen", 999, 1), call("send", pipe, b"x", 1, 0)
    yield call("bind", pipe, bytes(16), 16), call("accept", pipe, 0, 0), call("listen", pipe, 1)
    yield attempt(s.socket, s.AF_INET, s.SOCK_STREAM, s.IPPROTO_UDP)
    name, size = packed("16x"), packed("i", 2)
    yield call("getsockname", a.fileno(), name, size), name.raw, size.raw


@case
def unix_sockets_in_the_own_folder():
    folder = os.environ["HEARSAY_DIR"]
    os.chdir(folder)
    for path in folder + "/absolute", "relative":
        listener, a = s.socket(s.AF_UNIX), s.socket(s.AF_UNIX)
        yield attempt(a.connect, path), listener.bind(path), listener.listen()
        later(a.connect, path)
        b = listener.accept()[0]
        yield listener.getsockname() == path, b.getsockname() == path, b.getpeername()
        yield b.send(b"unix"), a.recv(9), a.getpeername() == path, a.shutdown(s.SHUT_WR), b.recv(9)
        a.setsockopt(s.SOL_SOCKET, s.SO_SNDBUF, 20_000)
        yield a.getsockopt(s.SOL_SOCKET, s.SO_SNDBUF)


@case
def descriptor_passes_through_a_pair():
    a, b = s.socketpair()
    sent = s.socket(type=s.SOCK_DGRAM)
    sent.bind(OWN)
    a.sendmsg([b"x"], [(s.SOL_SOCKET, s.SCM_RIGHTS, array.array("i", [sent.fileno()]))])
    received = s.socket(fileno=s.recv_fds(b, 9, 1)[1][0])
    yield received.getsockname() == sent.getsockname(), received.type


run()
