// Starts the server, the CLI, the dashboard and a proxy for a test, all on loopback.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { after, test as nodeTest } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** Only a failing test waits this long. */
const PATIENCE = Number(process.env.TEST_PATIENCE_MS ?? 120_000);
const target = process.env.CARGO_TARGET_DIR ?? fileURLToPath(new URL("../target", import.meta.url));

const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
if (!executablePath) throw new Error("chromium is not on the PATH; install it, or set CHROMIUM");
const browser = await chromium.launch({
  executablePath,
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic"],
});
after(() => browser.close());

/** One of the package's programs, with all that it has printed. */
class Program {
  lines = [];
  #read = 0;

  constructor(t, name, ...args) {
    this.child = spawn(join(target, "debug", name), args);
    this.closed = once(this.child, "close");
    this.output = createInterface({ input: this.child.stdout });
    this.output.on("line", (line) => this.lines.push(line));
    this.errors = "";
    this.child.stderr.on("data", (text) => (this.errors += text));
    t.after(() => this.kill());
  }

  /** Waits for a matching line after the one that `next` last found, and gives the match. */
  async next(pattern) {
    const match = await this.#find(pattern, this.#read);
    this.#read = match.line + 1;
    return match;
  }

  /** Waits until any line matches. */
  any(pattern) {
    return this.#find(pattern, 0);
  }

  async #find(pattern, line) {
    const signal = AbortSignal.timeout(PATIENCE / 2);
    for (; ; line++) {
      if (line === this.lines.length) {
        await once(this.output, "line", { signal }).catch(() => {
          throw new Error(`no line matches ${pattern}:\n${this.lines.join("\n")}\n${this.errors}`);
        });
      }
      const match = pattern.exec(this.lines[line]);
      if (match) return Object.assign(match, { line });
    }
  }

  type(line) {
    this.child.stdin.write(`${line}\n`);
  }

  async kill() {
    this.child.kill("SIGKILL");
    await this.closed;
  }
}

/** Passes bytes between its clients and a port, until it is told to lose them. */
class Proxy {
  #sockets = new Set();
  #losing = new Set();
  #waiting = new Set();
  #isOpen = true;

  static async start(t, port) {
    const proxy = new Proxy();
    const server = createServer({ noDelay: true }, (client) => proxy.#join(client, port));
    await once(server.listen(0, "127.0.0.1"), "listening");
    t.after(() => (proxy.cut(), server.close()));
    return Object.assign(proxy, { port: server.address().port });
  }

  #join(client, port) {
    if (!this.#isOpen) return client.destroy();
    const server = connect({ port, host: "127.0.0.1", noDelay: true });
    for (const [from, to, direction] of [[client, server, "calls"], [server, client, "replies"]]) {
      this.#sockets.add(from);
      from.on("data", (bytes) => {
        if (!this.#losing.has(direction)) return to.write(bytes);
        for (const check of this.#waiting) check(bytes);
      });
      from.on("error", () => to.destroy());
      from.on("close", () => (this.#sockets.delete(from), to.end()));
    }
  }

  /** Drops all that goes one way, "calls" or "replies", from now on. */
  lose(direction) {
    this.#losing.add(direction);
  }

  /** Waits until at least this many bytes have been dropped in one piece. */
  lost(length) {
    return new Promise((resolve) => this.#waiting.add((bytes) => bytes.length >= length && resolve()));
  }

  /** Breaks every connection, and takes no new one until `mend`. */
  cut() {
    this.#isOpen = false;
    for (const socket of this.#sockets) socket.destroy();
  }

  mend() {
    this.#losing.clear();
    this.#isOpen = true;
  }
}

async function openDashboard(t, port, problems) {
  const page = await browser.newPage();
  t.after(() => page.close());
  page.setDefaultTimeout(PATIENCE / 2);
  page.on("pageerror", (error) => problems.push(error));
  await page.goto(`http://127.0.0.1:${port}`);
  // A reload would also catch up, but with new listeners.
  page.on("load", () => problems.push(new Error("the page was loaded again")));
  return Object.assign(page, {
    shows: (selector, hasText) => page.locator(selector, { hasText }).first().waitFor(),
    hasStatus: (status) => page.shows("#status", new RegExp(`^${status}$`)),
    card: (hasText) => page.locator(".job", { hasText }),
    names: () => page.locator(".job .name").allTextContents(),
    async add(name, steps) {
      await page.fill("#name", name);
      await page.fill("#steps", String(steps));
      await page.click("#submit");
    },
  });
}

/** A test that fails, too, if its page throws or is loaded again. */
export function test(name, body) {
  nodeTest(name, { timeout: PATIENCE }, async (t) => {
    const problems = [];
    await body({
      async startServer(port = 0, options = ["--idle"]) {
        const server = new Program(t, "server", String(port), ...options);
        server.port = Number((await server.next(/simulated.*:(\d+)$/))[1]);
        server.added = () => server.lines.flatMap((line) => /^added \w+ (.*)/.exec(line)?.[1] ?? []);
        return server;
      },
      startCli: (port) => new Program(t, "cli", `ws://127.0.0.1:${port}/signals`),
      startProxy: (port) => Proxy.start(t, port),
      openDashboard: (port) => openDashboard(t, port, problems),
    });
    if (problems.length > 0) throw problems[0];
  });
}
