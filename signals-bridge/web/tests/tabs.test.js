// Several tabs, on a BroadcastChannel or a SharedWorker.

import assert from "node:assert/strict";
import { countTo, origin, rustWorker, site, slowWasm, test } from "./harness.js";

async function join(tab, limits) {
  const page = await tab();
  page.id = await page.evaluate((limits) => {
    self.member = new Member(Port.broadcast_channel("chat"), log, limits);
    return member.id();
  }, limits);
  page.say = (text) => page.evaluate((text) => member.say(text), text);
  return page;
}

for (const saysGoodbye of [true, false]) {
  const how = saysGoodbye ? "after a goodbye" : "without a word";
  test(`three tabs share a bus, and two go on when one closes ${how}`, async ({ tab }) => {
    const [a, b, c] = [await join(tab), await join(tab), await join(tab)];
    assert.equal(new Set([a.id, b.id, c.id]).size, 3);
    const allHear = async (speaker, text, tabs) => {
      await speaker.say(text);
      await Promise.all(tabs.map((page) => page.until(`said ${text}`)));
    };
    await allHear(a, "a", [b, c]);
    await allHear(b, "b", [a, c]);
    await allHear(c, "c", [a, b]);

    if (saysGoodbye) {
      await c.evaluate(() => addEventListener("pagehide", () => member.leave()));
      await a.evaluate(() => {
        self.spy = new BroadcastChannel("chat");
        self.left = new Promise((resolve) => {
          spy.onmessage = ({ data }) =>
            JSON.parse(data).type === "closeEvent" && resolve(JSON.parse(data).source);
        });
      });
    }
    await c.close({ runBeforeUnload: true });
    if (!c.isClosed()) await c.waitForEvent("close");
    if (saysGoodbye) assert.equal(await a.evaluate(() => left), c.id);

    await allHear(a, "a again", [b]);
    await allHear(b, "b again", [a]);
    const expected = ["a", "b", "c", "a again", "b again"].map((text) => `said ${text}`);
    for (const page of [a, b]) assert.deepEqual(await page.evaluate(() => lines), expected);
  });
}

test("an event waits for the first tab that listens", async ({ tab }) => {
  await (await join(tab)).say("early");
  assert.deepEqual(await (await join(tab)).until("said"), ["said early"]);
});

test("an iframe under another site broadcasts only within its partition", async (tools) => {
  const listener = await join(tools.tab);
  const frame = site(`import init, { Member, Port } from "/peers.js";
    await init();
    const log = (kind, text) => parent.postMessage([kind, text], "*");
    new Member(Port.broadcast_channel("chat"), log, { buffer_timeout: 3000 }).say(location.hash);`);
  const embed = async (parent, name) => {
    const page = await tools.plainTab(parent);
    await page.evaluate((src) => {
      onmessage = ({ data }) => log(...data);
      document.body.append(Object.assign(document.createElement("iframe"), { src }));
    }, `${frame}#${name}`);
    return page;
  };
  const foreign = await embed(origin.replace("127.0.0.1", "localhost"), "foreign");
  const lines = await Promise.race([foreign.until("fault"), listener.until("said")]);
  assert.match(lines.at(-1), /no peer subscribed in time/);
  await embed(origin, "own");
  assert.deepEqual(await listener.until("said"), ["said #own"]);
});

test("tabs that join late mirror an owner on a BroadcastChannel", async ({ tab }) => {
  const [first, ...others] = [await tab(), await tab(), await tab()];
  await first.evaluate(() => {
    [self.owner, self.peer] = [new Owner(), new Peer(Port.broadcast_channel("status"), log)];
    owner.set_level(1);
    peer.export(owner, "Status");
    peer.run();
  });
  for (const page of others) {
    await page.evaluate(async () => {
      const peer = new Peer(Port.broadcast_channel("status"), log);
      await peer.mirror("Status");
      peer.run();
    });
  }
  await first.evaluate(() => (owner.set_level(2), peer.close()));
  for (const page of others) {
    assert.deepEqual(await page.until("ended"), ["level 1", "level 2", "ended cleanly"]);
  }
});

/** A SharedWorker: one `Counter` for all tabs, whose `level` is the number of tabs. */
async function sharedCounter() {
  const [scope, owner] = [Scope.listen(), new Owner()];
  let tabs = 0;
  for (;;) {
    const peer = new Peer(await scope.accept(), (kind, text) => {
      if (kind === "started") owner.count(Number(text), peer);
      if (kind === "ended") owner.set_level(--tabs);
    });
    owner.set_level(++tabs);
    peer.export(owner, "Counter");
    peer.export(owner, "Status");
    await peer.mirror("Controls");
    peer.run();
  }
}

async function connect(url) {
  [self.owner, self.peer] = [new Owner(), new Peer(Port.shared_worker(url), log)];
  peer.export(owner, "Controls");
  await peer.mirror("Counter");
  await peer.mirror("Status");
  peer.run();
  addEventListener("pagehide", () => peer.close());
}

test("two tabs mirror one struct in a SharedWorker, and one outlives the other", async ({
  tab,
}) => {
  const [url, a, b] = [rustWorker(sharedCounter), await tab(), await tab()];
  await a.evaluate(connect, url);
  await b.evaluate(connect, url);
  await a.evaluate(() => owner.start(100));
  assert.deepEqual(await a.until("stopped"), ["level 1", "level 2", ...countTo(100)]);
  assert.deepEqual(await b.until("stopped"), ["level 2", ...countTo(100)]);

  await b.evaluate(() => (lines.length = 0));
  await a.close({ runBeforeUnload: true });
  await b.until("level 1");
  await b.evaluate(() => owner.start(2));
  assert.deepEqual(await b.until("stopped"), ["level 1", ...countTo(2)]);
});

test("tabs that connect while a SharedWorker loads are all accepted", async ({ tab }) => {
  const wasm = slowWasm();
  const [url, tabs] = [rustWorker(sharedCounter, wasm), [await tab(), await tab()]];
  const connecting = tabs.map((page) => page.evaluate(connect, url));
  await wasm.requested;
  for (const page of tabs) await page.waitForFunction(() => self.peer);
  wasm.release();
  await Promise.all([...connecting, ...tabs.map((page) => page.until("level 2"))]);
});

test("a SharedWorker that is missing fails the handshake", async ({ tab }) => {
  await assert.rejects(
    (await tab()).evaluate(connect, "/missing.js"),
    /script could not be loaded/,
  );
});
