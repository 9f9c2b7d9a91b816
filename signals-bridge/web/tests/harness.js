// Starts a browser and a loopback server for one test file, and gives each test its own tabs.

import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test as nodeTest } from "node:test";
import { fileURLToPath } from "node:url";
import { launch } from "./browsers.js";

/** Only a failing test waits this long. */
const PATIENCE = 120_000;
const target = fileURLToPath(new URL("../target/", import.meta.url));

const browser = await launch(PATIENCE);

const wasm = readFileSync(join(target, "site/peers_bg.wasm"));
const files = new Map([
  ["/", { type: "text/html", body: '<!doctype html><link rel="icon" href="data:,">' }],
  ["/peers.js", { body: readFileSync(join(target, "site/peers.js")) }],
  ["/peers_bg.wasm", { type: "application/wasm", body: wasm }],
]);

export const server = createServer(async (request, response) => {
  const file = files.get(request.url);
  if (!file) return response.writeHead(404).end();
  await file.onRequest?.();
  const headers = { "Content-Type": file.type ?? "text/javascript", ...file.headers };
  response.writeHead(200, headers).end(file.body);
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
export const origin = `http://127.0.0.1:${server.address().port}`;

after(async () => {
  await browser.close();
  server.close();
  server.closeAllConnections();
});

function publish(file) {
  const path = `/file-${files.size}`;
  files.set(path, file);
  return path;
}

/** The address of a module with this source, or one that calls this function. */
export function script(source) {
  return publish({ body: typeof source === "function" ? `(${source})()` : source });
}

/** The address of a page that runs a module with this source. */
export function site(source, headers) {
  const body = `${files.get("/").body}<script type="module" src="${script(source)}"></script>`;
  return origin + publish({ type: "text/html", body, headers });
}

/** The wasm at an address that does not answer until `release` is called. */
export function slowWasm() {
  const slow = {};
  const released = new Promise((resolve) => (slow.release = resolve));
  slow.requested = new Promise((resolve) => {
    const onRequest = () => (resolve(), released);
    slow.url = publish({ type: "application/wasm", body: wasm, onRequest });
  });
  return slow;
}

/** The address of a worker that loads the Rust peers as the manual says, and calls `main`. */
export function rustWorker(main, { url = "/peers_bg.wasm", awaitsWasm = false } = {}) {
  const load = awaitsWasm
    ? `await init({ module_or_path: "${url}" });`
    : `const wasm = new XMLHttpRequest();
       wasm.open("GET", "${url}", false);
       wasm.responseType = "arraybuffer";
       wasm.send();
       initSync({ module: wasm.response });`;
  return script(`import init, { initSync, Member, Owner, Peer, Port, Scope } from "/peers.js";
    ${load}
    (${main})().catch(reportError);`);
}

/** Runs in a tab. `log` adds a line to `lines`, and `until` waits for a line with this start. */
function addLog() {
  const waiting = new Set();
  self.lines = [];
  self.log = (kind, text) => {
    const line = `${kind} ${text}`;
    lines.push(line);
    for (const check of waiting) check(line);
  };
  self.until = (start) =>
    new Promise((resolve) => {
      const check = (line) => line.startsWith(start) && (waiting.delete(check), resolve(lines));
      waiting.add(check);
      lines.forEach(check);
    });
  self.failure = (promise) =>
    promise.then(
      () => "no failure",
      (error) => error.message,
    );
}

/** A test whose `tab` opens a page with the Rust peers loaded, and `plainTab` one without. */
export function test(name, body) {
  nodeTest(name, { timeout: PATIENCE }, async (t) => {
    const context = await browser.newContext();
    context.setDefaultTimeout(PATIENCE);
    t.after(() => context.close());
    const plainTab = async (url = origin) => {
      const page = await context.newPage();
      await page.goto(url);
      await page.evaluate(addLog);
      page.until = (start) => page.evaluate((start) => until(start), start);
      return page;
    };
    const tab = async (url) => {
      const page = await plainTab(url);
      await page.evaluate(async () => {
        const { default: init, Member, Owner, Peer, Port, Scope } = await import("/peers.js");
        await init();
        Object.assign(self, { Member, Owner, Peer, Port, Scope });
      });
      return page;
    };
    /** Starts one of this workspace's programs, and reads its output by the line. */
    const program = (name, ...args) => {
      const stdio = ["ignore", "pipe", "inherit"];
      const child = spawn(join(target, "debug", name), args, { stdio });
      t.after(() => child.kill("SIGKILL"));
      const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
      return { child, line: async () => (await lines.next()).value };
    };
    await body({ tab, plainTab, program });
  });
}

/** What a mirror logs of a whole count. */
export function countTo(end) {
  return [...Array.from({ length: end }, (_, number) => `stepped ${number}`), "stopped done"];
}
