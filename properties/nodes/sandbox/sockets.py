"""UDP and TCP between two ends. It prints the same on real loopback and under hearsay.

Usage: sockets.py NEAR FAR [apart], with two addresses. With `apart`, FAR runs ends.py.
"""

import os
import select
import socket as s
import struct
import sys
import termios
from select import POLLERR, POLLHUP, POLLIN, POLLOUT

from cases import attempt, case, lasts, run
from ends import End, OtherHost, OwnHost, names_of

BRIEFLY = struct.pack("ll", 0, 30_000)
IP_PKTINFO = 8


def bound(host, kind):
    end = End(host, kind)
    end.bind((host.address, 0))
    return end


def listening(host):
    end = bound(host, s.SOCK_STREAM)
    end.listen()
    return end


def datagram_pair(near, far):
    a, b = bound(near, s.SOCK_DGRAM), bound(far, s.SOCK_DGRAM)
    a.connect(b.getsockname())
    b.connect(a.getsockname())
    return a, b


def stream_pair(near, far):
    a, listener = End(near, s.SOCK_STREAM), listening(far)
    a.connect(listener.getsockname())
    b = listener.accepted()
    listener.close()
    return a, b


def but_error(events):
    """Under hearsay a reset stream hangs up without POLLERR."""
    return [name for name in events if name != "ERR"]


@case
def datagrams_keep_their_bounds(near, far):
    a, b = End(near, s.SOCK_DGRAM), bound(far, s.SOCK_DGRAM)
    yield a.getsockname(), a.getpeername(), a.send(b"x"), b.ready()
    yield b.recv(9, s.MSG_DONTWAIT), b.count(termios.FIONREAD)
    for data in b"first", b"", b"third", b"fourth":
        yield a.sendto(data, b.getsockname())
    yield a.getsockname()[0], b.ready(POLLIN), b.count(termios.FIONREAD), a.count(termios.TIOCOUTQ)
    yield b.recv(3, s.MSG_PEEK), b.recv(3), b.recv(9)
    data, sender = b.recvfrom(9)
    yield data, sender[1] == a.getsockname()[1]
    yield b.recvmsg(4)[:3], b.ready(), b.recv(9, s.MSG_ERRQUEUE)
    yield b.sendto(b"answer", sender), a.recv(9)


@case
def datagrams_in_pieces_and_batches(near, far):
    a, b = datagram_pair(near, far)
    yield b.sendmsg([b"ab", b"", b"cde"]), a.recvmsg(9)[:3]
    b.send(b"too long")
    yield a.recv_into(bytearray(2), 2, s.MSG_TRUNC)
    yield os.writev(a.fileno(), [b"wri", b"tev"]), b.recv(9), b.send(b"read"), os.read(
        a.fileno(), 9
    )
    yield a.batch("sendmmsg", [b"one", b"two", b"three"], 0)
    yield b.batch("recvmmsg", [bytes(4)] * 2, 0, 0)
    yield b.batch("recvmmsg", [bytes(4)] * 2, s.MSG_DONTWAIT, 0)
    yield b.batch("recvmmsg", [bytes(4)] * 2, s.MSG_DONTWAIT, 0)
    yield a.batch("sendmmsg", [b"fits", bytes(70_000)], 0), a.batch("sendmmsg", [bytes(70_000)], 0)


@case
def datagram_tells_where_it_arrived(near, far):
    a, b = End(near, s.SOCK_DGRAM), End(far, s.SOCK_DGRAM)
    b.bind(("0.0.0.0", 0))
    b.setsockopt(s.IPPROTO_IP, IP_PKTINFO, 1)
    for room in 64, 0:
        a.sendto(b"x", (far.address, b.getsockname()[1]))
        _, notes, flags, _ = b.recvmsg(9, room)
        yield [(level, kind, s.inet_ntoa(info[8:])) for level, kind, info in notes], flags


@case
def longest_datagram(near, far):
    a, b = datagram_pair(near, far)
    yield a.send_pattern(65_508), a.send_pattern(65_507), b.receive_whole(70_000)
    yield End(near, s.SOCK_DGRAM).sendto(b"x", (far.address, 0))


@case
def connected_datagram_socket(near, far):
    a, b = datagram_pair(near, far)
    yield a.getpeername() == b.getsockname()
    yield bound(near, s.SOCK_DGRAM).sendto(b"stranger", b.getsockname()), a.send(b"peer"), b.recv(9)
    b.close()
    yield a.send(b"x"), a.recv(9), a.recv(9, s.MSG_DONTWAIT)
    yield a.send(b"x"), a.ready(POLLIN) != ["OUT"], a.send(b"x"), a.ready()
    yield a.send(b"x"), a.ready(POLLIN) != ["OUT"], a.error(), a.error()
    unconnected = End(near, s.SOCK_DGRAM)
    yield unconnected.sendto(b"x", a.getpeername()), unconnected.recv(9, s.MSG_DONTWAIT)


@case
def shutdown_wakes_a_reader_of_datagrams(near, far):
    a, _ = datagram_pair(near, far)
    yield a.shutdown(s.SHUT_WR), a.send(b"x")
    b = bound(far, s.SOCK_DGRAM)
    b.setsockopt(s.SOL_SOCKET, s.SO_RCVTIMEO, struct.pack("ll", 20, 0))
    yield b.shutdown(s.SHUT_RD), b.recv(9), b.recv(9, s.MSG_DONTWAIT)


@case
def address_in_use(_, far):
    for kind in s.SOCK_DGRAM, s.SOCK_STREAM:
        first = bound(far, kind)
        address = first.getsockname()
        yield first.bind(address), End(far, kind).bind(address)
        yield End(far, kind).bind(("0.0.0.0", address[1]))
        yield first.close(), End(far, kind).bind(address)
        for option in s.SO_REUSEADDR, s.SO_REUSEPORT:
            first, second, third = ends = [End(far, kind) for _ in range(3)]
            for end in ends:
                end.setsockopt(s.SOL_SOCKET, option, 1)
            first.bind((far.address, 0))
            yield second.bind(first.getsockname()), first.listen(), second.listen()
            yield third.bind(first.getsockname())


@case
def stream_before_it_connects(near, far):
    a, listener = End(near, s.SOCK_STREAM), listening(far)
    yield a.recv(9), a.send(b"x"), a.getpeername(), a.accept()
    yield listener.recv(9), listener.connect(listener.getsockname()), listener.ready()
    yield End(near, s.SOCK_DGRAM).accept(), End(near, s.SOCK_STREAM).shutdown(s.SHUT_RDWR)
    listener.setblocking(False)
    yield listener.accept()
    yield a.connect(listener.getsockname()), a.connect(listener.getsockname()), a.listen()
    yield a.send(b"early"), listener.ready(POLLIN)
    number, peer = listener.accept()
    b = End(far, number=number)
    yield peer == a.getsockname() == b.getpeername(), b.getsockname() == a.getpeername()
    yield b.recv(9), listener.ready()


@case
def connect_without_blocking(near, far):
    a, listener = End(near, s.SOCK_STREAM), listening(far)
    a.setblocking(False)
    yield a.connect(listener.getsockname()), a.ready(POLLOUT), a.error()
    yield a.connect(listener.getsockname()), a.connect(listener.getsockname()), a.recv(9)
    yield a.send(b"hello"), listener.accepted().recv(9)


@case
def refused_connection(near, far):
    deaf = bound(far, s.SOCK_STREAM)
    a, b = End(near, s.SOCK_STREAM), End(near, s.SOCK_STREAM)
    a.setsockopt(s.IPPROTO_TCP, s.TCP_NODELAY, 1)
    b.setblocking(False)
    yield a.connect(deaf.getsockname()), a.connect(deaf.getsockname())
    yield b.connect(deaf.getsockname()), b.ready(POLLOUT), b.getpeername(), b.error(), b.error()
    yield b.connect(deaf.getsockname())
    deaf.listen()
    yield a.connect(deaf.getsockname()), a.send(b"at last"), deaf.accepted().recv(9)
    yield a.getsockopt(s.IPPROTO_TCP, s.TCP_NODELAY), os.get_inheritable(a.fileno())
    yield b.connect(deaf.getsockname()), b.ready(POLLOUT), b.error(), b.recv(9)


@case
def listener_that_goes(near, far):
    a, listener = End(near, s.SOCK_STREAM), listening(far)
    yield a.connect(listener.getsockname()), listener.close(), a.recv(9)
    for how in s.SHUT_RD, s.SHUT_RDWR:
        listener = listening(far)
        address = listener.getsockname()
        listener.soon("shutdown", how)
        yield listener.accept(), End(near, s.SOCK_STREAM).connect(address)


@case
def stream_has_no_bounds(near, far):
    a, b = stream_pair(near, far)
    yield a.ready(), a.send(b"abc"), a.sendmsg([b"de", b"f"]), a.sendto(b"g", a.getpeername())
    yield a.sendmsg([b"h"], [], 0, a.getpeername()), a.send(b"", s.MSG_NOSIGNAL)
    yield b.recv(8, s.MSG_PEEK | s.MSG_WAITALL), b.count(termios.FIONREAD), b.ready()
    yield b.recv(2), b.recvfrom(2), b.recvmsg(9), b.recv(9, s.MSG_DONTWAIT)
    a.send(b"half")
    a.soon("send", b" and half")
    yield b.recv(13, s.MSG_WAITALL)
    a.send(b"short")
    a.soon("close")
    yield b.recvmsg(13, 64, s.MSG_WAITALL)


@case
def stream_longer_than_any_buffer(near, far):
    a, b = stream_pair(near, far)
    a.soon("send_pattern", 3_000_000)
    yield b.receive_whole(3_000_000)


@case
def full_stream_holds_its_writer_back(near, far):
    a, b = stream_pair(near, far)
    a.setsockopt(s.SOL_SOCKET, s.SO_SNDTIMEO, BRIEFLY)
    while a.send_pattern(1 << 20) != "EAGAIN":
        pass
    yield a.ready(), b.ready()
    b.soon("receive_to_end")
    yield a.ready(POLLOUT), a.close()


@case
def half_closed_stream(near, far):
    a, b = stream_pair(near, far)
    yield a.send(b"question"), a.shutdown(s.SHUT_WR), a.send(b"x"), a.ready()
    yield b.ready(select.POLLRDHUP), b.recv(9), b.recv(9), b.send(b"answer"), b.shutdown(s.SHUT_WR)
    yield a.ready(POLLHUP), a.recv(9), a.recv(9), a.error(), b.ready(POLLHUP), b.recv(9)
    a, b = stream_pair(near, far)
    yield a.shutdown(s.SHUT_RD), a.recv(9), a.send(b"still"), b.recv(9), a.shutdown(7)


@case
def write_to_a_closed_stream(near, far):
    a, b = stream_pair(near, far)
    yield b.send(b"bye"), b.close(), a.ready(select.POLLRDHUP), a.recv(9), a.recv(9)
    yield a.send(b"x"), but_error(a.ready(POLLHUP)), a.send(b"x"), a.recv(9)


@case
def reset_stream(near, far):
    a, b = stream_pair(near, far)
    yield a.send(b"unread"), b.ready(POLLIN), b.close(), but_error(a.ready(POLLERR))
    yield a.recv(9), a.recv(9), a.send(b"x"), a.getpeername(), a.shutdown(s.SHUT_RDWR)
    a, b = stream_pair(near, far)
    b.setsockopt(s.SOL_SOCKET, s.SO_LINGER, struct.pack("ii", 1, 0))
    yield b.close(), but_error(a.ready(POLLERR)), a.send(b"x"), a.send(b"x")
    a, listener = End(near, s.SOCK_STREAM), listening(far)
    a.setsockopt(s.SOL_SOCKET, s.SO_LINGER, struct.pack("ii", 1, 0))
    yield a.connect(listener.getsockname()), a.close(), listener.accepted().recv(9)


@case
def timeouts(near, far):
    listener = listening(far)
    stream, other = stream_pair(near, far)
    for end, name, args in [
        (bound(near, s.SOCK_DGRAM), "recv", [9]),
        (stream, "recv", [9]),
        (listener, "accept", []),
    ]:
        end.setsockopt(s.SOL_SOCKET, s.SO_RCVTIMEO, BRIEFLY)
        yield lasts(0.03, getattr(end, name), *args)
    yield other.send(b"part"), stream.ready(POLLIN), stream.recv(9, s.MSG_WAITALL)


@case
def options(near, far):
    flags = [s.SO_KEEPALIVE, s.SO_REUSEADDR, s.SO_BROADCAST]
    facts = [s.SO_TYPE, s.SO_DOMAIN, s.SO_PROTOCOL, s.SO_ACCEPTCONN, s.SO_ERROR, s.SO_RCVLOWAT]
    for end in End(near, s.SOCK_DGRAM), End(near, s.SOCK_STREAM), listening(far):
        yield [end.getsockopt(s.SOL_SOCKET, name) for name in facts + flags]
        for name in flags + [s.SO_RCVBUF, s.SO_SNDBUF]:
            yield end.setsockopt(s.SOL_SOCKET, name, 20_000), end.getsockopt(s.SOL_SOCKET, name)
        for name, value in (s.SO_LINGER, struct.pack("ii", 1, 5)), (
            s.SO_RCVTIMEO,
            b"\2" + bytes(15),
        ):
            yield end.getsockopt(s.SOL_SOCKET, name, 32), end.setsockopt(s.SOL_SOCKET, name, value)
            yield end.getsockopt(s.SOL_SOCKET, name, 32)
        yield end.setsockopt(s.SOL_SOCKET, s.SO_KEEPALIVE, b"\1")
        yield end.setsockopt(s.IPPROTO_IPV6, s.IPV6_V6ONLY, 1)
        yield end.getsockopt(s.IPPROTO_IP, s.IP_TTL) > 0, end.setsockopt(s.IPPROTO_IP, s.IP_TOS, 16)
        for name in s.TCP_NODELAY, s.TCP_KEEPIDLE, s.TCP_KEEPINTVL, s.TCP_KEEPCNT:
            before = end.getsockopt(s.IPPROTO_TCP, name)
            yield before == 0, end.setsockopt(s.IPPROTO_TCP, name, 5)
            yield end.getsockopt(s.IPPROTO_TCP, name)
    a = End(near, s.SOCK_STREAM)
    a.connect(end.getsockname())
    yield end.accepted().getsockopt(s.IPPROTO_TCP, s.TCP_NODELAY)


@case
def readiness_in_select(near, far):
    for a, b in datagram_pair(near, far), stream_pair(near, far):
        one = [a.fileno()]
        yield [len(ready) for ready in select.select(one, one, one, 0)]
        yield lasts(0.02, select.select, one, [], [], 0.02)
        b.soon("send", b"x")
        yield [len(ready) for ready in select.select(one, [], one)]
        a.close()
        yield attempt(select.select, one, [], [], 0)


@case
def readiness_in_epoll(near, far):
    for mode in 0, select.EPOLLET, select.EPOLLONESHOT:
        for a, b in datagram_pair(near, far), stream_pair(near, far):
            with select.epoll() as poller:

                def events(timeout):
                    return [names_of(ready) for _, ready in poller.poll(timeout)]

                poller.register(a.fileno(), select.EPOLLIN | mode)
                yield events(0), lasts(0.01, events, 0.01)
                b.soon("send", b"x")
                yield events(-1), events(0)
                yield b.send(b"y"), events(0.05 if mode == select.EPOLLONESHOT else 20), events(0)
                yield a.recv(1), a.recv(1), events(0)


@case
def edges_of_a_connection(near, far):
    listener, a = listening(near), End(far, s.SOCK_STREAM)
    with select.epoll() as poller:
        wanted = select.EPOLLIN | select.EPOLLOUT | select.EPOLLRDHUP | select.EPOLLET

        def events():
            return [names_of(ready) for _, ready in poller.poll(20)]

        poller.register(listener.fileno(), wanted)
        yield a.connect(listener.getsockname()), events()
        b = listener.accepted()
        poller.register(b.fileno(), wanted)
        yield events(), a.send(b"x"), b.ready(POLLIN), events(), b.recv(9), poller.poll(0)
        yield a.close(), b.ready(POLLIN), events()


if __name__ == "__main__":
    run(OwnHost(sys.argv[1]), (OtherHost if sys.argv[3:] else OwnHost)(sys.argv[2]))
