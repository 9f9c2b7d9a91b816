// A scripted owner behind a stand-in for `WebSocket`, with a clock that only the test moves.

import { connect } from "../src/index.js";

export const OFFER = {
  signal: "siginit",
  args: ["done", "check", "load", "jobs"],
  shapes: ["(u64)", "(string) -> bool", "state f32", "state [u64]"],
  calls: ["add"],
  bridgeVersion: 1,
};

/** Lets promises settle. */
export const settle = () => new Promise(setImmediate);

export const current = (signal, value, instance) => {
  return { signal, args: [value], current: true, instance };
};

/** The arguments of each call of a listener on `source`. */
export function record(source) {
  const calls = [];
  source.connect((...args) => void calls.push(structuredClone(args)));
  return calls;
}

export function script(test, options = {}) {
  test.mock.timers.enable({ apis: ["setTimeout", "Date"] });
  const [sockets, faults] = [[], []];

  class Socket extends EventTarget {
    bufferedAmount = 0;
    isClosed = false;
    texts = [];

    constructor(url) {
      super();
      this.url = url;
      sockets.push(this);
    }

    send(text) {
      this.texts.push(text);
    }

    close() {
      this.isClosed = true;
    }

    fire(type, fields) {
      this.dispatchEvent(Object.assign(new Event(type), fields));
    }
  }

  const onFault = (fault) => faults.push(fault);
  const link = connect("ws://127.0.0.1:1/", { WebSocket: Socket, onFault, ...options });
  test.after(() => link.close());

  const owner = {
    link,
    sockets,
    /** Takes the kinds of the faults so far. */
    faults: () => faults.splice(0).map((fault) => fault.kind),
    /** Takes the frames that the link has sent. */
    sent: () => sockets.at(-1).texts.splice(0).map((text) => JSON.parse(text)),
    send(...frames) {
      for (const frame of frames) {
        const data = typeof frame === "string" ? frame : JSON.stringify(frame);
        sockets.at(-1).fire("message", { data });
      }
    },
    async open() {
      sockets.at(-1).fire("open");
      await settle();
    },
    drop: (code = 1006, reason = "") => sockets.at(-1).fire("close", { code, reason }),
    async tick(time) {
      await settle();
      test.mock.timers.tick(time);
      await settle();
    },
    /** Opens the newest socket, and shakes hands. */
    async greet(load = 0.5, jobs = [1, 2]) {
      await owner.open();
      owner.send(OFFER, current("load", load), current("jobs", jobs));
      await owner.tick(1);
    },
    /** Drops the connection, and waits for the next dial. */
    async cut() {
      owner.drop();
      for (const count = sockets.length; sockets.length === count; ) await owner.tick(100);
    },
  };
  return owner;
}

/** A link that has shaken hands, and its mirror. */
export async function connected(test, options) {
  const owner = script(test, options);
  await owner.greet();
  owner.sent();
  return { owner, link: owner.link, queue: await owner.link.mirror() };
}
