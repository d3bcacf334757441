// A confidential relay: two XOR shares of a rumor travel through two different processes.
"use strict";
const { createHash } = require("node:crypto");
const { createInterface } = require("node:readline");

/** @typedef {{data: string, deadline: number, to: string[]}} Rumor */
/** @typedef {{round: number, inbox: {src: string, body: any}[], inject?: Rumor}} Tick */

/** @type {(a: string, b: string) => string} */
const xor = (a, b) => (BigInt(`0x${a}`) ^ BigInt(`0x${b}`)).toString(16).padStart(a.length, "0");

/** @param {{node_id: string, node_ids: string[], seed: string}} init */
function start({ node_id: me, node_ids: ring, seed }) {
  const relays = [1, 2].map((step) => ring[(ring.indexOf(me) + step) % ring.length]);
  /** @type {Map<string, {data: string, to: Set<string>, lastCall: number}>} */
  const pending = new Map(); // Our own rumors, with who has not acknowledged them.
  /** @type {Map<string, string>} */
  const halves = new Map();
  /** @type {Set<string>} */
  const delivered = new Set();

  return (/** @type {Tick} */ { round: now, inbox, inject: rumor }) => {
    /** @type {{dest: string, body: object}[]} */
    const outbox = [];
    /** @type {Set<string>} */
    const heard = new Set();

    for (const { src, body } of inbox) {
      const { type, id, share } = body;
      const [half, mine] = [halves.get(id), pending.get(id)];
      if (type === "relay") {
        const forward = { type: "share", id, source: src, share };
        for (const dest of body.to) outbox.push({ dest, body: forward });
      } else if (type === "share" && !half) {
        halves.set(id, share);
      } else if (type === "share" && half) {
        halves.delete(id);
        heard.add(xor(half, share));
        outbox.push({ dest: body.source, body: { type: "ack", id } });
      } else if (type === "ack" && mine) {
        mine.to.delete(src);
      } else if (type === "fallback") {
        heard.add(body.data);
      }
    }

    if (rumor) {
      const { data, deadline, to } = rumor;
      const id = `${me}/${now}`;
      const shake = createHash("shake256", { outputLength: data.length / 2 });
      const pad = shake.update(`${seed}/${now}`).digest("hex");
      const shares = [pad, xor(pad, data)];
      relays.forEach((dest, i) => {
        outbox.push({ dest, body: { type: "relay", id, to, share: shares[i] } });
      });
      const lastCall = now + deadline - 1; // A message takes a round.
      pending.set(id, { data, to: new Set(to), lastCall });
    }

    // A relay may have crashed, so whoever is silent until the last call is told directly.
    for (const [id, { data, to, lastCall }] of pending) {
      if (lastCall !== now) continue;
      for (const dest of to) outbox.push({ dest, body: { type: "fallback", data } });
      pending.delete(id);
    }

    const deliver = [...heard].filter((data) => !delivered.has(data));
    for (const data of deliver) delivered.add(data);
    const calls = [...pending.values()].map((late) => late.lastCall);
    return { outbox, deliver, wake: calls.length > 0 ? Math.min(...calls) : "never" };
  };
}

/** @type {ReturnType<typeof start>} */
let tick;
createInterface({ input: process.stdin }).on("line", (line) => {
  const { src, dest, body } = JSON.parse(line);
  if (body.type === "init") tick = start(body);
  // Reusable: init resets it, so one process serves many runs, which is much faster.
  const answer = body.type === "init" ? { reusable: true } : tick(body);
  const reply = { ...answer, type: `${body.type}_ok`, in_reply_to: body.msg_id };
  console.log(JSON.stringify({ src: dest, dest: src, body: reply }));
});
