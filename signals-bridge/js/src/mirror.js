// One mirror: the unnamed one, or an instance. It outlives connections.

import { Entry } from "./entry.js";
import { BridgeError, printable } from "./error.js";
import { after } from "./limits.js";
import { answer } from "./replies.js";
import { mirrorView } from "./view.js";

/** The reply to a request that reaches no live mirror. */
export const NOT_MIRRORED = { refusal: "not mirrored" };

export class Mirror {
  /** "waiting" for an offer, "catching up" on the states' values, "live" or "ended". */
  #phase = "waiting";
  #entries = new Map();
  #offer = { names: new Set(), calls: new Set(), states: undefined };
  /** The names that have a value. Of a plain owner's names, any may be a state. */
  #states = new Set();
  /** The values that have come while catching up, by name. */
  #snapshot = new Map();
  /** How many more have come that were too large to read. */
  #unreadValues = 0;
  #timer;
  #link;
  #onReady;
  #onEnded;
  wasLive = false;
  /** Whether its struct was dropped. It ends once the rest of that batch is told. */
  isGone = false;
  /** The id of the last request for an instance. */
  request;
  error;

  /** `name` is that of an instance, and undefined for the unnamed mirror. */
  constructor(name, link) {
    this.name = name;
    this.#link = link;
    this.ready = new Promise((resolve, reject) => (this.#onReady = { resolve, reject }));
    // The unnamed mirror is kept up whether or not anybody awaits it.
    this.ready.catch(() => {});
    this.ended = new Promise((resolve) => (this.#onEnded = resolve));
    this.view = mirrorView(this, link);
  }

  get isWaiting() {
    return this.#phase === "waiting";
  }

  get isCatchingUp() {
    return this.#phase === "catching up";
  }

  get isLive() {
    return this.#phase === "live";
  }

  get hasEnded() {
    return this.#phase === "ended";
  }

  /** Whether the owner has said which values are to come. */
  get knowsStates() {
    return this.#offer.states !== undefined;
  }

  get isEmpty() {
    return this.#offer.names.size + this.#offer.calls.size === 0;
  }

  offersCall(name) {
    return this.#offer.calls.has(name);
  }

  has(name) {
    return this.#offer.names.has(name) || this.offersCall(name);
  }

  /** The entry for the application, which may ask for a name that the owner lacks. */
  use(name) {
    const entry = this.#entry(name);
    entry.isUsed = true;
    return entry;
  }

  #entry(name) {
    if (!this.#entries.has(name)) this.#entries.set(name, new Entry(name, this.#link.report));
    return this.#entries.get(name);
  }

  /** Starts, or starts again, the time that the owner has for its next step. */
  expect(what) {
    const { handshakeTimeout } = this.#link.limits;
    clearTimeout(this.#timer);
    this.#timer = after(handshakeTimeout, () => {
      const message = `${what} did not come within ${handshakeTimeout} ms`;
      this.#link.onLate(this, new BridgeError("timeout", message));
    });
  }

  accept(offer, isPlain, change) {
    const lost = [...this.#offer.names].filter((name) => !offer.names.has(name));
    this.#offer = offer;
    const known = [...this.#states].filter((name) => offer.names.has(name));
    this.#states = new Set(isPlain ? offer.names : (offer.states ?? (this.isLive ? known : [])));
    if (this.isWaiting) {
      this.#phase = "catching up";
      this.expect("the states' values");
    } else if (this.isLive) {
      clearTimeout(this.#timer);
    }
    for (const [name, entry] of this.#entries) {
      if (!entry.isUsed && !offer.names.has(name)) this.#entries.delete(name);
    }
    for (const name of this.#snapshot.keys()) {
      if (!offer.names.has(name)) this.#snapshot.delete(name);
    }
    for (const name of lost.filter((name) => this.#entries.has(name))) {
      const message = `the owner no longer has \`${printable(name)}\``;
      this.#link.report(new BridgeError("missing", message));
    }
    if (this.isCatchingUp && (isPlain || this.#hasAllValues())) this.goLive(change);
  }

  /** Keeps a frame that is a state's first value, and says if it is one. */
  takeValue(frame, change) {
    const { signal: name } = frame;
    const isAwaited = this.#states.has(name) && !this.#snapshot.has(name);
    const isValue = frame.current === true || (isAwaited && frame.splice === undefined);
    if (!isValue || !this.#offer.names.has(name)) return false;
    if (!this.#snapshot.has(name)) this.expect("the states' values");
    this.#snapshot.set(name, { ...frame, current: true });
    if (this.#hasAllValues()) this.goLive(change);
    return true;
  }

  /** A value was too large to read. A mirror that has an older one keeps that, and goes on. */
  skipValue(change) {
    if (!this.isCatchingUp || !this.wasLive) return;
    this.#unreadValues++;
    if (this.#hasAllValues()) this.goLive(change);
  }

  #hasAllValues() {
    const { states } = this.#offer;
    const unread = this.#unreadValues;
    if (states === undefined || this.#snapshot.size + unread < states.size) return false;
    return [...states].filter((name) => !this.#snapshot.has(name)).length <= unread;
  }

  /** Stores the values that have come, as a part of `change`. */
  goLive(change) {
    clearTimeout(this.#timer);
    for (const frame of this.#snapshot.values()) this.store(frame, change);
    this.#snapshot.clear();
    const isFirst = !this.wasLive;
    [this.#phase, this.wasLive] = ["live", true];
    this.#link.onLive(this, isFirst, change);
    this.#onReady.resolve(this.view);
  }

  /** Stores what a frame says, and notes in `change` whom to tell. */
  store(frame, change) {
    const { signal: name, args, request } = frame;
    const link = this.#link;
    if (!this.#offer.names.has(name) || frame.call === true) {
      const fault = new BridgeError("unknown", `\`${printable(name)}\` is not a known signal`);
      if (request !== undefined) link.reply(request, { refusal: fault.message });
      return change.later(() => link.report(fault));
    }
    const entry = this.#entry(name);
    if (request !== undefined) {
      return change.later(() => {
        link.reply(request, this.isLive ? answer(entry.onEmit, args) : NOT_MIRRORED);
      });
    }
    if (frame.splice !== undefined) return this.#splice(entry, frame, change);
    const isRepeat = frame.current === true;
    if (isRepeat) this.#states.add(name);
    if (this.#states.has(name) && args.length === 1) entry.set(args[0], isRepeat, change);
    if (!isRepeat) change.later(() => entry.onEmit.emit(args));
  }

  #splice(entry, { splice, args }, change) {
    try {
      entry.splice(splice, args[0], this.#link.limits, change);
    } catch (error) {
      entry.isStale = true;
      change.later(() => this.#link.onBadSplice(this, error));
    }
  }

  /** Skips splices until whole values come, and says if a list had been taking them. */
  distrustLists() {
    const entries = [...this.#entries.values()];
    const lists = entries.filter((entry) => Array.isArray(entry.value) && !entry.isStale);
    for (const list of lists) list.isStale = true;
    return lists.length > 0;
  }

  /** Forgets the names of a struct that was dropped, and ends with the last. */
  forget(names) {
    const hadAny = [...names].some((name) => this.has(name));
    for (const name of names) {
      this.#offer.names.delete(name);
      this.#offer.calls.delete(name);
      this.#entries.get(name)?.end();
    }
    if ((hadAny || names.size === 0) && this.#offer.names.size === 0) this.end();
  }

  /** Waits for a new offer, with its values and listeners as they are. */
  suspend() {
    if (this.hasEnded) return;
    clearTimeout(this.#timer);
    this.#snapshot.clear();
    this.#unreadValues = 0;
    this.distrustLists();
    this.#phase = "waiting";
  }

  end(error) {
    if (this.hasEnded) return;
    this.suspend();
    [this.#phase, this.error] = ["ended", error];
    for (const entry of this.#entries.values()) entry.end();
    this.#link.onEnded(this);
    this.#onReady.reject(error ?? new BridgeError("closed", "the mirror was never ready"));
    this.#onEnded(error);
  }
}
