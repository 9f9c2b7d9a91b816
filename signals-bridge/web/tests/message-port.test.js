// A MessagePort, and what `postMessage` does to values.

import assert from "node:assert/strict";
import { test } from "./harness.js";

/** Opens a tab where `post` plays a plain owner of `Values` to a Rust mirror. */
async function plainOwner(tab, limits) {
  const page = await tab();
  await page.evaluate(async (limits) => {
    const { port1, port2 } = new MessageChannel();
    self.post = (message) => port1.postMessage(message);
    self.emit = (signal, ...args) => post({ signal, args });
    self.finish = async () => (emit("text", "end"), (await until("text end")).slice(0, -1));
    self.allArrived = () =>
      new Promise((resolve) => {
        port2.addEventListener("message", ({ data }) => data === "last" && resolve());
        post("last");
      });
    post({ signal: "siginit", args: ["integer", "float", "text", "value"] });
    self.peer = new Peer(Port.from_message_port(port2), log, limits);
    await peer.mirror("Values");
    if (!limits?.isHeld) peer.run();
  }, limits);
  return page;
}

function assertLines(lines, patterns) {
  assert.equal(lines.length, patterns.length, lines.join("\n"));
  patterns.forEach((pattern, index) => assert.match(lines[index], pattern));
}

test("states and requests cross a MessagePort", async ({ tab }) => {
  const lines = await (
    await tab()
  ).evaluate(async () => {
    const [{ port1, port2 }, owner] = [new MessageChannel(), new Owner()];
    const [near, far] = [port1, port2].map((port) => new Peer(Port.from_message_port(port), log));
    owner.set_level(3);
    near.export(owner, "Status");
    near.run();
    await far.mirror("Status");
    far.run();
    owner.set_level(4);
    log("replies", (await owner.question(near, "yes?")) + (await owner.question(near, "no?")));
    return lines;
  });
  assert.deepEqual(lines, ["level 3", "level 4", "replies [true][false]"]);
});

test("values from Rust reach Rust unchanged", async ({ tab }) => {
  const values = [
    "integer 9007199254740993",
    "integer 18446744073709551615",
    "float -0.0",
    "float 0.1",
    "float 1e300",
    "float 5e-324",
    "float 1.152921504606847e18",
    'text \u{feff}"\\\n\0\u{2028}\u{fffd}😀',
    "value 1.0",
    'value {"b":null,"2":[1.0,-9223372036854775808],"1":{"__proto__":true}}',
    'value {"2":1,"1":2}',
  ];
  const lines = await (
    await tab()
  ).evaluate(async (values) => {
    const [{ port1, port2 }, owner] = [new MessageChannel(), new Owner()];
    const [near, far] = [port1, port2].map((port) => new Peer(Port.from_message_port(port), log));
    near.export(owner, "Values");
    near.run();
    await far.mirror("Values");
    far.run();
    for (const line of [...values, "float NaN", "text end"]) owner.send(...line.split(/ (.*)/s, 2));
    return until("text end");
  }, values);
  const isFault = (line) => line.startsWith("fault");
  assert.deepEqual(
    lines.filter((line) => !isFault(line)),
    [...values, "text end"],
  );
  assertLines(lines.filter(isFault), [/did not send `float`: .*NaN/]);
});

test("JavaScript gets an unsafe integer as its digits", async ({ tab }) => {
  const lines = await (
    await tab()
  ).evaluate(() => {
    const [{ port1, port2 }, owner] = [new MessageChannel(), new Owner()];
    port2.onmessage = ({ data }) => log(data.signal, JSON.stringify(data.args));
    const peer = new Peer(Port.from_message_port(port1), log);
    peer.export(owner, "Values");
    peer.run();
    owner.send("integer", "9007199254740991");
    owner.send("integer", "9007199254740993");
    owner.send("float", "1");
    return until("float");
  });
  assert.deepEqual(lines.slice(1), [
    "integer [9007199254740991]",
    'integer ["9007199254740993"]',
    "float [1]",
  ]);
});

test("values from JavaScript arrive as they were meant", async ({ tab }) => {
  const lines = await (
    await plainOwner(tab)
  ).evaluate(() => {
    emit("integer", Number.MAX_SAFE_INTEGER);
    emit("integer", 2n ** 64n - 1n);
    emit("integer", Math.round(-0.2));
    emit("float", 2 ** 60);
    emit("float", 0.1 + 0.2);
    emit("value", {
      absent: undefined,
      list: [undefined, , "[", true],
      bytes: new Uint8Array([1, 2]),
    });
    emit("value", { constructor: {}, "{": [] });
    post({ unknown: new Map(), signal: "text", args: ["extra fields"], also: [1, NaN] });
    post('{"signal":"text","args":["as text"]}');
    return finish();
  });
  assert.deepEqual(lines, [
    "integer 9007199254740991",
    "integer 18446744073709551615",
    "integer 0",
    "float 1.152921504606847e18",
    "float 0.30000000000000004",
    'value {"list":[null,null,"[",true],"bytes":[1,2]}',
    'value {"constructor":{},"{":[]}',
    "text extra fields",
    "text as text",
  ]);
});

test("a value that would change is reported and skipped", async ({ tab }) => {
  const lines = await (
    await plainOwner(tab)
  ).evaluate(() => {
    emit("float", NaN);
    emit("value", 1, { deep: [0, 0, -Infinity] });
    emit("integer", 2 ** 53);
    emit("integer", 2n ** 64n);
    emit("value", new Map([[1, 2]]));
    emit("value", new Date());
    emit("value", new DataView(new ArrayBuffer(1)));
    emit("text", "\ud800");
    post('{"signal":"text","args":["\ud800"]}');
    post(null);
    post([1]);
    return finish();
  });
  assertLines(lines, [
    /^fault skipped `float`: argument 1: NaN/,
    /^fault skipped `value`: argument 2: an infinite number/,
    /^fault skipped `integer`: argument 1: .*expected u64/,
    /^fault skipped `integer`: argument 1: .*expected u64/,
    /^fault skipped `value`: argument 1: .*`Map`/,
    /^fault skipped `value`: argument 1: .*`Date`/,
    /^fault skipped `value`: argument 1: .*`DataView`/,
    /^fault skipped `text`: argument 1: /,
    /^fault .*surrogate/,
    /^fault .*`null` is not a frame/,
    /^fault .*`Array`.* is not a frame/,
  ]);
});

test("a text frame has only what `JSON.stringify` left of its values", async ({ tab }) => {
  const lines = await (
    await plainOwner(tab)
  ).evaluate(() => {
    const values = [NaN, new Map([[1, 2]]), new Date(0), new Uint8Array([7])];
    post(JSON.stringify({ signal: "value", args: [values] }));
    post(JSON.stringify({ signal: "integer", args: [2 ** 60] }));
    return finish();
  });
  assert.deepEqual(lines, [
    'value [null,{},"1970-01-01T00:00:00.000Z",{"0":7}]',
    "integer 1152921504606847000",
  ]);
});

test("a fault with no handler goes to the console", async ({ tab }) => {
  const page = await plainOwner(tab, { has_no_handler: true });
  const isWarning = (message) => message.type() === "warning";
  const [warning] = await Promise.all([
    page.waitForEvent("console", isWarning),
    page.evaluate(() => emit("float", NaN)),
  ]);
  assert.match(warning.text(), /^signals-bridge: skipped `float`/);
});

test("a message that is too large or too deep is refused at its bound", async ({ tab }) => {
  const lines = await (
    await plainOwner(tab, { max_frame_bytes: 1000 })
  ).evaluate(() => {
    emit("text", "x".repeat(1001));
    post("x".repeat(1001));
    emit("value", new Array(2 ** 32 - 1));
    let doubling = [];
    for (let level = 0; level < 50; level++) doubling = [doubling, doubling];
    emit("value", doubling);
    const cycle = [];
    cycle.push(cycle);
    emit("value", cycle);
    return finish();
  });
  assertLines(lines, [...Array(4).fill(/more than 1000 bytes/), /nested more than 64 deep/]);
});

test("messages that nobody reads overflow after those that fit", async ({ tab }) => {
  const page = await plainOwner(tab, { max_queued_bytes: 4096, isHeld: true });
  const lines = await page.evaluate(async () => {
    for (let number = 0; number < 1000; number++) emit("integer", number);
    await allArrived();
    peer.run();
    return until("ended");
  });
  assert.match(lines.pop(), /wait to be read \(`max_queued_bytes`\) outgrew the limit of 4096/);
  assert.ok(lines.length > 10 && lines.length < 4096 / 30, `${lines.length} were kept`);
  assert.deepEqual(
    lines,
    lines.map((_, number) => `integer ${number}`),
  );
});

test("a channel's frames travel as text", async ({ tab }) => {
  const lines = await (
    await tab()
  ).evaluate(async () => {
    const { port1, port2 } = new MessageChannel();
    port2.onmessage = ({ data }) => log(typeof data, JSON.parse(data).type);
    const member = new Member(Port.from_message_port(port1), log);
    port2.postMessage('{"type":"subscribeEvent","name":"Said"}');
    port2.postMessage('{"type":"dataEvent","name":"Said","data":{"text":"from JavaScript"}}');
    await until("said");
    member.say("from Rust");
    await until("string dataEvent");
    member.leave();
    return until("string closeEvent");
  });
  const said = (line) => line.startsWith("said");
  assert.deepEqual(lines.filter(said), ["said from JavaScript", "said from Rust"]);
  assert.deepEqual(
    lines.filter((line) => !said(line)),
    ["startEvent", "subscribeEvent", "dataEvent", "closeEvent"].map((type) => `string ${type}`),
  );
});
