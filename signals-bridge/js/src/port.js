// The `postMessage` transport, for a worker or a message port. socket.js says what a transport is.

import { BridgeError, describe } from "./error.js";
import { parse } from "./json-read.js";

export function portTransport(port, report) {
  const hasManyPeers = globalThis.BroadcastChannel && port instanceof BroadcastChannel;
  if (typeof port?.postMessage !== "function" || port.window === port || hasManyPeers) {
    throw new TypeError("`connect` takes a WebSocket's URL, a `Worker` or a `MessagePort`");
  }

  return ({ opened, received, closed }) => {
    let wasHeard = false;
    const lose = (message) => closed(new BridgeError("disconnected", message));
    // A worker of Node.js is an `EventEmitter`, whose listeners get the message itself.
    const isEmitter = typeof port.addEventListener !== "function";
    const listeners = Object.entries({
      message(event) {
        wasHeard = true;
        received(isEmitter ? event : event.data);
      },
      messageerror: () => report(new BridgeError("malformed", "a message could not be read")),
      error(event) {
        const cause = event?.message ? describe(event) : "its script did not load";
        if (wasHeard) report(new BridgeError("port", `the worker failed: ${cause}`));
        else lose(`the worker failed: ${cause}`);
      },
      close: () => lose("the port was closed"),
      exit: () => lose("the worker has exited"),
    });
    for (const each of listeners) port[isEmitter ? "on" : "addEventListener"](...each);
    port.start?.();
    queueMicrotask(opened);
    return {
      send: (text) => port.postMessage(parse(text, Infinity)),
      close() {
        for (const each of listeners) port[isEmitter ? "off" : "removeEventListener"](...each);
        // A worker is the application's to end.
        if (port.start) port.close();
      },
    };
  };
}
