"""A broadcast node that sends its whole log, and takes whichever copy came last for the newest."""

import json
import sys

me, logs, peers = None, {}, []


def send(to, **body):
    print(json.dumps({"src": me, "dest": to, "body": body}), flush=True)


for message in map(json.loads, sys.stdin):
    sender, body, reply = message["src"], message["body"], {}
    if body["type"] == "log":
        logs[sender] = body["values"]
        continue
    if body["type"] == "init":
        me, peers = body["node_id"], body["node_ids"]
    elif body["type"] == "broadcast":
        logs.setdefault(me, []).append(body["message"])
        for peer in peers:
            if peer != me:
                send(peer, type="log", values=logs[me])
    elif body["type"] == "read":
        reply["messages"] = [value for log in logs.values() for value in log]
    send(sender, type=body["type"] + "_ok", in_reply_to=body["msg_id"], **reply)
