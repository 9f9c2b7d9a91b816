import assert from "node:assert/strict";
import test from "node:test";

import { connected, current, record, settle } from "./harness.js";

const more = (frame) => ({ ...frame, more: true });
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

/** Opens an instance that has a signal, a request and a list. */
async function withList(owner, name = "job") {
  const job = owner.link.instance(name);
  owner.send(...listAnswer(lastOpen(owner), [1]));
  await owner.tick(1);
  return job;
}

function listAnswer({ request, args: [name] }, items) {
  const offer = { args: ["said", "may", "lines"], states: ["lines"], calls: ["stop"] };
  return [{ link: "reply", request, ...offer }, current("lines", items, name)];
}

const BAD_SPLICE = { signal: "lines", splice: [9, 0], args: [[0]], instance: "job" };

test("an instance that asks again goes on hearing emits, and answers requests", async (t) => {
  const { owner } = await connected(t);
  const job = await withList(owner);
  const said = record(job.signals.said);
  job.signals.may.connect(() => true);
  owner.send({ ...BAD_SPLICE, more: true }, { signal: "may", request: 7, instance: "job" });
  owner.send({ signal: "said", args: [1], instance: "job" });
  const [request, reply] = owner.sent();
  assert.deepEqual([said, reply], [[[1]], { link: "reply", request: 7, args: [true] }]);
  owner.send(...listAnswer(request, [2]));
  await owner.tick(20_000);
  assert.deepEqual([job.lists.lines.items, owner.faults()], [[2], ["splice"]]);
  assert.equal(owner.link.status.value, "connected");
});

test("an instance that is dropped while it asks again ends, and closes the next", async (t) => {
  const { owner } = await connected(t);
  const job = await withList(owner);
  owner.send(BAD_SPLICE);
  const answer = listAnswer(lastOpen(owner), [2]);
  owner.send(...[{ link: "gone", instance: "job" }, answer[0]].map(more), answer[1]);
  assert.deepEqual([await job.ended, job.lists.lines.items], [undefined, [1]]);
  assert.deepEqual(owner.sent(), [{ link: "close", instance: "job" }]);
});

test("a request is refused if a listener of its batch has closed the instance", async (t) => {
  const { owner } = await connected(t);
  const job = await withList(owner);
  job.lists.lines.connect(() => job.close());
  owner.send(more(current("lines", [], "job")), { signal: "may", request: 7, instance: "job" });
  assert.deepEqual(owner.sent().at(-1), { link: "reply", request: 7, refusal: "not mirrored" });
});

test("replies, snapshots and drops inside a batch neither split it nor hold it open", async (t) => {
  const { owner, queue } = await connected(t);
  const [old, seen] = [await withList(owner, "old"), []];
  queue.states.load.connect((load) => seen.push([load, [...queue.lists.jobs.items]]));
  const [call, job] = [queue.call.add(), owner.link.instance("job")];
  const [{ request }, open] = owner.sent();
  const [offer, value] = listAnswer(open, [5]);
  const inside = [{ link: "reply", request, args: [3] }, offer, { link: "gone", instance: "old" }];
  owner.send(...[{ signal: "load", args: [1] }, ...inside, { signal: "jobs", args: [[]] }].map(more));
  assert.deepEqual(seen, []);
  owner.send(value);
  assert.deepEqual(seen, [[1, []]]);
  assert.deepEqual([await call, (await job).lists.lines.items, await old.ended], [3, [5], undefined]);
});

test("an emit in the batch of a snapshot waits for the first listeners", async (t) => {
  const { owner } = await connected(t);
  const said = owner.link.instance("job").then((job) => record(job.signals.said));
  const emit = (number) => ({ signal: "said", args: [number], instance: "job" });
  owner.send(...listAnswer(lastOpen(owner), []).map(more), emit(1), emit(2));
  await owner.tick(1);
  assert.deepEqual(await said, [[1], [2]]);
});

test("any number of instances become ready in one turn", async (t) => {
  const { owner } = await connected(t);
  let ready = 0;
  for (let name = 0; name < 500; name++) owner.link.instance(`${name}`).then(() => ready++);
  for (const open of owner.sent()) owner.send(...listAnswer(open, []));
  await settle();
  assert.equal(ready, 500);
});

test("a value that is too large after a reconnection costs only that value", async (t) => {
  const { owner, link } = await connected(t, { limits: { maxFrameLength: 500 } });
  const job = await withList(owner);
  await owner.cut();
  await owner.greet();
  owner.send(...listAnswer(lastOpen(owner), ["x".repeat(500)]));
  await owner.tick(20_000);
  assert.deepEqual([link.status.value, job.lists.lines.items], ["connected", [1]]);
  assert.deepEqual([owner.sockets.length, owner.faults()], [2, ["gap", "oversized"]]);
});
