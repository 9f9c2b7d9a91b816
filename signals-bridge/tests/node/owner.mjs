// A worker that knows only the two plain actor frames, and starts late.

import { setTimeout } from "node:timers/promises";
import { open } from "./lines.mjs";

const { frames, send, end } = await open();
await setTimeout(200);
send({ signal: "siginit", args: ["stepped", "stopped"] });
// The last two cannot be held by JSON, or by a `u64`.
for (const number of [0, 1, 1, 2, Number.MAX_SAFE_INTEGER, NaN, 1e21]) {
  send({ signal: "stepped", args: [number] });
}
send({ signal: "stopped", args: ["done é😀"] });

// It stays until the observer has closed, which needs none of its frames to be understood.
for await (const _ of frames);
end();
