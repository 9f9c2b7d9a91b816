// One mirror: the unnamed one, or an instance. It outlives connections.

import { Change } from "./change.js";
import { Entry } from "./entry.js";
import { BridgeError, printable } from "./error.js";
import { after } from "./limits.js";
import { answer } from "./replies.js";
import { mirrorView } from "./view.js";

export class Mirror {
  /** "waiting" for an offer, "catching up" on the states' values, "live" or "ended". */
  #phase = "waiting";
  #entries = new Map();
  #offer = { names: new Set(), calls: new Set(), states: undefined };
  /** The names that have a value. Of a plain owner's names, any may be a state. */
  #states = new Set();
  /** The values that have come while catching up, by name. */
  #snapshot = new Map();
  #timer;
  #link;
  #onReady;
  #onEnded;
  wasLive = false;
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

  accept(offer, isPlain) {
    const lost = [...this.#offer.names].filter((name) => !offer.names.has(name));
    this.#offer = offer;
    const known = [...this.#states].filter((name) => offer.names.has(name));
    this.#states = new Set(isPlain ? offer.names : (offer.states ?? (this.isLive ? known : [])));
    if (this.isWaiting) {
      this.#phase = "catching up";
      this.expect("the states' values");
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
    if (this.isCatchingUp && (isPlain || this.#hasAllValues())) this.goLive();
  }

  /** Keeps a frame that is a state's first value, and says if it is one. */
  takeValue(frame) {
    const { signal: name } = frame;
    const isAwaited = this.#states.has(name) && !this.#snapshot.has(name);
    const isValue = frame.current === true || (isAwaited && frame.splice === undefined);
    if (!isValue || !this.#offer.names.has(name)) return false;
    if (!this.#snapshot.has(name)) this.expect("the states' values");
    this.#snapshot.set(name, { ...frame, current: true });
    if (this.#hasAllValues()) this.goLive();
    return true;
  }

  #hasAllValues() {
    const { states } = this.#offer;
    if (states === undefined || this.#snapshot.size < states.size) return false;
    return [...states].every((name) => this.#snapshot.has(name));
  }

  /** Applies the values that have come as one change. */
  goLive() {
    clearTimeout(this.#timer);
    const change = new Change();
    for (const frame of this.#snapshot.values()) this.store(frame, change);
    this.#snapshot.clear();
    if (this.hasEnded) return;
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
      return change.later(() => this.isLive && link.reply(request, answer(entry.onEmit, args)));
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
