import assert from "node:assert/strict";
import test from "node:test";

import { connected, record } from "./harness.js";

test("calls are answered in any order, after what their answers emitted", async (t) => {
  const { owner, queue } = await connected(t);
  const done = record(queue.signals.done);
  const [first, second] = [queue.call.add("a"), queue.call.add("b")];
  assert.deepEqual(owner.sent()[1], { signal: "add", args: ["b"], request: 2, call: true });
  owner.send({ signal: "done", args: [5], more: true }, { link: "reply", request: 2, args: [5] });
  assert.deepEqual([await second, done], [5, [[5]]]);
  owner.send({ link: "reply", request: 1, refusal: "it panicked\n" });
  await assert.rejects(first, { kind: "unanswered", retryable: false, message: /panicked\\u\{a\}/ });
});

test("a call that times out or is aborted is cancelled", async (t) => {
  const { owner, queue } = await connected(t);
  const controller = new AbortController();
  const { signal } = controller;
  const late = assert.rejects(queue.callWith({ timeout: 50 }).add(), { kind: "timeout" });
  const aborted = assert.rejects(queue.callWith({ signal }).add(), { name: "AbortError" });
  owner.sent();
  await owner.tick(50);
  controller.abort();
  await Promise.all([late, aborted]);
  await assert.rejects(queue.callWith({ signal }).add(), { name: "AbortError" });
  assert.deepEqual(owner.sent(), [1, 2].map((request) => ({ link: "cancel", request })));
  owner.send({ link: "reply", request: 1, args: [1] });
  assert.deepEqual(owner.faults(), []);
});

test("a call is sent once: a lost one fails, and a new one waits for the next owner", async (t) => {
  const { owner, queue } = await connected(t);
  const lost = assert.rejects(queue.call.add("lost"), { kind: "disconnected", retryable: true });
  await owner.cut();
  await lost;
  const waiting = queue.call.add("waiting");
  await owner.greet();
  const calls = owner.sent().filter((frame) => frame.call);
  assert.deepEqual(calls.map((call) => call.args), [["waiting"]]);
  owner.send({ link: "reply", request: calls[0].request, args: [null] });
  assert.equal(await waiting, null);
});

test("calls in flight are bounded, and fail when the link closes", async (t) => {
  const { link, queue } = await connected(t, { limits: { maxPendingCalls: 1 } });
  const first = queue.call.add();
  await assert.rejects(queue.call.add(), { kind: "busy" });
  link.close();
  await assert.rejects(first, { kind: "closed" });
});

test("an argument is sent unchanged, or fails its call", async (t) => {
  const { owner, queue } = await connected(t, { limits: { maxFrameLength: 500 } });
  const cycle = [];
  cycle.push(cycle);
  for (const bad of [NaN, [Infinity], new Map(), new Date(), () => {}, cycle, "x".repeat(480)]) {
    await assert.rejects(queue.call.add(bad), { kind: "unsendable" });
  }
  await assert.rejects(queue.call.other(), { kind: "unanswered" });
  assert.deepEqual(owner.sent(), []);

  queue.call.add(2n ** 60n, 5n, 2 ** 60, { absent: undefined }, Uint8Array.of(1)).catch(() => {});
  const [{ args, exact }] = owner.sent();
  assert.deepEqual(args, ["1152921504606846976", 5, 2 ** 60, {}, [1]]);
  assert.equal(exact, "[1152921504606846976,5,1.152921504606847e+18,{},[1]]");
});

test("a call whose time has passed in an outage is not sent, although its timer is late", async (t) => {
  const { owner, queue } = await connected(t);
  await owner.cut();
  const call = assert.rejects(queue.callWith({ timeout: 500 }).add(), { kind: "timeout" });
  const later = Date.now() + 500;
  t.mock.method(Date, "now", () => later);
  await owner.greet();
  await owner.tick(500);
  await call;
  assert.deepEqual(owner.sent().filter((frame) => frame.call), []);
});
