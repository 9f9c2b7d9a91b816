import assert from "node:assert/strict";
import test from "node:test";

import { breakWith } from "../src/index.js";
import { OFFER, connected, current, record, script, settle } from "./harness.js";

test("a mirror is ready once each state has its value, and misses no emit after them", async (t) => {
  const owner = script(t);
  let done;
  owner.link.mirror().then((queue) => (done = record(queue.signals.done)));
  await owner.open();
  owner.send(OFFER, current("load", 0.5), { link: "pong" });
  await owner.tick(1);
  assert.equal(done, undefined);
  owner.send(current("jobs", []), { signal: "done", args: [1] }, { signal: "done", args: [2] });
  await owner.tick(1);
  assert.deepEqual(done, [[1], [2]]);
  assert.equal(owner.link.status.value, "connected");
});

test("without shapes, the frame after the values marks their end", async (t) => {
  const owner = script(t);
  await owner.open();
  owner.send({ ...OFFER, shapes: undefined }, current("load", 1), current("jobs", [3]));
  assert.deepEqual(owner.sent().at(-1), { link: "ping" });
  assert.equal(owner.link.status.value, "connecting");
  owner.send({ link: "pong" });
  const queue = await owner.link.mirror();
  await owner.tick(1);
  owner.send({ signal: "load", args: [2] });
  assert.deepEqual([queue.states.load.value, queue.lists.jobs.items], [2, [3]]);
});

test("a plain owner is mirrored, and gets no control frame", async (t) => {
  const owner = script(t);
  await owner.open();
  owner.sent();
  owner.send({ signal: "siginit", args: ["load", "stopped"] }, { signal: "load", args: [3] });
  owner.send({ signal: "stopped" });
  const queue = await owner.link.mirror();
  const stopped = record(queue.signals.stopped);
  await owner.tick(100_000);
  assert.deepEqual([queue.states.load.value, stopped], [3, [[]]]);
  await assert.rejects(queue.call.add(), { kind: "unanswered" });
  await assert.rejects(owner.link.instance("job"), { kind: "unanswered" });
  owner.link.close();
  assert.deepEqual(owner.sent(), []);
});

test("a state tells of each set, but not of a repeat", async (t) => {
  const { owner, queue } = await connected(t);
  const [loads, splices] = [record(queue.states.load), record(queue.lists.jobs)];
  owner.send({ signal: "load", args: [1] }, OFFER, current("load", 1), current("jobs", [1, 2]));
  owner.send(current("load", 2));
  assert.deepEqual([loads, splices], [[[1, 0.5], [2, 1]], []]);
});

test("replaying a list's splices gives the list", async (t) => {
  const { owner, queue } = await connected(t);
  let copy = [];
  queue.lists.jobs.connectImmediately((at, removed, added) => {
    assert.deepEqual(copy.slice(at, at + removed.length), removed);
    copy = copy.slice(0, at).concat(added, copy.slice(at + removed.length));
  });
  const many = Array.from({ length: 200_000 }, (_, index) => index);
  owner.send({ signal: "jobs", args: [[4, 5, 6]], more: true });
  owner.send({ signal: "jobs", splice: [1, 1], args: [many] });
  owner.send({ signal: "jobs", splice: [2, many.length - 2], args: [[7]] });
  assert.deepEqual(queue.lists.jobs.items, [4, 0, 7, 199_999, 6]);
  assert.deepEqual([copy, owner.faults()], [queue.lists.jobs.items, []]);
});

for (const [name, kind, frame] of [
  ["a splice past the end", "splice", { signal: "jobs", splice: [2, 1], args: [[]] }],
  ["a negative splice", "splice", { signal: "jobs", splice: [-1, 0], args: [[9]] }],
  ["a splice without items", "splice", { signal: "jobs", splice: [0, 0], args: [9] }],
  ["a long frame", "oversized", { signal: "jobs", splice: [0, 0], args: [["x".repeat(999)]] }],
  ["a deep frame", "oversized", `{"signal":"jobs","args":${"[".repeat(70)}${"]".repeat(70)}}`],
]) {
  test(`after ${name} the list is asked for once, and waits for its whole value`, async (t) => {
    const { owner, queue } = await connected(t, { limits: { maxFrameLength: 500 } });
    const push = { signal: "jobs", splice: [0, 0], args: [[8]] };
    owner.send(frame, push);
    assert.deepEqual([owner.faults(), queue.lists.jobs.items], [[kind], [1, 2]]);
    assert.deepEqual(owner.sent().map((sent) => sent.ask), [true]);
    owner.send(OFFER, current("jobs", [3]), push);
    assert.deepEqual(queue.lists.jobs.items, [8, 3]);
  });
}

test("a list that is too long to read is not asked for again, and takes no splices", async (t) => {
  const { owner, queue } = await connected(t, { limits: { maxFrameLength: 500 } });
  await owner.cut();
  await owner.greet(1, ["x".repeat(500)]);
  owner.sent();
  owner.send({ signal: "jobs", splice: [0, 0], args: [[8]] }, current("jobs", ["x".repeat(500)]));
  assert.deepEqual([queue.lists.jobs.items, owner.sent()], [[1, 2], []]);
  assert.deepEqual(owner.faults(), ["oversized", "gap", "oversized"]);
});

test("a list that outgrows its limit ends the link", async (t) => {
  const { owner, link } = await connected(t, { limits: { maxListItems: 3 } });
  owner.send({ signal: "jobs", splice: [0, 0], args: [[3, 4]] });
  assert.equal((await link.ended).kind, "overflow");
});

test("a batch is one change, which a pong does not end", async (t) => {
  const { owner, queue } = await connected(t);
  const seen = [];
  queue.states.load.connect((load, old) => seen.push([load, old, [...queue.lists.jobs.items]]));
  let late;
  queue.states.load.connect(() => (late ??= record(queue.lists.jobs)));
  owner.send({ signal: "load", args: [1], more: true }, { link: "pong" }, { link: "ping" });
  owner.send({ signal: "load", args: [2], more: true });
  assert.equal(queue.states.load.value, 0.5);
  owner.send({ signal: "jobs", splice: [0, 1], args: [[]] });
  assert.deepEqual([seen, late], [[[2, 0.5, [2]]], []]);
});

test("a batch's emits follow the listeners of all its states", async (t) => {
  const { owner, queue } = await connected(t);
  const order = [];
  const sources = { load: queue.states.load, done: queue.signals.done, jobs: queue.lists.jobs };
  for (const [name, source] of Object.entries(sources)) source.connect(() => order.push(name));
  owner.send({ signal: "load", args: [1], more: true }, { signal: "done", args: [1], more: true });
  owner.send({ signal: "jobs", args: [[]] });
  assert.deepEqual(order, ["load", "jobs", "done"]);
});

test("an unfinished batch waits only so long, and holds only so much", async (t) => {
  const { owner, queue } = await connected(t, { limits: { maxQueuedLength: 1000 } });
  owner.send({ signal: "load", args: [1], more: true });
  await owner.tick(1000);
  assert.equal(queue.states.load.value, 1);
  for (let count = 0; count < 20; count++) owner.send({ signal: "load", args: [2], more: true });
  assert.equal(queue.states.load.value, 2);
});

test("a request gets each reply, the first break, or a refusal", async (t) => {
  const { owner, queue } = await connected(t);
  const ask = (text) => {
    owner.send({ signal: "check", args: [text], request: 7 });
    const [{ args, refusal }] = owner.sent();
    return args ?? refusal;
  };
  assert.deepEqual(ask("nobody"), []);
  queue.signals.check.connect((text) => {
    if (text === "throw") throw new Error("private");
    return { stop: breakWith(3), map: new Map(), promise: Promise.resolve(1) }[text] ?? true;
  });
  queue.signals.check.connect(() => false);
  assert.deepEqual([ask("each"), ask("stop")], [[true, false], [3]]);
  assert.deepEqual([ask("throw"), ask("promise")], ["a listener threw", "a listener threw"]);
  assert.match(ask("map"), /a Map cannot travel/);
  assert.deepEqual(owner.faults(), ["listener", "listener", "unsendable"]);
  owner.send('{"signal":"other","request":18446744073709551615}');
  assert.match(owner.sockets[0].texts[0], /"request":18446744073709551615,"refusal"/);
});

test("a listener that throws or rejects is a fault, and the others run", async (t) => {
  const { owner, queue } = await connected(t);
  const disconnect = queue.signals.done.connect(() => {
    throw null;
  });
  queue.signals.done.connect(async (id) => assert.equal(id, 2));
  const done = record(queue.signals.done);
  owner.send({ signal: "done", args: [1] });
  disconnect();
  owner.send({ signal: "done", args: [2] });
  await settle();
  assert.deepEqual([done, owner.faults()], [[[1], [2]], ["listener", "listener"]]);
});

test("a bad frame is a fault, and the link lives on", async (t) => {
  const { owner, queue } = await connected(t, { limits: { maxNames: 4, maxNameLength: 9 } });
  const bad = [
    ...["", "{", "null", "[]", "7", '{"signal":5}', '{"link":"new"}'],
    { signal: "done", args: {} },
    { signal: "done", request: -1 },
    { signal: "done", instance: 1 },
    { link: "gone", args: [1] },
    { ...OFFER, args: ["a", "b", "c", "d", "e"] },
    { ...OFFER, args: ["a long name"] },
  ];
  owner.send(...bad, { signal: "other" }, { signal: "load", args: [1] });
  assert.deepEqual(owner.faults(), [...bad.map(() => "malformed"), "unknown"]);
  assert.equal(queue.states.load.value, 1);
});

test("a peer's names are only keys", async (t) => {
  const owner = script(t);
  await owner.open();
  const names = ["__proto__", "constructor", "then"];
  owner.send({ ...OFFER, args: names, shapes: names.map(() => "state any") });
  owner.send(...names.map((name) => current(name, { polluted: name })));
  const queue = await owner.link.mirror();
  assert.deepEqual(names.map((name) => queue.states[name].value.polluted), names);
  assert.equal({}.polluted, undefined);
});

test("an entry that the owner lacks is empty until an owner has it", async (t) => {
  const { owner, queue } = await connected(t);
  const paused = record(queue.states.paused);
  assert.deepEqual([queue.has("paused"), queue.lists.tags.items], [false, []]);
  assert.equal(queue.states.load.value, 0.5);
  await owner.cut();
  await owner.open();
  owner.send({ ...OFFER, args: ["paused"], shapes: ["state bool"] }, current("paused", true));
  assert.deepEqual([queue.has("paused"), paused], [true, [[true, undefined]]]);
  assert.deepEqual([owner.faults(), queue.states.load.value], [["missing", "gap"], 0.5]);
});

test("the mirror ends when all of its names are gone", async (t) => {
  const { owner, link, queue } = await connected(t);
  owner.send({ link: "gone", args: ["done", "check"] }, { signal: "load", args: [1] });
  owner.send({ link: "gone", args: ["load", "jobs"] });
  assert.equal(await queue.ended, undefined);
  assert.deepEqual([queue.states.load.value, link.status.value], [1, "connected"]);
  await assert.rejects(queue.call.add(), { kind: "closed" });
});

test("large integers arrive exactly, and strings stay strings", async (t) => {
  const { owner, queue } = await connected(t);
  const done = record(queue.signals.done);
  const digits = "9007199254740993";
  const args = [digits, digits, { ["__proto__"]: `-${digits}` }, 1e300];
  const exact = `[${digits},"${digits}",{"__proto__":-${digits}},1e300]`;
  owner.send({ signal: "done", args, exact }, { signal: "done", args: [digits], exact: "[1]" });
  owner.send(`{"signal":"done","args":["\\"${digits}",${digits},9007199254740991,0.${digits}]}`);
  const large = BigInt(digits);
  assert.deepEqual(done, [
    [large, digits, { ["__proto__"]: -large }, 1e300],
    [digits],
    [`"${digits}`, large, 9007199254740991, Number(`0.${digits}`)],
  ]);
});
