// The server's end of a WebSocket, played frame by frame (RFC 6455, section 5.2).

import { createHash } from "node:crypto";
import { once } from "node:events";
import { origin, server } from "./harness.js";

export const socketUrl = origin.replace("http", "ws");

/** Accepts the next WebSocket on the tests' own server, and reads nothing from it. */
export async function acceptSocket() {
  const [request, socket] = await once(server, "upgrade");
  const key = request.headers["sec-websocket-key"] + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";
  const accept = createHash("sha1").update(key).digest("base64");
  const headers = `Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}`;
  socket.on("error", () => {}).write(`HTTP/1.1 101 Switching Protocols\r\n${headers}\r\n\r\n`);
  return socket.unref();
}

const [TEXT, CLOSE, FINAL] = [1, 8, 0x80];
const shortFrame = (opcode, bytes) => Buffer.from([FINAL | opcode, bytes.length, ...bytes]);

export const textFrame = (text) => shortFrame(TEXT, Buffer.from(text));

export const closeFrame = (code, reason = "") =>
  shortFrame(CLOSE, code ? [code >> 8, code & 255, ...Buffer.from(reason)] : []);

/** Gives each message's `length` in bytes, and a close's `code` and `reason`. */
export async function* messages(socket) {
  const chunks = socket[Symbol.asyncIterator]();
  let rest = Buffer.alloc(0);
  const take = async (count) => {
    const parts = [];
    while (count > 0) {
      if (rest.length === 0) rest = (await chunks.next()).value;
      if (!rest) throw new Error("the socket ended without a close");
      parts.push(rest.subarray(0, count));
      rest = rest.subarray(count);
      count -= parts.at(-1).length;
    }
    return Buffer.concat(parts);
  };
  for (let length = 0; ; ) {
    const [first, second] = await take(2);
    let size = second & 127;
    if (size === 126) size = (await take(2)).readUInt16BE();
    else if (size === 127) size = Number((await take(8)).readBigUInt64BE());
    const [mask, masked] = [await take(4), await take(size)];
    length += size;
    if ((first & 15) === CLOSE) {
      const bytes = masked.map((byte, index) => byte ^ mask[index % 4]);
      return yield { code: size ? bytes.readUInt16BE() : null, reason: String(bytes.subarray(2)) };
    }
    if (first & FINAL) {
      yield { length };
      length = 0;
    }
  }
}

/** Reads up to the page's close, and gives its `code` and `reason`. */
export async function readClose(socket) {
  for await (const message of messages(socket)) if ("code" in message) return message;
}
