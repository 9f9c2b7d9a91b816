// A service on a channel: it announces itself, renames users, and leaves when told to.

import { Channel } from "./channel.mjs";
import { open } from "./lines.mjs";

const { frames, send, end } = await open();
const channel = new Channel("node", send);
let isLeaving = false;

channel.emit("Ready");
channel.on("Rename", (user) => {
  channel.emit("UserUpdate", { ...user, name: "for another" }, "another");
  channel.emit("UserUpdate", { ...user, name: user.name.toUpperCase() }, "rust");
});
channel.on("Rest", (data) => {
  if (data !== undefined) throw new Error(`Rest has the data ${data}`);
  channel.off("Rename");
  channel.emit("Ready");
});
channel.on("Leave", () => (isLeaving = true));

for await (const frame of frames) {
  channel.receive(frame);
  if (isLeaving) break;
}
channel.close();
end();
