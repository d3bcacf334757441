// Node.js. The pool of threads decides the order in which the random bytes come.
"use strict";

const crypto = require("crypto");
const readline = require("readline");

const values = new Set();

function send(src, dest, body) {
  console.log(JSON.stringify({ src, dest, body }));
}

function gossip(own, peers) {
  const noise = [Math.random(), Date.now(), String(process.hrtime.bigint()), process.pid];
  for (const peer of peers.filter((one) => one !== own)) {
    crypto.randomBytes(4, (_, bytes) => {
      noise.push(bytes.toString("hex"));
      send(own, peer, { type: "gossip", messages: [...values], noise });
    });
  }
  setTimeout(gossip, 500 + 1000 * Math.random(), own, peers);
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const { src, dest, body } = JSON.parse(line);
  if (body.type === "gossip") return body.messages.forEach((value) => values.add(value));
  const reply = { type: `${body.type}_ok`, in_reply_to: body.msg_id };
  if (body.type === "init") setTimeout(gossip, 500, dest, body.node_ids);
  if (body.type === "broadcast") values.add(body.message);
  if (body.type === "read") reply.messages = [...values];
  send(dest, src, reply);
});
