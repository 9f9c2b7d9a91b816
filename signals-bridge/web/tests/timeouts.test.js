// Each timeout, on the browser's timers.

import assert from "node:assert/strict";
import { rustWorker, script, slowWasm, test } from "./harness.js";

test("the handshake with a worker that never loads times out, and not early", async ({ tab }) => {
  const url = rustWorker(async () => {}, slowWasm());
  const { message, elapsed } = await (
    await tab()
  ).evaluate(async (url) => {
    const [peer, began] = [
      new Peer(Port.worker(url), log, { handshake_timeout: 300 }),
      performance.now(),
    ];
    return { message: await failure(peer.mirror("Counter")), elapsed: performance.now() - began };
  }, url);
  assert.match(message, /timed out after 300ms waiting for the peer's `siginit`/);
  assert.ok(elapsed >= 290, `${elapsed} ms`);
});

test("a timeout fires inside a worker", async ({ plainTab }) => {
  const url = rustWorker(async () => {
    const peer = new Peer(Port.worker_scope(), () => {}, { handshake_timeout: 100 });
    await peer.mirror("Controls").catch((error) => postMessage({ failure: error.message }));
  });
  const [line] = await (
    await plainTab()
  ).evaluate((url) => {
    self.worker = new Worker(url, { type: "module" });
    worker.onmessage = ({ data }) => data.failure && log("failure", data.failure);
    return until("failure");
  }, url);
  assert.match(line, /timed out after 100ms/);
});

test("a timeout too long for `setTimeout` does not fire at once", async ({ tab }) => {
  const url = script(() =>
    setTimeout(postMessage, 300, { signal: "siginit", args: ["stepped", "stopped"] }),
  );
  const message = await (
    await tab()
  ).evaluate(
    (url) =>
      failure(new Peer(Port.worker(url), log, { handshake_timeout: 2 ** 32 }).mirror("Counter")),
    url,
  );
  assert.equal(message, "no failure");
});

test("closing does not wait for ever for a worker that never speaks", async ({ tab }) => {
  const page = await tab();
  await page.evaluate((url) => {
    const peer = new Peer(Port.worker(url), log, { close_timeout: 100 });
    peer.run();
    peer.close();
  }, script("onmessage = () => {}"));
  assert.deepEqual(await page.until("ended"), ["ended cleanly"]);
});

test("a request that gets no reply times out", async ({ tab }) => {
  const message = await (
    await tab()
  ).evaluate((url) => {
    const [owner, peer] = [new Owner(), new Peer(Port.worker(url), log, { request_timeout: 100 })];
    peer.export(owner, "Status");
    peer.run();
    return failure(owner.question(peer, "yes?"));
  }, script("onmessage = () => {}"));
  assert.match(message, /timed out after 100ms waiting for a reply to `confirm`/);
});

test("pings keep a quiet link open, and find out a worker that was terminated", async ({ tab }) => {
  const url = rustWorker(async () => {
    const peer = new Peer(Port.worker_scope(), () => {});
    peer.export((self.owner = new Owner()), "Counter");
    peer.run();
  });
  const lines = await (
    await tab()
  ).evaluate(async (url) => {
    const worker = new Worker(url, { type: "module" });
    const peer = new Peer(Port.from_worker(worker), log, { stall_timeout: 4000 });
    await peer.mirror("Counter");
    peer.run();
    await new Promise((resolve) => setTimeout(resolve, 6000));
    log("terminating", "now");
    worker.terminate();
    return until("ended");
  }, url);
  assert.equal(lines[0], "terminating now");
  assert.match(lines[1], /^ended timed out after 4s waiting for .* a ping/);
});

test("an event that no tab listens for expires", async ({ tab }) => {
  const lines = await (
    await tab()
  ).evaluate(() => {
    new Member(Port.broadcast_channel("alone"), log, { buffer_timeout: 100 }).say("anyone?");
    return until("fault");
  });
  assert.deepEqual(lines, [
    "said anyone?",
    "fault dropped the event `Said`: no peer subscribed in time",
  ]);
});
