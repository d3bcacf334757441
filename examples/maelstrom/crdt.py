"""A node for Maelstrom's g-set, g-counter or pn-counter, as its argument says.

Every addition is an entry with a name of its own, and each node sends its peers all that it has.
The names come from the operating system's randomness, so a restart cannot repeat one.
"""

import asyncio
import json
import os
import sys
from typing import Any

Body = dict[str, Any]


class Replica:
    def __init__(self, is_a_set: bool) -> None:
        self.is_a_set = is_a_set
        self.id = ""
        self.peers: list[str] = []
        self.entries: dict[str, int] = {}

    def send(self, to: str, body: Body) -> None:
        print(json.dumps({"src": self.id, "dest": to, "body": body}), flush=True)

    def receive(self, sender: str, body: Body) -> None:
        kind = body["type"]
        if kind == "merge":
            self.entries.update(body["entries"])
            return
        reply: Body = {"type": kind + "_ok", "in_reply_to": body["msg_id"]}
        if kind == "init":
            self.id = body["node_id"]
            self.peers = [node for node in body["node_ids"] if node != self.id]
        elif kind == "add":
            self.entries[os.urandom(6).hex()] = body["element" if self.is_a_set else "delta"]
        elif kind == "read":
            added = self.entries.values()
            reply["value"] = sorted(added) if self.is_a_set else sum(added)
        self.send(sender, reply)

    async def replicate(self) -> None:
        while True:
            await asyncio.sleep(1)
            for peer in self.peers:
                self.send(peer, {"type": "merge", "entries": self.entries})


async def main() -> None:
    replica = Replica(is_a_set=sys.argv[1] == "g-set")
    reader = asyncio.StreamReader(limit=1 << 24)
    await asyncio.get_running_loop().connect_read_pipe(
        lambda: asyncio.StreamReaderProtocol(reader), sys.stdin
    )
    replication = asyncio.create_task(replica.replicate())
    async for line in reader:
        message = json.loads(line)
        replica.receive(message["src"], message["body"])
    replication.cancel()


if __name__ == "__main__":
    asyncio.run(main())
