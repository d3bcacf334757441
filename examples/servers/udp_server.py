"""A small gossip server over UDP, with heartbeats for membership and a log of values.

It takes new values as the names of files in $HEARSAY_DIR/inbox. It keeps all values that it has in
the file `values` there, and the addresses that it takes to be alive in `alive`.
"""

import json
import os
import select
import socket
import time
from typing import Any

PORT = 7000
TICK = 1.0
TIMEOUT = 4.0

Message = dict[str, Any]


class Server:
    def __init__(self) -> None:
        self.address = os.environ["HEARSAY_ADDRESS"]
        self.peers = [a for a in os.environ["HEARSAY_ADDRESSES"].split() if a != self.address]
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind((self.address, PORT))
        os.chdir(os.environ["HEARSAY_DIR"])
        os.makedirs("inbox", exist_ok=True)
        self.life = self.count_start()
        self.log: list[int] = []
        self.confirmed = dict.fromkeys(self.peers, 0)  # how much of the log each has
        self.copies: dict[tuple[str, int], list[int]] = {}  # others' logs, by address and life
        self.last_heard: dict[str, float] = {}  # of the peers that are alive
        self.published: dict[str, str] = {}

    def now(self) -> float:
        return time.monotonic()

    def count_start(self) -> int:
        with open("starts", "a") as starts:
            return starts.tell() + starts.write(".")

    def send(self, peer: str, **message: Any) -> None:
        self.socket.sendto(json.dumps(message).encode(), (peer, PORT))

    def beat(self, peer: str) -> None:
        self.send(peer, type="beat")

    def push(self, peer: str) -> None:
        self.send(peer, type="log", life=self.life, values=self.log[: self.confirmed[peer] + 1])

    def give_up(self, peer: str) -> None:
        print(f"gives {peer} up", flush=True)
        del self.last_heard[peer]

    def take_log(self, origin: tuple[str, int], values: list[int]) -> None:
        self.copies[origin] = max(self.copies.get(origin, []), values, key=len)

    def take_confirmation(self, peer: str, length: int) -> None:
        self.confirmed[peer] = max(self.confirmed[peer], length)

    def receive(self, peer: str, message: Message) -> None:
        self.last_heard[peer] = self.now()
        if message["type"] == "log":
            self.take_log((peer, message["life"]), message["values"])
            self.send(peer, type="confirm", life=message["life"], length=len(message["values"]))
        elif message["type"] == "confirm" and message["life"] == self.life:
            self.take_confirmation(peer, message["length"])

    def publish(self, name: str, lines: list[Any]) -> None:
        text = "".join(f"{line}\n" for line in lines)
        if self.published.get(name) != text:
            with open("new", "w") as file:
                file.write(text)
            os.replace("new", name)
            self.published[name] = text

    def tick(self) -> None:
        for name in sorted(os.listdir("inbox")):
            self.log.append(int(name))
            os.remove(f"inbox/{name}")
        for peer in self.peers:
            if peer in self.last_heard and self.now() - self.last_heard[peer] > TIMEOUT:
                self.give_up(peer)
            self.beat(peer)
            if self.confirmed[peer] < len(self.log):
                self.push(peer)
        self.publish("alive", [self.address, *sorted(self.last_heard)])
        self.publish("values", sorted(set(self.log).union(*self.copies.values())))

    def next_tick(self, last: float) -> float:
        return self.now() + TICK

    def run(self) -> None:
        due = self.now()
        while True:
            if self.now() >= due:
                self.tick()
                due = self.next_tick(due)
            if select.select([self.socket], [], [], self.time_until(due))[0]:
                data, (peer, _) = self.socket.recvfrom(65536)
                self.receive(peer, json.loads(data))

    def time_until(self, due: float) -> float:
        return max(due - self.now(), 0)


if __name__ == "__main__":
    Server().run()
