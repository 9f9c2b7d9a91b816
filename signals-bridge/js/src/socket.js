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
    let [hasOpened, wasHeard] = [false, false];
    socket.addEventListener("open", () => {
      hasOpened = true;
      opened();
    });
    socket.addEventListener("message", ({ data }) => {
      wasHeard = true;
      received(data);
    });
    // Node.js fires no `close` on a socket that never opened.
    socket.addEventListener("error", () => {
      const message = "the WebSocket did not open: no server is there, or it refused the request";
      if (!hasOpened) queueMicrotask(() => closed(new BridgeError("disconnected", message)));
    });
    socket.addEventListener("close", (event) => closed(closeError(event, wasHeard)));
    return {
      send(text) {
        if (socket.bufferedAmount <= limits.maxQueuedLength) return socket.send(text);
        throw new BridgeError("disconnected", "the peer has left `maxQueuedLength` unread");
      },
      close: () => socket.close(NORMAL),
    };
  };
}

/** A server that does not take the secret closes with 1008 before its first frame. */
function closeError({ code, reason }, wasHeard) {
  const why = reason ? `: ${printable(reason)}` : "";
  if (code === POLICY_VIOLATION && !wasHeard && !reason.startsWith("timed out")) {
    return new BridgeError("refused", `the server refused the connection${why}`);
  }
  return new BridgeError("disconnected", `the WebSocket was closed with code ${code}${why}`);
}
