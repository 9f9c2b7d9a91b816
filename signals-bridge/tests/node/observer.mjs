// Starts the fibonacci example as a worker, and reads it knowing only the two plain actor frames.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { framesOf } from "./lines.mjs";

const worker = spawn(process.argv[2], ["worker", "94"], { stdio: ["pipe", "pipe", "inherit"] });
const exit = once(worker, "exit");
const frames = [];
for await (const { signal, args } of framesOf(worker.stdout)) frames.push([signal, ...args]);

const expected = [["siginit", "stepped", "stopped"]];
for (let [a, b] = [0n, 1n]; expected.length <= 94; [a, b] = [b, a + b]) {
  // An integer that a number cannot hold comes as its digits, and never rounded.
  expected.push(["stepped", a <= Number.MAX_SAFE_INTEGER ? Number(a) : String(a)]);
}
assert.deepEqual(frames, [...expected, ["stopped", "done"]]);
assert.deepEqual(await exit, [0, null]);
