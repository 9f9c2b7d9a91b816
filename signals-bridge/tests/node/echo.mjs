// A plain peer on both sides of one link: it emits `saw(name, args)` for each frame it gets.

import { open } from "./lines.mjs";

const { frames, send, end } = await open();
send({ signal: "siginit", args: ["saw"] });
for await (const { signal, args } of frames) send({ signal: "saw", args: [signal, args] });
end();
