// A link's life: it dials, dials again, and says how it is doing.

import { Backoff } from "./backoff.js";
import { Connection } from "./connection.js";
import { BridgeError } from "./error.js";
import { after, readLimits } from "./limits.js";
import { Listeners, stateView } from "./listeners.js";
import { portTransport } from "./port.js";
import { Protocol } from "./protocol.js";
import { socketTransport } from "./socket.js";

export function connect(target, options = {}) {
  return new Link(target, options);
}

class Link {
  #status = "connecting";
  #onStatus;
  #onFault;
  #onEnded;
  #error;
  #secret;
  #transport;
  #redials;
  #protocol;
  #backoff;
  #timer;

  constructor(target, { secret, onFault = console.warn, limits: given, WebSocket }) {
    const limits = readLimits(given);
    if (!["undefined", "string", "function"].includes(typeof secret) || secret === "") {
      throw new TypeError("`secret` is a string that is not empty, or a function that gives one");
    }
    const report = (fault) => this.#report(fault);
    [this.#secret, this.#onFault] = [secret, onFault];
    this.#redials = typeof target === "string" || target instanceof URL;
    this.#transport = this.#redials
      ? socketTransport(target, WebSocket, limits)
      : portTransport(target, report);
    this.#protocol = new Protocol(limits, report, () => this.#onConnected());
    this.#backoff = new Backoff(limits);
    this.#onStatus = new Listeners("status", report);
    this.status = stateView(this.#onStatus, () => this.#status);
    this.ended = new Promise((resolve) => (this.#onEnded = resolve));
    this.#dial();
  }

  get error() {
    return this.#error;
  }

  async mirror() {
    this.#checkOpen();
    return this.#protocol.mirror();
  }

  async instance(name) {
    this.#checkOpen();
    return this.#protocol.instance(name);
  }

  close() {
    this.#end(undefined);
  }

  #checkOpen() {
    if (this.#status !== "ended") return;
    throw this.#error ?? new BridgeError("closed", "the link has ended");
  }

  #dial() {
    const protocol = this.#protocol;
    protocol.connection = new Connection(this.#transport, this.#secret, {
      limits: protocol.limits,
      isPort: !this.#redials,
      report: protocol.report,
      onLost: (error) => this.#onLost(error),
      onUnread: (fault, isRepeat) => protocol.onUnread(fault, isRepeat),
      onFrame(frame) {
        try {
          protocol.receive(frame);
        } catch (fault) {
          protocol.report(fault);
        }
      },
    });
  }

  #onConnected() {
    const hasGap = this.#status === "reconnecting";
    this.#backoff.noteConnected();
    this.#error = undefined;
    this.#setStatus("connected");
    if (hasGap) this.#report(new BridgeError("gap", "emits may have been missed in an outage"));
  }

  /** `error` is undefined if the peer ended cleanly. */
  #onLost(error) {
    if (!this.#redials || error?.retryable === false) return this.#end(error);
    this.#error = error ?? new BridgeError("disconnected", "the peer closed the link");
    this.#protocol.suspend();
    this.#protocol.calls.failSent(this.#error);
    this.#timer = after(this.#backoff.next(), () => this.#dial());
    if (this.#status === "connected") this.#setStatus("reconnecting");
  }

  #end(error) {
    if (this.#status === "ended") return;
    clearTimeout(this.#timer);
    this.#error = error;
    this.#protocol.connection?.close(true);
    this.#protocol.end(error);
    this.#setStatus("ended");
    this.#onStatus.clear();
    this.#onEnded(error);
  }

  #setStatus(status) {
    const old = this.#status;
    this.#status = status;
    if (status !== old) this.#onStatus.emit([status, old]);
  }

  #report(fault) {
    try {
      this.#onFault.call(undefined, fault);
    } catch (thrown) {
      console.error("`onFault` threw:", thrown);
    }
  }
}
