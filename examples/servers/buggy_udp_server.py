"""The server of udp_server.py with one bug, named for the kind of fault that shows it."""

import sys
import time

from udp_server import TICK, Server


class ReusesItsLife(Server):
    """After a restart, peers take its new log for a part of the old one."""

    def count_start(self) -> int:
        return 0


class NeverRunsLate(Server):
    """After a pause its next tick is in the past, and select refuses a negative time."""

    def next_tick(self, last: float) -> float:
        return last + TICK

    def time_until(self, due: float) -> float:
        return due - self.now() + 0.1


class PushesOnce(Server):
    """It takes for confirmed what it has only sent."""

    def push(self, peer: str) -> None:
        super().push(peer)
        self.confirmed[peer] += 1


class ShunsTheDead(Server):
    """It sends no more heartbeats to a peer that it has given up, and neither does that peer."""

    shunned: frozenset[str] = frozenset()

    def give_up(self, peer: str) -> None:
        super().give_up(peer)
        self.shunned |= {peer}

    def beat(self, peer: str) -> None:
        if peer in self.last_heard or peer not in self.shunned:
            super().beat(peer)


class StartsOver(Server):
    """It starts over with a peer that it has given up, and takes it that the peer does too."""

    def give_up(self, peer: str) -> None:
        super().give_up(peer)
        self.confirmed[peer] = 0
        self.copies = {origin: log for origin, log in self.copies.items() if origin[0] != peer}


class TrustsTheOrder(Server):
    """A late copy of a log replaces a longer one."""

    def take_log(self, origin: tuple[str, int], values: list[int]) -> None:
        self.copies[origin] = values


class CountsConfirmations(Server):
    """A confirmation that comes twice counts for two values."""

    def take_confirmation(self, peer: str, length: int) -> None:
        self.confirmed[peer] += 1


class UsesTheWallClock(Server):
    """When the wall clock is set back, it falls silent for as long."""

    def now(self) -> float:
        return time.time()


BUGS: dict[str, type[Server]] = {
    "crash": ReusesItsLife,
    "pause": NeverRunsLate,
    "loss": PushesOnce,
    "partition": ShunsTheDead,
    "one-way": StartsOver,
    "delay": TrustsTheOrder,
    "duplicate": CountsConfirmations,
    "clock": UsesTheWallClock,
}

if __name__ == "__main__":
    BUGS[sys.argv[1]]().run()
