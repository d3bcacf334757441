"""asyncio, with a task for each message and a pool of threads beside it."""

import asyncio
import json
import os
import random
import sys
import threading
import time

values = set()
tasks = set()


def send(source, to, body):
    print(json.dumps({"src": source, "dest": to, "body": body}), flush=True)


async def gossip(own, peers):
    while True:
        await asyncio.sleep(0.5 + random.random())
        noise = [os.urandom(4).hex(), time.time_ns(), time.monotonic_ns(), os.getpid(), id(None)]
        for one in asyncio.as_completed([asyncio.to_thread(threading.get_native_id) for _ in "ab"]):
            noise.append(await one)
        body = {"type": "gossip", "messages": list(values), "heap": id([]), "noise": noise}
        for peer in set(peers) - {own}:
            send(own, peer, body)


async def handle(message):
    body = message["body"]
    if body["type"] == "gossip":
        return values.update(body["messages"])
    reply = {"type": body["type"] + "_ok", "in_reply_to": body["msg_id"]}
    if body["type"] == "broadcast":
        values.add(body["message"])
    elif body["type"] == "read":
        reply["messages"] = list(values)
    send(message["dest"], message["src"], reply)
    if body["type"] == "init":
        await gossip(body["node_id"], body["node_ids"])


async def main():
    lines = asyncio.StreamReader()
    protocol = asyncio.StreamReaderProtocol(lines)
    await asyncio.get_running_loop().connect_read_pipe(lambda: protocol, sys.stdin)
    async for line in lines:
        task = asyncio.create_task(handle(json.loads(line)))
        tasks.add(task)
        task.add_done_callback(tasks.discard)


asyncio.run(main())
