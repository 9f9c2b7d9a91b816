// A page and a WebSocket server: a native process, or one that the test plays itself.

import assert from "node:assert/strict";
import { countTo, origin, site, test } from "./harness.js";
import { acceptSocket, closeFrame, messages, readClose, socketUrl, textFrame } from "./sockets.js";

async function connect({ url, secret = "sesame" }) {
  const port = Port.websocket(url);
  await port.present(secret);
  [self.owner, self.peer] = [new Owner(), new Peer(port, log)];
  peer.export(owner, "Controls");
  await peer.mirror("Counter");
  await peer.mirror("Status");
  peer.run();
}

async function connected({ tab, program }) {
  const [page, native] = [await tab(), program("native-peer", origin, "sesame")];
  await page.evaluate(connect, { url: await native.line() });
  return { page, native };
}

test("a page mirrors a native process, in order, and closes cleanly", async (tools) => {
  const { page, native } = await connected(tools);
  await page.evaluate(() => owner.start(10_000));
  await page.until("stopped");
  await page.evaluate(() => peer.close());
  assert.deepEqual(await page.until("ended"), ["level 7", ...countTo(10_000), "ended cleanly"]);
  assert.equal(await native.line(), "closed");
});

test("a close is clean when the process reads the goodbye and the close at once", async (tools) => {
  const { page, native } = await connected(tools);
  await page.evaluate(() => (owner.start(0), until("stopped")));
  native.child.kill("SIGSTOP");
  await page.evaluate(() => (peer.close(), new Promise((resolve) => setTimeout(resolve, 500))));
  native.child.kill("SIGCONT");
  assert.equal((await page.until("ended")).at(-1), "ended cleanly");
  assert.equal(await native.line(), "closed");
});

test("the process closes cleanly", async (tools) => {
  const { page, native } = await connected(tools);
  await page.evaluate(() => owner.cancel());
  assert.deepEqual(await page.until("ended"), ["level 7", "ended cleanly"]);
  assert.equal(await native.line(), "closed");
});

test("a process that is killed ends the link with an error", async (tools) => {
  const { page, native } = await connected(tools);
  native.child.kill("SIGKILL");
  assert.equal(
    (await page.until("ended")).at(-1),
    "ended the peer went away without closing the link",
  );
});

test("a page from another origin is refused", async ({ tab, program }) => {
  const native = program("native-peer", "http://127.0.0.1:1", "sesame");
  const url = await native.line();
  await assert.rejects((await tab()).evaluate(connect, { url }), /the WebSocket did not open/);
  assert.match(await native.line(), /the origin .* is not allowed/);
});

test("a page with the wrong secret is refused", async ({ tab, program }) => {
  const native = program("native-peer", origin, "sesame");
  const url = await native.line();
  await assert.rejects((await tab()).evaluate(connect, { url, secret: "barley" }), /peer|1008/);
  assert.match(await native.line(), /wrong secret/);
});

test("a server that reads nothing fills our bounded queue, not the browser's", async ({ tab }) => {
  const [page, accepted] = [await tab(), acceptSocket()];
  const lines = await page.evaluate(
    async (url) => {
      const [owner, peer] = [
        new Owner(),
        new Peer(Port.websocket(url), log, { max_queued_bytes: 2 ** 23 }),
      ];
      peer.export(owner, "Values");
      peer.run();
      for (let sent = 0; sent < 1000 && lines.length === 0; sent++) {
        owner.send("text", "x".repeat(2 ** 17));
        await new Promise((resolve) => setTimeout(resolve, sent ? 0 : 500));
      }
      return lines;
    },
    socketUrl,
  );
  (await accepted).destroy();
  assert.match(String(lines), /^ended the outgoing queue .* outgrew/);
});

/** Opens a tab whose `port` is on an open `socket`. */
async function opened(tab) {
  const [page, accepted] = [await tab(), acceptSocket()];
  await page.evaluate(async (url) => {
    self.socket = new WebSocket(url);
    self.port = Port.from_websocket(socket);
    await new Promise((resolve) => (socket.onopen = resolve));
  }, socketUrl);
  return { page, socket: await accepted };
}

test("a binary message is skipped, and a close code is an error", async ({ tab }) => {
  const { page, socket } = await opened(tab);
  await page.evaluate(() => new Peer(port, log).run());
  const binary = [0x82, 1, 0];
  socket.resume().end(Buffer.from([...binary, ...closeFrame(1011, "oops")]));
  assert.deepEqual(await page.until("ended"), [
    "fault skipped a malformed frame: a binary message",
    "ended the port failed: the WebSocket was closed with code 1011: oops",
  ]);
});

test("only 1000, 1001 and no code end a link cleanly", async ({ tab }) => {
  const page = await tab();
  for (const code of [null, 1000, 1001, 1002, 1003, 1008, 1009, 1011, 3000, 4999]) {
    acceptSocket().then((socket) => socket.resume().end(closeFrame(code, "why")));
    await page.evaluate((url) => new Peer(Port.websocket(url), log).run(), socketUrl);
    const failure = `the port failed: the WebSocket was closed with code ${code}: why`;
    assert.deepEqual(await page.until("ended"), [`ended ${code > 1001 ? failure : "cleanly"}`]);
    await page.evaluate(() => (lines.length = 0));
  }
});

test("we close with 1000, and a failure code in answer is an error", async ({ tab }) => {
  const [page, accepted] = [await tab(), acceptSocket()];
  await page.evaluate((url) => {
    const peer = new Peer(Port.websocket(url), log);
    peer.run();
    peer.close();
  }, socketUrl);
  const socket = await accepted;
  assert.deepEqual(await readClose(socket), { code: 1000, reason: "" });
  socket.end(closeFrame(1009, "too big"));
  assert.match((await page.until("ended"))[0], /closed with code 1009: too big$/);
});

test("a port that is dropped closes with 1000", async ({ tab }) => {
  const { page, socket } = await opened(tab);
  await page.evaluate(() => port.free());
  assert.deepEqual(await readClose(socket), { code: 1000, reason: "" });
});

test("an abort says why, within what a browser may send", async ({ tab }) => {
  const page = await tab();
  for (const [cause, text, code, reason] of [
    ["refused", "no", 4008, "the peer was refused: no"],
    ["overflow", "", 4009, "a queue outgrew the limit of 1"],
    ["usage", "é".repeat(100), 4011, "é".repeat(61)],
  ]) {
    const { socket } = await opened(() => page);
    await page.evaluate(
      ([cause, text]) => port.abort(cause, text).then(() => port.free()),
      [cause, text],
    );
    assert.deepEqual(await readClose(socket), { code, reason });
    socket.destroy();
  }
});

test("bytes count as sent only when the browser has let go of them", async ({ tab }) => {
  const { page, socket } = await opened(tab);
  const before = await page.evaluate(async () => {
    socket.onmessage = ({ data }) => log("heard", data);
    await port.present("sésame");
    return [...port.progress()];
  });
  assert.deepEqual(before, [0, 0]);
  const { length } = (await messages(socket).next()).value;
  socket.write(textFrame("12345"));
  await page.until("heard");
  await page.waitForFunction(() => socket.bufferedAmount === 0);
  assert.deepEqual(await page.evaluate(() => [...port.progress()]), [length, 5]);
});

/** Sends more than the sockets' buffers hold, and reads only once the port has had to wait. */
async function sendWhileHidden(page, accepted, hasTimers) {
  const [count, size] = [64, 2 ** 18];
  await page.evaluate(
    ({ url, count, size, hasTimers }) => {
      // A driven page is never hidden. Timers that never fire are the worst that hiding can do.
      Object.defineProperty(document, "hidden", { get: () => (log("waits", ""), true) });
      if (!hasTimers) self.setTimeout = () => 0;
      const [owner, peer] = [new Owner(), new Peer(Port.websocket(url), log)];
      peer.export(owner, "Values");
      peer.run();
      for (let sent = 0; sent < count; sent++) owner.send("text", "x".repeat(size));
    },
    { url: socketUrl, count, size, hasTimers },
  );
  const socket = await accepted;
  await page.until("waits");
  let arrived = 0;
  for await (const { length } of messages(socket)) if (length > size && ++arrived === count) break;
  assert.equal(arrived, count);
}

test("a hidden tab sends without the page's timers", async ({ tab }) => {
  await sendWhileHidden(await tab(), acceptSocket(), false);
});

test("a hidden tab that may start no worker sends on the page's timers", async ({ tab }) => {
  const url = site("", { "Content-Security-Policy": "worker-src 'none'" });
  await sendWhileHidden(await tab(url), acceptSocket(), true);
});

test("a Redial outlives a broken socket and a clean close, but not a refusal", async ({ tab }) => {
  const page = await tab();
  let accepted = acceptSocket();
  const failure = page.evaluate(
    async (url) => failure((await import("/peers.js")).follow(url, log)),
    socketUrl,
  );
  const endings = [
    (socket) => socket.destroy(),
    (socket) => socket.end(closeFrame(1000)),
    (socket) => socket.end(closeFrame(1008, "the token has expired")),
  ];
  let lines;
  for (const [level, end] of endings.entries()) {
    const socket = await accepted;
    socket.write(textFrame('{"signal":"siginit","args":["confirm","level"]}'));
    socket.write(textFrame(`{"signal":"level","args":[${level}]}`));
    lines = await page.until(`level ${level}`);
    if (level < endings.length - 1) accepted = acceptSocket();
    end(socket.resume());
  }
  assert.match(await failure, /1008: the token has expired/);
  const gap = "fault lost some frames on the way";
  assert.deepEqual(lines, ["level 0", gap, "level 1", gap, "level 2"]);
});
