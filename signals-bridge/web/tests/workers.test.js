// Dedicated workers, with Rust or plain JavaScript on each side.

import assert from "node:assert/strict";
import { countTo, rustWorker, script, slowWasm, test } from "./harness.js";

/** A Rust worker: exports a `Counter`, and mirrors `Controls`. */
async function counter() {
  const owner = new Owner();
  const steer = (kind, text) => {
    if (kind === "started") owner.count(Number(text), peer).catch(reportError);
    if (kind === "cancelled") owner.stop_counting();
  };
  const peer = new Peer(Port.worker_scope(), steer);
  peer.export(owner, "Counter");
  await peer.mirror("Controls");
  peer.run();
}

/** A Rust page: the other end of `counter`. */
async function control({ url, limits }) {
  self.owner = new Owner();
  self.peer = new Peer(Port.worker(url), log, limits);
  peer.export(owner, "Controls");
  await peer.mirror("Counter");
  peer.run();
}

/** A plain page: sends its frames at once, and keeps what comes back. */
function plainControl(url) {
  const worker = new Worker(url, { type: "module" });
  worker.postMessage({ signal: "siginit", args: ["started", "cancelled"] });
  worker.postMessage({ signal: "started", args: [3] });
  self.received = [];
  worker.onmessage = ({ data }) => (received.push(data), log(data.signal, data.args));
}

test("a Rust page mirrors a Rust worker, in order, and closes cleanly", async ({ tab }) => {
  const page = await tab();
  await page.evaluate(control, { url: rustWorker(counter) });
  await page.evaluate(() => owner.start(10_000));
  await page.until("stopped");
  await page.evaluate(() => peer.close());
  assert.deepEqual(await page.until("ended"), [...countTo(10_000), "ended cleanly"]);
});

test("a worker that awaits nothing but its link can still be cancelled", async ({ tab }) => {
  const page = await tab();
  await page.evaluate(control, { url: rustWorker(counter) });
  await page.evaluate(
    () => (owner.start(2 ** 32 - 1), until("stepped 5").then(() => owner.cancel())),
  );
  assert.equal((await page.until("stopped")).at(-1), "stopped cancelled");
});

for (const awaitsWasm of [false, true]) {
  const loader = awaitsWasm ? "drops early messages" : "keeps early messages";
  test(`a worker that ${loader} and ends at once still says goodbye`, async ({ tab }) => {
    const brief = async () => {
      const [owner, peer] = [new Owner(), new Peer(Port.worker_scope(), () => {})];
      peer.export(owner, "Counter");
      await owner.count(0, peer);
      peer.close();
      peer.run();
    };
    const page = await tab();
    await page.evaluate(control, { url: rustWorker(brief, { awaitsWasm }) });
    assert.deepEqual(await page.until("ended"), ["stopped done", "ended cleanly"]);
  });
}

test("a plain page gets objects from a Rust worker", async ({ plainTab }) => {
  const page = await plainTab();
  await page.evaluate(plainControl, rustWorker(counter));
  await page.until("stopped");
  const frames = await page.evaluate(() => received);
  assert.equal(frames[0].signal, "siginit");
  assert.deepEqual(frames[0].args, ["stepped", "stopped"]);
  assert.deepEqual(frames.slice(1), [
    { signal: "stepped", args: [0] },
    { signal: "stepped", args: [1] },
    { signal: "stepped", args: [2] },
    { signal: "stopped", args: ["done"] },
  ]);
});

test("a Rust page mirrors a plain worker", async ({ tab }) => {
  const url = script(() => {
    postMessage({ signal: "siginit", args: ["stepped", "stopped"] });
    onmessage = ({ data: { signal, args } }) => {
      if (signal !== "started") return;
      for (let n = 0; n < args[0]; n++) postMessage({ signal: "stepped", args: [n] });
      postMessage({ signal: "stopped", args: ["done"] });
    };
  });
  const page = await tab();
  await page.evaluate(control, { url });
  await page.evaluate(() => owner.start(1000));
  assert.deepEqual(await page.until("stopped"), countTo(1000));
});

for (const awaitsWasm of [false, true]) {
  const loader = awaitsWasm ? "drops early messages" : "keeps early messages";
  test(`a Rust page waits for a slow worker that ${loader}`, async ({ tab }) => {
    const [page, wasm] = [await tab(), slowWasm()];
    const ready = page.evaluate(control, { url: rustWorker(counter, { ...wasm, awaitsWasm }) });
    await wasm.requested;
    await page.evaluate(() => owner.start(3));
    wasm.release();
    await ready;
    assert.deepEqual(await page.until("stopped"), countTo(3));
  });
}

test("a slow worker gets what a plain page sent while it loaded", async ({ plainTab }) => {
  const [page, wasm] = [await plainTab(), slowWasm()];
  await page.evaluate(plainControl, rustWorker(counter, wasm));
  await wasm.requested;
  wasm.release();
  assert.deepEqual((await page.until("stopped")).slice(1), countTo(3));
});

test("a plain worker that starts late gets the handshake again", async ({ tab }) => {
  const url = script(async () => {
    await new Promise((missed) => (onmessage = missed));
    onmessage = ({ data }) =>
      postMessage({ signal: "stopped", args: [`${data.signal} ${data.args}`] });
    postMessage({ signal: "siginit", args: ["stepped", "stopped"] });
  });
  const page = await tab();
  await page.evaluate(control, { url });
  assert.deepEqual(await page.until("stopped"), ["stopped siginit started,cancelled"]);
});

const failures = {
  "is missing": ["/missing.js", /the worker's script could not be loaded/],
  "imports what is missing": [script('import "/missing.js"'), /script could not be loaded/],
  "has a syntax error": [script("}"), /could not be loaded|failed to start: .*SyntaxError/],
  throws: [script('throw new Error("no licence")'), /failed to start: .*no licence/],
  "has no wasm": [
    rustWorker(counter, { url: "/missing.wasm" }),
    /failed to start: .*CompileError/,
  ],
  "awaits a missing wasm": [
    rustWorker(counter, { url: "/missing.wasm", awaitsWasm: true }),
    /failed to start: .*(WebAssembly|404)/,
  ],
};
for (const [fault, [url, message]] of Object.entries(failures)) {
  test(`a worker that ${fault} fails the handshake without a timeout`, async ({ tab }) => {
    await assert.rejects((await tab()).evaluate(control, { url }), message);
  });
}

test("an exception in a running worker is reported, and the link lives on", async ({ tab }) => {
  const url = script(() => {
    postMessage({ signal: "siginit", args: ["stepped", "stopped"] });
    onmessage = ({ data: { signal } }) => {
      if (signal === "started") throw new Error("out of paper");
      if (signal === "cancelled") postMessage({ signal: "stopped", args: ["alive"] });
    };
  });
  const page = await tab();
  await page.evaluate(control, { url });
  await page.evaluate(() => (owner.start(1), until("fault").then(() => owner.cancel())));
  const [fault, ...rest] = await page.until("stopped");
  assert.match(fault, /the worker threw: .*out of paper/);
  assert.deepEqual(rest, ["stopped alive"]);
});

test("a panic in a running Rust worker is reported", async ({ tab }) => {
  const url = rustWorker(async () => {
    const owner = new Owner();
    const peer = new Peer(Port.worker_scope(), () => owner.send("no such signal", ""));
    peer.export(owner, "Counter");
    await peer.mirror("Controls");
    peer.run();
  });
  const page = await tab();
  await page.evaluate(control, { url });
  await page.evaluate(() => owner.start(1));
  assert.match((await page.until("fault"))[0], /the worker threw: .*unreachable/);
});

test("a failed link terminates the worker that it started", async ({ tab }) => {
  const url = script(() => {
    setInterval(() => {}, 1000);
    new BroadcastChannel("go").onmessage = () =>
      postMessage({ signal: "siginit", args: ["other"] });
  });
  const page = await tab();
  const started = page.waitForEvent("worker");
  const failed = assert.rejects(page.evaluate(control, { url }), /no signal `stepped`/);
  const closed = (await started).waitForEvent("close");
  await page.evaluate(() => setInterval(() => new BroadcastChannel("go").postMessage(0), 50));
  await Promise.all([failed, closed]);
});

test("a failed link leaves the application's own worker running", async ({ tab }) => {
  const url = script(() => {
    postMessage({ signal: "siginit", args: ["other"] });
    onmessage = ({ data }) => data === "there?" && postMessage("here");
  });
  const lines = await (
    await tab()
  ).evaluate(async (url) => {
    const worker = new Worker(url);
    log("error", await failure(new Peer(Port.from_worker(worker), log).mirror("Counter")));
    worker.onmessage = ({ data }) => log("answer", data);
    worker.postMessage("there?");
    return until("answer");
  }, url);
  assert.match(lines[0], /no signal `stepped`/);
  assert.deepEqual(lines.slice(1), ["answer here"]);
});

test("a port that cannot be made says why", async ({ tab }) => {
  const page = await tab();
  await assert.rejects(
    page.evaluate(() => Port.worker_scope()),
    /only in a dedicated worker/,
  );
  await assert.rejects(
    page.evaluate(() => Scope.listen()),
    /only in a shared worker/,
  );
  await assert.rejects(
    page.evaluate(() => Port.worker("http://")),
    /not a valid URL|Failed to load worker script at "http:/,
  );
  await assert.rejects(
    page.evaluate(() => Port.websocket("ftp://127.0.0.1")),
    /scheme|invalid or illegal string/,
  );
});
