// The WebSocket transport.
//
// A transport is a function that takes `{ opened(), received(message), closed(error) }` and gives
// `{ send(text), close() }`. It calls none of the three before it has returned.

import { BridgeError, printable } from "./error.js";

const NORMAL = 1000;
const POLICY_VIOLATION = 1008;

export function socketTransport(address, Socket = globalThis.WebSocket, limits) {
  if (typeof Socket !== "function") {
    throw new TypeError("there is no `WebSocket`; use Node.js 22, or give the option `WebSocket`");
  }
  const url = new URL(address, globalThis.location?.href);
  url.protocol = url.protocol.replace(/^http/, "ws");
  url.hash = "";
  if (url.protocol !== "ws:" && url.protocol !== "wss:") {
    throw new TypeError(`a WebSocket's URL starts with ws: or wss:, and not ${url.protocol}`);
  }

  return ({ opened, received, closed }) => {
    const socket = new Socket(url.href);
    let hasOpened = false;
    socket.addEventListener("open", () => {
      hasOpened = true;
      opened();
    });
    socket.addEventListener("message", ({ data }) => received(data));
    // Node.js fires no `close` on a socket that never opened.
    socket.addEventListener("error", () => {
      const message = "the WebSocket did not open: no server is there, or it refused the request";
      if (!hasOpened) queueMicrotask(() => closed(new BridgeError("disconnected", message)));
    });
    socket.addEventListener("close", (event) => closed(closeError(event)));
    return {
      send(text) {
        if (socket.bufferedAmount <= limits.maxQueuedLength) return socket.send(text);
        throw new BridgeError("disconnected", "the peer has left `maxQueuedLength` unread");
      },
      close: () => socket.close(NORMAL),
    };
  };
}

/** 1008 is a refusal, unless the reason is one of the server's timeouts or limits. */
function closeError({ code, reason }) {
  const why = reason ? `: ${printable(reason)}` : "";
  if (code === POLICY_VIOLATION && !/^timed out| outgrew /.test(reason)) {
    return new BridgeError("refused", `the server refused the connection${why}`);
  }
  return new BridgeError("disconnected", `the WebSocket was closed with code ${code}${why}`);
}
