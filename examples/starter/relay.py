"""A confidential relay: two XOR shares of a rumor travel through two different processes."""

import hashlib
import json
import sys
from typing import Any

Json = dict[str, Any]


def xor(a: bytes, b: bytes) -> bytes:
    return bytes(x ^ y for x, y in zip(a, b))


class Node:
    def __init__(self, init: Json) -> None:
        self.me, self.seed, ring = init["node_id"], init["seed"], init["node_ids"]
        self.relays = [ring[(ring.index(self.me) + step) % len(ring)] for step in (1, 2)]
        self.pending: dict[str, Json] = {}  # Our own rumors, with who has not acknowledged them.
        self.halves: dict[str, bytes] = {}
        self.delivered: set[str] = set()

    def tick(self, now: int, inbox: list[Json], rumor: Json | None) -> Json:
        outbox: list[Json] = []
        heard: set[str] = set()

        def send(dest: str, type: str, **fields: Any) -> None:
            outbox.append({"dest": dest, "body": {"type": type, **fields}})

        for sender, body in ((message["src"], message["body"]) for message in inbox):
            if body["type"] == "relay":
                for dest in body["to"]:
                    send(dest, "share", id=body["id"], source=sender, share=body["share"])
            elif body["type"] == "share" and body["id"] not in self.halves:
                self.halves[body["id"]] = bytes.fromhex(body["share"])
            elif body["type"] == "share":
                heard.add(xor(self.halves.pop(body["id"]), bytes.fromhex(body["share"])).hex())
                send(body["source"], "ack", id=body["id"])
            elif body["type"] == "ack" and body["id"] in self.pending:
                self.pending[body["id"]]["to"].discard(sender)
            elif body["type"] == "fallback":
                heard.add(body["data"])

        if rumor:
            rumor_id = f"{self.me}/{now}"
            data = bytes.fromhex(rumor["data"])
            pad = hashlib.shake_256(f"{self.seed}/{now}".encode()).digest(len(data))
            for relay, share in zip(self.relays, [pad, xor(pad, data)]):
                send(relay, "relay", id=rumor_id, to=rumor["to"], share=share.hex())
            last_call = now + rumor["deadline"] - 1  # A message takes a round.
            self.pending[rumor_id] = {"data": data.hex(), "to": set(rumor["to"]), "at": last_call}

        # A relay may have crashed, so whoever is silent until the last call is told directly.
        for rumor_id in [key for key, late in self.pending.items() if late["at"] == now]:
            late = self.pending.pop(rumor_id)
            for dest in sorted(late["to"]):
                send(dest, "fallback", data=late["data"])

        deliver = sorted(heard - self.delivered)
        self.delivered |= heard
        wake = min((late["at"] for late in self.pending.values()), default="never")
        return {"outbox": outbox, "deliver": deliver, "wake": wake}


for line in sys.stdin:
    request = json.loads(line)
    body = request["body"]
    if body["type"] == "init":
        node = Node(body)
        answer: Json = {"reusable": True}  # init resets it, so one process serves many runs
    else:
        answer = node.tick(body["round"], body["inbox"], body.get("inject"))
    answer |= {"type": body["type"] + "_ok", "in_reply_to": body["msg_id"]}
    print(json.dumps({"src": node.me, "dest": request["src"], "body": answer}), flush=True)
