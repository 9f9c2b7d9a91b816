// One frame on each line of a byte stream.

import { connect } from "node:net";
import { createInterface } from "node:readline";

export const framesOf = async function* (input) {
  for await (const line of createInterface({ input })) yield JSON.parse(line);
};

export const sender = (output) => (frame) => output.write(`${JSON.stringify(frame)}\n`);

// The transport that the arguments name: none for stdio, `tcp PORT SECRET` or `ws PORT SECRET`.
export async function open([kind, port, secret] = process.argv.slice(2)) {
  if (!kind) {
    const end = () => process.stdin.destroy();
    return { frames: framesOf(process.stdin), send: sender(process.stdout), end };
  }
  const transport = kind === "tcp" ? tcp(port) : await webSocket(port);
  transport.send({ secret });
  return transport;
}

function tcp(port) {
  const socket = connect({ host: "127.0.0.1", port, allowHalfOpen: true });
  return { frames: framesOf(socket), send: sender(socket), end: () => socket.end() };
}

async function webSocket(port) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}`);
  const frames = new ReadableStream({
    start(queue) {
      socket.onmessage = ({ data }) => queue.enqueue(JSON.parse(data));
      socket.onclose = () => queue.close();
    },
  });
  await new Promise((opened, failed) => Object.assign(socket, { onopen: opened, onerror: failed }));
  const send = (frame) => socket.send(JSON.stringify(frame));
  return { frames: frames.values({ preventCancel: true }), send, end: () => socket.close() };
}
