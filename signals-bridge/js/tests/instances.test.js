import assert from "node:assert/strict";
import test from "node:test";

import { connected, current, record } from "./harness.js";

const lastOpen = (owner) => owner.sent().findLast((frame) => frame.signal === "sigopen");

async function offer(owner, progress, fields = { shapes: ["state u8"] }) {
  const { request, args } = lastOpen(owner);
  owner.send({ link: "reply", request, args: ["load"], calls: ["stop"], ...fields });
  owner.send({ link: "pong" }, current("load", progress, args[0]));
  await owner.tick(1);
}

async function opened(owner, name, progress, fields) {
  const job = owner.link.instance(name);
  await offer(owner, progress, fields);
  return job;
}

test("each instance has its own values and calls, and ends alone", async (t) => {
  const { owner, link, queue } = await connected(t);
  const first = await opened(owner, "__proto__", 1);
  const second = await opened(owner, "job/2", 2, { states: ["load"] });
  assert.equal(await link.instance("job/2"), second);
  owner.send({ signal: "load", args: [9], instance: "__proto__" });
  assert.deepEqual([first, second, queue].map((each) => each.states.load.value), [9, 2, 0.5]);

  const stopped = first.call.stop();
  const [{ instance, request }] = owner.sent();
  assert.equal(instance, "__proto__");
  owner.send({ link: "gone", instance }, { link: "reply", request, args: [true] });
  assert.deepEqual([await first.ended, await stopped], [undefined, true]);
  assert.deepEqual([link.status.value, owner.faults()], ["connected", []]);
});

test("an unknown or late instance fails alone", async (t) => {
  const { owner, link } = await connected(t);
  const unknown = link.instance("none");
  owner.send({ link: "reply", request: lastOpen(owner).request, refusal: "there is no such" });
  await assert.rejects(unknown, { kind: "unanswered", message: /`none`.*no such/ });
  const late = assert.rejects(link.instance("late"), { kind: "timeout" });
  await owner.tick(10_000);
  await late;
  assert.deepEqual(owner.sent().at(-1), { link: "close", instance: "late" });
  assert.equal(link.status.value, "connected");
});

test("the frames of a closed instance do not reach the next of its name", async (t) => {
  const { owner, link } = await connected(t);
  (await opened(owner, "job", 1)).close();
  assert.deepEqual(owner.sent(), [{ link: "close", instance: "job" }]);
  const again = link.instance("job");
  owner.send({ signal: "load", args: [7], instance: "job" }, { link: "gone", instance: "job" });
  await offer(owner, 2);
  assert.deepEqual([(await again).states.load.value, owner.faults()], [2, []]);
});

test("an instance catches up after a reconnection, or ends if the owner has lost it", async (t) => {
  const { owner } = await connected(t);
  const job = await opened(owner, "job", 1);
  const loads = record(job.states.load);
  await owner.cut();
  await owner.greet();
  await offer(owner, 2);
  assert.deepEqual(loads, [[2, 1]]);
  await owner.cut();
  await owner.greet();
  owner.send({ link: "reply", request: lastOpen(owner).request, refusal: "there is no such" });
  assert.equal((await job.ended).kind, "unanswered");
});
