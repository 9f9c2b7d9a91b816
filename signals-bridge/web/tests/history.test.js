// A page that leaves, and comes back out of the back/forward cache.
//
// Playwright loses hold of a restored page. So that page steers itself, and reports to another tab.

import assert from "node:assert/strict";
import { rustWorker, site, test } from "./harness.js";

class NotCached extends Error {}

/**
 * A test that starts again if the page was loaded anew. Firefox evicts a page if a message was on
 * its way to it, even on a channel that the page has closed. One that is never cached still fails.
 */
function testBack(name, body) {
  test(name, async (tabs) => {
    for (let attempt = 1; ; attempt++) {
      try {
        return await body(tabs);
      } catch (error) {
        if (!(error instanceof NotCached) || attempt === 5) throw error;
      }
    }
  });
}

/** Runs in the page that leaves. Its reports say whether it has been restored. */
async function travel(prepare, away) {
  const { default: init, ...peers } = await import("/peers.js");
  await init();
  Object.assign(self, peers);
  let state = "new";
  addEventListener("pageshow", ({ persisted }) => persisted && (state = "restored"));
  self.log = (kind, text) => {
    const reports = new BroadcastChannel("reports");
    reports.postMessage([state, `${kind} ${text}`]);
    reports.close();
  };
  if (sessionStorage.hasLeft) return log("page", "was loaded again");
  await prepare();
  // A page that leaves while it loads gets no entry in the history.
  while (document.readyState !== "complete") await new Promise((resolve) => setTimeout(resolve));
  sessionStorage.hasLeft = true;
  setTimeout(() => location.assign(away));
}

/** Gives the first report that starts with `awaited`. */
async function leaveAndReturn({ home, plainTab }, prepare, awaited) {
  await home.evaluate(() => {
    self.reports = new BroadcastChannel("reports");
    reports.onmessage = ({ data }) => log(...data);
  });
  const away = site(`onpageshow = () => setTimeout(() => history.back())`);
  const url = site(`(${travel})(${prepare}, "${away}")`);
  await (await plainTab()).evaluate((url) => void setTimeout(() => location.assign(url)), url);
  const lines = await Promise.race([home.until(awaited), home.until("new page")]);
  const line = lines.find((line) => line.startsWith(awaited) || line.startsWith("new page"));
  if (line.startsWith(awaited)) return line;
  await home.close();
  throw new NotCached("the page did not come back out of the back/forward cache");
}

testBack("a channel that rejoins on `pageshow` hears after Back", async ({ tab, plainTab }) => {
  const home = await tab();
  await home.evaluate(() => {
    const member = new Member(Port.broadcast_channel("chat"), log);
    until("restored joined").then(() => member.say("welcome back"));
  });
  const prepare = () => {
    const member = new Member(Port.broadcast_channel("chat"), log);
    addEventListener("pagehide", () => member.leave());
    addEventListener("pageshow", ({ persisted }) => {
      if (!persisted) return;
      member.rejoin(Port.broadcast_channel("chat"));
      log("joined", "again");
    });
  };
  const heard = await leaveAndReturn({ home, plainTab }, prepare, "restored said");
  assert.equal(heard, "restored said welcome back");
});

testBack("a link that is made anew on `pageshow` hears after Back", async ({ tab, plainTab }) => {
  const home = await tab();
  await home.evaluate(() => {
    const [owner, peer] = [new Owner(), new Peer(Port.broadcast_channel("status"), log)];
    peer.export(owner, "Status");
    peer.run();
    until("restored level 0").then(() => owner.set_level(1));
  });
  const prepare = () => {
    const connect = async () => {
      self.peer = new Peer(Port.broadcast_channel("status"), log);
      await peer.mirror("Status");
      peer.run();
    };
    addEventListener("pagehide", () => peer.close());
    addEventListener("pageshow", ({ persisted }) => persisted && connect());
    return connect();
  };
  const heard = await leaveAndReturn({ home, plainTab }, prepare, "restored level 1");
  assert.equal(heard, "restored level 1");
});

testBack("a link to the page's own worker lives on after Back", async ({ plainTab }) => {
  const worker = rustWorker(async () => {
    const owner = new Owner();
    const peer = new Peer(Port.worker_scope(), (_, end) => owner.count(Number(end), peer));
    peer.export(owner, "Counter");
    await peer.mirror("Controls");
    peer.run();
  });
  const prepare = `async () => {
    const [owner, peer] = [new Owner(), new Peer(Port.worker("${worker}"), log)];
    peer.export(owner, "Controls");
    await peer.mirror("Counter");
    peer.run();
    addEventListener("pageshow", ({ persisted }) => persisted && owner.start(1));
  }`;
  const tabs = { home: await plainTab(), plainTab };
  assert.equal(await leaveAndReturn(tabs, prepare, "restored stopped"), "restored stopped done");
});

testBack("a broadcast port that stayed open greets again after Back", async ({ plainTab }) => {
  const home = await plainTab();
  await home.evaluate(() => {
    let starts = 0;
    self.spy = new BroadcastChannel("chat");
    spy.onmessage = ({ data }) => JSON.parse(data).type === "startEvent" && log("start", ++starts);
  });
  const prepare = () => void new Member(Port.broadcast_channel("chat"), log);
  assert.equal(await leaveAndReturn({ home, plainTab }, prepare, "start 2"), "start 2");
});
