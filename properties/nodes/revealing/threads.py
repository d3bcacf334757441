"""A thread for each message. With `unlocked`, two of them can lose an update."""

import contextlib
import json
import os
import random
import sys
import threading
import time

lock = contextlib.nullcontext() if sys.argv[1:] == ["unlocked"] else threading.Lock()
values = frozenset()
order = []


def send(source, to, body):
    os.write(1, json.dumps({"src": source, "dest": to, "body": body}).encode() + b"\n")


def gossip(own, peers):
    while True:
        time.sleep(0.5 + random.random())
        noise = [os.urandom(4).hex(), time.time_ns(), time.monotonic_ns(), os.getpid(), id(None)]
        body = {"type": "gossip", "messages": list(values), "heap": id([]), "noise": noise + order}
        for peer in set(peers) - {own}:
            send(own, peer, body)
        order.clear()


def learn(new):
    global values
    with lock:
        known = values
        os.write(2, b"learning\n")
        values = known.union(new)


def handle(message):
    body = message["body"]
    order.append(threading.get_native_id())
    if body["type"] == "gossip":
        return learn(body["messages"])
    reply = {"type": body["type"] + "_ok", "in_reply_to": body["msg_id"]}
    if body["type"] == "init":
        threading.Thread(target=gossip, args=[body["node_id"], body["node_ids"]]).start()
    elif body["type"] == "broadcast":
        learn([body["message"]])
    elif body["type"] == "read":
        reply["messages"] = list(values)
    send(message["dest"], message["src"], reply)


for line in sys.stdin:
    threading.Thread(target=handle, args=[json.loads(line)]).start()
