"""A broadcast node that is correct, or has the one bug or quirk that its argument names."""

import json
import os
import select
import sys
import time

TICK = 0.2
habit = sys.argv[1]


class Node:
    def __init__(self):
        self.id, self.peers = None, []
        self.life = 0 if habit == "reuses-numbers" else os.urandom(4).hex()
        self.values = {}  # by "origin life number"
        self.unconfirmed = {}  # when (peer, key) was first sent
        self.greeted = set()
        self.last_heard = {}
        self.open_requests = {}  # the latest of each client
        self.late_answers = []  # (key, client, msg_id)
        self.first_client = None
        self.born = time.monotonic()

    def send(self, to, **body):
        message = {"src": self.id, "dest": to, "body": body}
        if habit == "no-src":
            del message["src"]
        if habit == "wide-envelope":
            message["clock"] = 1
        line = json.dumps(message)
        if habit == "key-twice":
            line = line.replace('"body": {', '"body": {"msg_id": 1, "msg_id": 1, ')
        os.write(1, (line + ("\n\n" if habit == "blank-lines" else "\n")).encode())

    def learn(self, key, value, sender):
        if key in self.values and habit != "echoes":
            return
        self.values[key] = value
        for peer in self.peers:
            if peer != sender:
                self.unconfirmed[peer, key] = time.monotonic()

    def may_send(self, peer, key):
        now = time.monotonic()
        origin = key.split()[0]
        if habit == "gives-up":
            return now - self.unconfirmed[peer, key] < 4
        if habit == "greets-briefly":
            return peer in self.greeted
        if habit == "spares-the-dead" and origin != self.id:
            return (
                now - self.unconfirmed[peer, key] > 1 and now - self.last_heard.get(origin, 0) < 0.5
            )
        return True

    def tick(self):
        if habit == "forgets" and time.monotonic() - self.born > 6:
            self.values.clear()
            self.unconfirmed.clear()
        for peer in self.peers:
            if habit == "spares-the-dead" or (
                habit == "greets-briefly" and time.monotonic() - self.born < 1
            ):
                self.send(peer, type="hello")
            keys = [key for to, key in self.unconfirmed if to == peer and self.may_send(peer, key)]
            if keys:
                self.send(peer, type="news", items=[[key, self.values[key]] for key in keys])
            for key in keys if habit == "answers-late-sends-once" else []:
                del self.unconfirmed[peer, key]

    def hear_peer(self, peer, body):
        self.last_heard[peer] = time.monotonic()
        self.greeted.add(peer)
        if body["type"] == "news":
            items = body["items"]
            for key, value in items[: len(items) % 256] if habit == "counts-in-a-byte" else items:
                self.learn(key, value, peer)
            self.send(peer, type="got", keys=[key for key, _ in items])
        for key in body.get("keys", []):
            self.unconfirmed.pop((peer, key), None)
            for waiting in [one for one in self.late_answers if one[0] == key]:
                self.late_answers.remove(waiting)
                self.answer(waiting[1], waiting[2], type="broadcast_ok")

    def answer(self, client, request, **body):
        if habit == "one-request-a-client":
            request = self.open_requests[client]
        self.send(
            self.first_client if habit == "first-client" else client, in_reply_to=request, **body
        )

    def hear_client(self, client, body):
        kind, request, reply = body["type"], body["msg_id"], {}
        self.open_requests[client] = request
        if kind == "init":
            self.id, self.first_client, self.born = body["node_id"], client, time.monotonic()
            self.peers = [peer for peer in body["node_ids"] if peer != self.id]
            if habit == "keeps-a-file" and os.path.exists(self.id):
                self.values = json.load(open(self.id))
        elif kind == "topology" and habit == "impatient" and time.monotonic() - self.born > 0.39:
            sys.exit("no topology")
        elif kind == "read" and habit == "refuses-reads":
            return self.answer(client, request, type="error", code=11)
        elif kind == "read":
            reply["messages"] = list(self.values.values())
        elif kind == "broadcast":
            number = sum(key.startswith(f"{self.id} {self.life} ") for key in self.values)
            key = f"{self.id} {self.life} {number}"
            self.learn(key, body["message"], None)
            if habit == "keeps-a-file":
                json.dump(self.values, open(self.id, "w"))
            if habit == "wide-reply":
                reply["message"] = body["message"]
            if habit == "stray-note":
                self.send(client, type="note", in_reply_to=0)
            if habit in ("answers-late-sends-once", "one-request-a-client"):
                return self.late_answers.append((key, client, request))
        self.answer(client, request, type=kind + "_ok", **reply)


node, unread, due = Node(), b"", 0
while True:
    if select.select([0], [], [], max(0, due - time.monotonic()))[0]:
        *lines, unread = (unread + (os.read(0, 1 << 16) or sys.exit())).split(b"\n")
        for message in map(json.loads, lines):
            hear = node.hear_client if message["src"].startswith("c") else node.hear_peer
            hear(message["src"], message["body"])
    if time.monotonic() >= due:
        due = time.monotonic() + TICK
        node.tick()
