"""A counter in the store that its first argument names.

A read first writes, so that it sees the newest state. With the argument "stale" it does not.
"""

import itertools
import json
import sys

store, is_stale = sys.argv[1], "stale" in sys.argv
me, numbers, waiting = None, itertools.count(1), []


def send(to, /, **body):
    print(json.dumps({"src": me, "dest": to, "body": body}), flush=True)


def ask(**body):
    send(store, msg_id=next(numbers), **body)
    while (message := json.loads(input()))["src"] != store:
        waiting.append(message)
    return message["body"]


def count():
    return ask(type="read", key="sum").get("value", 0)


def add(delta):
    while True:
        old = count()
        change = {"from": old, "to": old + delta, "create_if_not_exists": True}
        if ask(type="cas", key="sum", **change)["type"] == "cas_ok":
            return


while True:
    message = waiting.pop(0) if waiting else json.loads(input())
    body, reply = message["body"], {}
    if "in_reply_to" in body:
        continue
    if body["type"] == "init":
        me = body["node_id"]
    elif body["type"] == "add":
        add(body["delta"])
    else:
        if not is_stale:
            ask(type="write", key=me, value=next(numbers))
        reply["value"] = count()
    send(message["src"], type=body["type"] + "_ok", in_reply_to=body["msg_id"], **reply)
