// An inbox on wasm, where Rust has no clock.

import assert from "node:assert/strict";
import { test } from "./harness.js";

/** Emits 1 and 2, and gives the time left and what a drain runs, at each of these times. */
async function observe({ hasClock, wait, times }) {
  const { Numbers } = await import("/peers.js");
  self.time = 1000;
  const numbers = new Numbers(hasClock, wait);
  numbers.emit(1);
  numbers.emit(2);
  return times.map((time) => {
    self.time = time;
    return [numbers.next_due() ?? null, ...numbers.drain()];
  });
}

test("a debounced listener goes by the inbox's own clock", async ({ tab }) => {
  const options = { hasClock: true, wait: 100, times: [1099, 1100, 1101] };
  assert.deepEqual(await (await tab()).evaluate(observe, options), [[1], [0, 2], [null]]);
});

test("an inbox without timed listeners needs no clock", async ({ tab }) => {
  const options = { hasClock: false, times: [0, 0] };
  assert.deepEqual(await (await tab()).evaluate(observe, options), [[0, 1, 2], [null]]);
});

test("a timed listener without a clock is told what to do", async ({ tab }) => {
  const page = await tab();
  const message = page.waitForEvent("console", (message) => message.type() === "error");
  await assert.rejects(page.evaluate(observe, { hasClock: false, wait: 100, times: [] }));
  assert.match((await message).text(), /make the inbox with `Inbox::with_clock`/);
});
