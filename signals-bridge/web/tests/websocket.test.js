// A page and a native process.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { countTo, origin, server, test } from "./harness.js";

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
  await assert.rejects((await tab()).evaluate(connect, { url, secret: "barley" }), /peer/);
  assert.match(await native.line(), /wrong secret/);
});

/** Accepts the next WebSocket on the tests' own server, and reads nothing from it. */
async function acceptSocket() {
  const [request, socket] = await once(server, "upgrade");
  const key = request.headers["sec-websocket-key"] + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";
  const accept = createHash("sha1").update(key).digest("base64");
  const headers = `Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}`;
  socket.on("error", () => {}).write(`HTTP/1.1 101 Switching Protocols\r\n${headers}\r\n\r\n`);
  return socket.unref();
}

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
    origin.replace("http", "ws"),
  );
  (await accepted).destroy();
  assert.match(String(lines), /^ended the outgoing queue .* outgrew/);
});

test("a binary message is skipped, and a close code is an error", async ({ tab }) => {
  const [page, accepted] = [await tab(), acceptSocket()];
  await page.evaluate(
    (url) => new Peer(Port.websocket(url), log).run(),
    origin.replace("http", "ws"),
  );
  const [binary, close] = [
    [0x82, 1, 0],
    [0x88, 6, 1011 >> 8, 1011 & 255, ...Buffer.from("oops")],
  ];
  (await accepted).resume().end(Buffer.from([...binary, ...close]));
  assert.deepEqual(await page.until("ended"), [
    "fault skipped a malformed frame: a binary message",
    "ended the port failed: the WebSocket was closed with code 1011: oops",
  ]);
});
