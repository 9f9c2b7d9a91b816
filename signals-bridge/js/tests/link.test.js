import assert from "node:assert/strict";
import test from "node:test";
import { MessageChannel, Worker } from "node:worker_threads";

import { connect } from "../src/index.js";
import { OFFER, connected, current, record, script } from "./harness.js";

test("mirrors catch up after a cut or a goodbye, with their listeners", async (t) => {
  const { owner, link, queue } = await connected(t);
  const [statuses, loads] = [record(link.status), record(queue.states.load)];
  const splices = record(queue.lists.jobs);
  owner.send({ signal: "load", args: [99], more: true });
  await owner.cut();
  assert.equal(link.error.kind, "disconnected");
  await owner.greet(1, [1, 2]);
  owner.send({ link: "bye" });
  await owner.tick(200);
  await owner.greet(1, [3]);
  assert.deepEqual([loads, splices], [[[1, 0.5]], [[0, [1, 2], [3]]]]);
  const twice = ["reconnecting", "connected", "reconnecting", "connected"];
  assert.deepEqual([statuses.map(([status]) => status), owner.faults()], [twice, ["gap", "gap"]]);
});

test("waits double up to a limit, with jitter, and a lasting connection resets them", async (t) => {
  const owner = script(t, { limits: { maxRedialDelay: 400 } });
  const random = t.mock.method(Math, "random", () => 0);
  const expectWait = async (time) => {
    const dials = owner.sockets.length;
    owner.drop();
    await owner.tick(time - 1);
    assert.equal(owner.sockets.length, dials);
    await owner.tick(1);
    assert.equal(owner.sockets.length, dials + 1);
  };
  for (const time of [100, 200, 400, 400]) await expectWait(time);
  await owner.greet();
  random.mock.mockImplementation(() => 0.5);
  await expectWait(300);
  await owner.greet();
  await owner.tick(400);
  await expectWait(75);
});

test("pings are answered, and only a peer that answers none is given up", async (t) => {
  const { owner, link } = await connected(t, { limits: { stallTimeout: 400 } });
  owner.send({ link: "ping" });
  assert.deepEqual(owner.sent(), [{ link: "pong" }]);
  for (let quarter = 0; quarter < 20; quarter++) {
    await owner.tick(100);
    if (owner.sent().some((frame) => frame.link === "ping")) owner.send({ link: "pong" });
  }
  assert.equal(owner.sockets.length, 1);
  for (let quarter = 0; quarter < 5; quarter++) await owner.tick(100);
  assert.deepEqual([link.status.value, link.error.kind], ["reconnecting", "timeout"]);
});

test("a handshake that does not end is tried again", async (t) => {
  const owner = script(t);
  await owner.tick(10_000);
  assert.match(owner.link.error.message, /`siginit` did not come/);
  await owner.tick(100);
  await owner.open();
  owner.send(OFFER, current("load", 1));
  await owner.tick(10_000);
  assert.match(owner.link.error.message, /values did not come/);
  assert.equal(owner.link.status.value, "connecting");
});

test("a peer that reads nothing is given up", async (t) => {
  const { owner, link } = await connected(t);
  owner.sockets[0].bufferedAmount = 2 ** 26;
  owner.send({ link: "ping" });
  await owner.tick(1);
  assert.match(link.error.message, /maxQueuedLength/);
});

test("a refusal ends the link, and nothing more is delivered", async (t) => {
  const { owner, link, queue } = await connected(t);
  const call = assert.rejects(queue.call.add(), { kind: "refused" });
  owner.send({ link: "pong", refusal: "expired" }, { signal: "load", args: [1] });
  await owner.tick(60_000);
  assert.match((await link.ended).message, /expired/);
  assert.equal((await queue.ended).retryable, false);
  assert.deepEqual([queue.states.load.value, owner.sockets.length], [0.5, 1]);
  await call;
});

test("each connection starts with a fresh secret, and a wrong one ends the link", async (t) => {
  let count = 0;
  const owner = script(t, { secret: async () => `token ${++count}` });
  await owner.greet();
  assert.deepEqual(owner.sent()[0], { secret: "token 1" });
  owner.drop(1008, "the outgoing queue outgrew its limit");
  await owner.tick(100);
  await owner.open();
  assert.deepEqual(owner.sent()[0], { secret: "token 2" });
  owner.drop(1008, "a wrong secret");
  assert.equal((await owner.link.ended).kind, "refused");
});

test("the close code of a refusal also ends a link that was connected", async (t) => {
  const { owner, link } = await connected(t);
  owner.drop(1008, "the token has expired");
  assert.equal((await link.ended).kind, "refused");
});

test("another wire version is a mismatch", async (t) => {
  const owner = script(t);
  await owner.open();
  owner.send({ ...OFFER, bridgeVersion: 2 });
  await assert.rejects(owner.link.mirror(), { kind: "mismatch" });
});

test("an owner with only instances connects, and has no unnamed mirror", async (t) => {
  const owner = script(t);
  await owner.open();
  owner.send({ signal: "siginit", args: [], bridgeVersion: 1 });
  await assert.rejects(owner.link.mirror(), { kind: "mismatch" });
  assert.equal(owner.link.status.value, "connected");
});

test("a listener that closes the link stops the rest, and the peer gets a goodbye", async (t) => {
  const { owner, link, queue } = await connected(t);
  queue.signals.done.connect(() => link.close());
  const done = record(queue.signals.done);
  owner.send({ signal: "done", args: [1], more: true }, { signal: "done", args: [2] });
  await owner.tick(60_000);
  assert.deepEqual([done, owner.sent(), owner.sockets.length], [[], [{ link: "bye" }], 1]);
  assert.deepEqual([await link.ended, owner.sockets[0].isClosed], [undefined, true]);
});

test("wrong options say what is wrong", () => {
  const options = { WebSocket: class {} };
  assert.throws(() => connect("ftp://127.0.0.1", options), /starts with ws:/);
  assert.throws(() => connect({}), /a `Worker` or a `MessagePort`/);
  assert.throws(() => connect("ws://127.0.0.1", { secret: "" }), /not empty/);
  assert.throws(() => connect("ws://127.0.0.1", { limits: { depth: 1 } }), /`depth` is not a limit/);
  assert.throws(() => connect("ws://127.0.0.1", { limits: { maxDepth: NaN } }), /above 0/);
});

test("a message port carries objects, and its goodbye ends the link", async () => {
  const { port1, port2 } = new MessageChannel();
  const faults = [];
  const link = connect(port1, { onFault: (fault) => faults.push(fault.kind) });
  port2.on("message", ({ ask, call, request, args }) => {
    const greeting = [OFFER, new Map(), current("load", 2n ** 60n), current("jobs", [])];
    const answer = [{ link: "reply", request, args }, { link: "bye" }];
    for (const frame of ask ? greeting : call ? answer : []) port2.postMessage(frame);
  });
  const queue = await link.mirror();
  assert.equal(queue.states.load.value, 2n ** 60n);
  assert.deepEqual(await queue.call.add({ deep: [1] }), { deep: [1] });
  assert.deepEqual([await link.ended, faults], [undefined, ["malformed"]]);
});

test("a worker is mirrored until it exits, and one that fails to start says why", async () => {
  const code = `const { parentPort } = require("node:worker_threads");
    parentPort.postMessage({ signal: "siginit", args: ["stepped"] });
    parentPort.postMessage({ signal: "stepped", args: [5] });`;
  const link = connect(new Worker(code, { eval: true }));
  const steps = record((await link.mirror()).signals.stepped);
  assert.deepEqual([await link.ended, steps], [undefined, [[5]]]);
  const dying = connect(new Worker(`${code} parentPort.postMessage({ link: "pong" })`, { eval: true }));
  assert.match((await dying.ended).message, /exited/);
  const broken = connect(new Worker("throw new Error('no wasm')", { eval: true }));
  await assert.rejects(broken.mirror(), /the worker failed: no wasm/);
});
