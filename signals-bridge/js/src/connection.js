// One connection: its greeting, its heartbeat and its end. It knows nothing of mirrors.

import { BridgeError, describe, printable } from "./error.js";
import { INIT, VERSION, isRepeatedValue, readFrame, writeFrame } from "./frames.js";
import { after } from "./limits.js";

/** How many times the peer is checked in each `stallTimeout`. */
const CHECKS = 4;

/** Stands in the place of a frame that is over a limit. */
class Unread {
  cost = 1024;

  constructor(fault, isRepeat) {
    [this.fault, this.isRepeat] = [fault, isRepeat];
  }
}

export class Connection {
  /** Whether the peer knows more than the plain frames. */
  isFull = false;
  #isOpen = true;
  #canSend = false;
  #isGreeted = false;
  /** Whether the peer has greeted us, and has not promised a goodbye with a ping or a pong. */
  #mayJustEnd = false;
  #transport;
  #limits;
  #link;
  /** While delivery is paused, the frames that wait, and perhaps the error that follows them. */
  #held;
  #heldCost = 0;
  #silentChecks = 0;
  #timers = {};

  /** `link` has `limits`, `isPort`, `report`, `onFrame`, `onUnread` and `onLost`. */
  constructor(transport, secret, link) {
    [this.#link, this.#limits] = [link, link.limits];
    const { handshakeTimeout } = link.limits;
    this.#timers.handshake = after(handshakeTimeout, () => {
      const message = `the peer's \`siginit\` did not come within ${handshakeTimeout} ms`;
      this.fail(new BridgeError("timeout", message));
    });
    try {
      this.#transport = transport({
        opened: () => this.#start(secret),
        received: (message) => this.#receive(message),
        closed: (error) => this.#deliver(error),
      });
    } catch (cause) {
      queueMicrotask(() => this.fail(new BridgeError("port", describe(cause), { cause })));
    }
  }

  async #start(secret) {
    try {
      const text = typeof secret === "function" ? await secret() : secret;
      if (secret !== undefined && (typeof text !== "string" || text === "")) {
        throw new TypeError("it is not a string with at least one character");
      }
      this.#canSend = true;
      if (secret !== undefined) this.send({ secret: text });
      this.greet(true);
    } catch (cause) {
      this.fail(new BridgeError("disconnected", `no secret: ${describe(cause)}`, { cause }));
    }
  }

  /** Says that we export nothing and take splices. With `asks`, the owner repeats its offer. */
  greet(asks) {
    const ask = asks || undefined;
    this.send({ signal: INIT, args: [], bridgeVersion: VERSION, splices: true, ask });
  }

  send(frame) {
    this.sendText(writeFrame(frame, this.#limits));
  }

  sendText(text) {
    if (!this.#isOpen || !this.#canSend) return;
    try {
      this.#transport.send(text);
    } catch (cause) {
      // The sender may be in the middle of a change, so the end comes after it.
      this.#canSend = false;
      queueMicrotask(() => this.fail(new BridgeError("disconnected", describe(cause), { cause })));
    }
  }

  #receive(message) {
    if (!this.#isOpen) return;
    let frame;
    try {
      frame = readFrame(message, this.#limits);
      this.#silentChecks = 0;
    } catch (fault) {
      if (fault.kind !== "oversized") return this.#link.report(fault);
      frame = new Unread(fault, isRepeatedValue(message));
    }
    this.#deliver(frame);
  }

  #deliver(item) {
    if (!this.#isOpen) return;
    if (this.#held) return this.#hold(item);
    if (item instanceof BridgeError) {
      // A WebSocket's close has a code that says more.
      return this.fail(this.#link.isPort && this.#mayJustEnd ? undefined : item);
    }
    if (item.link === "ping" || item.link === "pong") this.#mayJustEnd = false;
    if (item instanceof Unread) return this.#link.onUnread(item.fault, item.isRepeat);
    if (item.signal === INIT) {
      if (!this.#takeGreeting(item)) return;
    } else if (item.signal === undefined && item.link === "ping") {
      return this.send({ link: "pong" });
    } else if (item.link === "pong" && typeof item.refusal === "string") {
      const message = `the peer refused the link: ${printable(item.refusal)}`;
      return this.fail(new BridgeError("refused", message));
    }
    this.#link.onFrame(item);
  }

  #takeGreeting({ bridgeVersion, ask }) {
    const isFull = bridgeVersion !== undefined && bridgeVersion !== null;
    if (isFull && bridgeVersion !== VERSION) {
      this.fail(new BridgeError("mismatch", `the peer's \`bridgeVersion\` is not ${VERSION}`));
      return false;
    }
    if (!this.#isGreeted) [this.#isGreeted, this.#mayJustEnd] = [true, true];
    const isNew = isFull && !this.isFull;
    if (isNew) {
      this.isFull = true;
      // The first pong is our promise to say goodbye.
      this.send({ link: "pong" });
      this.#watch();
    }
    // A worker that started late has missed our first greeting.
    if (ask === true || (isNew && this.#link.isPort)) this.greet(false);
    return true;
  }

  /** Notes that the peer's offer has come in time. */
  endHandshake() {
    clearTimeout(this.#timers.handshake);
  }

  /** Checks are counted, not timed, so a page that was suspended does not blame its peer. */
  #watch() {
    const { stallTimeout } = this.#limits;
    this.#timers.watch = after(stallTimeout / CHECKS, () => {
      if (this.#silentChecks >= CHECKS) {
        const message = `the peer has answered no ping for ${stallTimeout} ms`;
        return this.fail(new BridgeError("timeout", message));
      }
      // The pong tells a peer whose ping waits behind its own frames that we are reading.
      this.send({ link: this.#silentChecks++ === 0 ? "pong" : "ping" });
      this.#watch();
    });
  }

  /** Holds frames for one turn of the event loop, so that who awaits a mirror can connect first. */
  pause() {
    if (this.#held) return;
    this.#held = [];
    this.#timers.pause = setTimeout(() => {
      const held = this.#held;
      [this.#held, this.#heldCost] = [undefined, 0];
      for (const item of held) this.#deliver(item);
    }, 0);
  }

  get isPaused() {
    return this.#held !== undefined;
  }

  /** Delivers a frame again, after a pause if there is one. */
  redeliver(frame) {
    this.#deliver(frame);
  }

  #hold(item) {
    this.#held.push(item);
    this.#heldCost += item.cost ?? 0;
    if (this.#heldCost > this.#limits.maxQueuedLength) {
      const message = "more than `maxQueuedLength` arrived during a handshake";
      this.fail(new BridgeError("disconnected", message));
    }
  }

  fail(error) {
    if (!this.#isOpen) return;
    this.close(false);
    this.#link.onLost(error);
  }

  close(saysGoodbye) {
    if (!this.#isOpen) return;
    if (saysGoodbye && this.isFull) this.send({ link: "bye" });
    this.#isOpen = false;
    for (const timer of Object.values(this.#timers)) clearTimeout(timer);
    this.#transport?.close();
  }
}
