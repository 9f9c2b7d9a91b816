// What a link does with each frame, and which mirror it goes to.

import { Batch } from "./batch.js";
import { Calls } from "./calls.js";
import { Change } from "./change.js";
import { BridgeError, describe, printable } from "./error.js";
import { INIT, OPEN, readNames, readOffer } from "./frames.js";
import { Mirror, NOT_MIRRORED } from "./mirror.js";

export class Protocol {
  /** The connection of the moment, if there is one. */
  connection;
  #unnamed;
  #instances = new Map();
  /** The instances that were asked for, by the id of the request. */
  #opening = new Map();
  /** The mirrors that became ready in this turn of the event loop, and have no listeners yet. */
  #fresh = new Set();
  #isGreeted = false;
  #lastId = 0;
  #batch;
  #onConnected;

  constructor(limits, report, onConnected) {
    [this.limits, this.report, this.#onConnected] = [limits, report, onConnected];
    this.calls = new Calls(this);
    this.#batch = new Batch(limits, (frames) => this.#apply(frames));
    this.#unnamed = new Mirror(undefined, this);
  }

  async mirror() {
    const mirror = this.#unnamed;
    const view = await mirror.ready;
    if (mirror.hasEnded || !mirror.isEmpty) return view;
    throw new BridgeError("mismatch", "the peer exports nothing, so there is nothing to mirror");
  }

  instance(name) {
    if (typeof name !== "string" || name.length > this.limits.maxNameLength) {
      throw new TypeError("an instance's name is a string no longer than `maxNameLength`");
    }
    let mirror = this.#instances.get(name);
    if (!mirror) {
      this.#instances.set(name, (mirror = new Mirror(name, this)));
      if (this.#isGreeted) this.#open(mirror);
    }
    return mirror.ready;
  }

  #open(mirror) {
    if (!this.connection.isFull) {
      return mirror.end(new BridgeError("unanswered", "a plain owner has no instances"));
    }
    const request = (mirror.request = this.nextId());
    this.#opening.set(request, mirror);
    mirror.expect(`the instance \`${printable(mirror.name)}\``);
    this.send({ signal: OPEN, args: [mirror.name], request, splices: true });
  }

  closeInstance(mirror, error) {
    if (mirror.hasEnded) return;
    if (this.#isGreeted) this.send({ link: "close", instance: mirror.name });
    mirror.end(error);
  }

  nextId() {
    return ++this.#lastId;
  }

  send(frame) {
    this.connection?.send(frame);
  }

  sendText(text) {
    this.connection?.sendText(text);
  }

  reply(request, fields) {
    try {
      this.send({ link: "reply", request, ...fields });
    } catch (fault) {
      this.send({ link: "reply", request, refusal: describe(fault) });
      this.report(fault);
    }
  }

  /** Takes a frame, and throws the fault of a bad one. */
  receive(frame) {
    const kind = frame.signal === undefined ? frame.link : undefined;
    const isInit = frame.signal === INIT;
    if (!isInit && [undefined, "reply", "gone"].includes(kind)) return this.#batch.add(frame);

    // What was emitted before this frame is delivered before it.
    const { connection } = this;
    if (kind !== "pong" && !(isInit && frame.ask === true)) this.#batch.flush();
    if (connection !== this.connection) return;
    if (connection.isPaused) return connection.redeliver(frame);
    if (isInit) return asOneChange((change) => this.#onInit(frame, change));

    // An owner sends its values ahead of all else, so they are complete.
    const mirror = this.#unnamed;
    if (mirror.isCatchingUp && !mirror.knowsStates) asOneChange((change) => mirror.goLive(change));
    if (kind === "pong") return;
    if (kind === "bye") return connection.fail(undefined);
    throw new BridgeError("malformed", `unknown \`link\` frame \`${printable(kind)}\``);
  }

  #mirrorOf({ instance }) {
    const mirror = instance === undefined ? this.#unnamed : this.#instances.get(instance);
    return mirror?.isGone ? undefined : mirror;
  }

  /** Applies a batch. What it has for a fresh mirror waits for a turn, with all later frames. */
  #apply(frames) {
    const [change, early] = [new Change(), []];
    for (const frame of frames) {
      // A call's reply must not overtake what its answer emitted.
      const isAnswer = frame.link === "reply" && !this.#opening.has(frame.request);
      try {
        if ((isAnswer && early.length > 0) || !this.#take(frame, change)) early.push(frame);
      } catch (fault) {
        change.later(() => this.report(fault));
      }
    }
    if (early.length > 0) this.connection?.pause();
    for (const [index, frame] of early.entries()) {
      this.connection?.redeliver({ ...frame, more: index + 1 < early.length });
    }
    change.deliver();
  }

  /** Stores a frame as a part of `change`, and gives false if it is too early for that. */
  #take(frame, change) {
    const isEmit = frame.signal !== undefined;
    if (!isEmit && frame.link === "reply") {
      this.#onReply(frame, change);
      return true;
    }
    const mirror = this.#mirrorOf(frame);
    if (mirror?.isCatchingUp) {
      if (isEmit && mirror.takeValue(frame, change)) return true;
      // An owner sends its values ahead of all else, so they are complete.
      mirror.goLive(change);
    }
    if (this.#fresh.has(mirror)) return false;
    if (!mirror?.isLive) {
      // Frames may still be on their way to a mirror that was closed, which is no fault.
      if (isEmit && frame.request !== undefined) this.reply(frame.request, NOT_MIRRORED);
    } else if (isEmit) {
      mirror.store(frame, change);
    } else {
      this.#onGone(mirror, frame, change);
    }
    return true;
  }

  #onInit(frame, change) {
    const { connection } = this;
    const offer = readOffer(frame, this.limits);
    const isEmpty = offer.names.size + offer.calls.size === 0;
    // Such a peer only mirrors so far, and says later what it exports.
    if (isEmpty && frame.ask === true) return;
    if (isEmpty) offer.states = new Set();
    connection.endHandshake();

    const isFirst = !this.#isGreeted;
    this.#isGreeted = true;
    if (isFirst) {
      for (const mirror of [...this.#instances.values()]) this.#open(mirror);
      if (this.#unnamed.hasEnded) this.#unnamed = new Mirror(undefined, this);
    }
    if (!this.#unnamed.hasEnded) this.#accept(this.#unnamed, offer, change);
  }

  #accept(mirror, offer, change) {
    mirror.accept(offer, !this.connection.isFull, change);
    // The pong follows the last value, and so marks their end.
    if (mirror.isCatchingUp && !mirror.knowsStates) this.send({ link: "ping" });
  }

  #onReply(frame, change) {
    const mirror = this.#opening.get(frame.request);
    if (!mirror) return change.later(() => this.calls.answer(frame));
    this.#opening.delete(frame.request);
    if (typeof frame.refusal === "string") {
      const [name, reason] = [printable(mirror.name), printable(frame.refusal)];
      const error = new BridgeError("unanswered", `\`${name}\` cannot be mirrored: ${reason}`);
      return change.later(() => mirror.end(error));
    }
    let offer;
    try {
      offer = readOffer(frame, this.limits);
    } catch (error) {
      return this.closeInstance(mirror, error);
    }
    this.#accept(mirror, offer, change);
  }

  #onGone(mirror, frame, change) {
    if (mirror.name === undefined) {
      const names = readNames(frame.args, this.limits);
      return change.later(() => mirror.forget(names));
    }
    // A request that is on its way would open the next struct of this name.
    if (this.#opening.delete(mirror.request)) this.send({ link: "close", instance: mirror.name });
    mirror.isGone = true;
    change.later(() => mirror.end());
  }

  /** A mirror has caught up, and `change` will tell its listeners what it had missed. */
  onLive(mirror, isFirst, change) {
    const { connection } = this;
    if (isFirst) {
      if (this.#fresh.size === 0) setTimeout(() => this.#fresh.clear(), 0);
      this.#fresh.add(mirror);
    }
    this.calls.sendWaiting(mirror);
    if (mirror.name !== undefined) return;
    change.later(() => connection === this.connection && this.#onConnected());
  }

  onLate(mirror, error) {
    if (mirror.name === undefined || mirror.wasLive) this.connection.fail(error);
    else this.closeInstance(mirror, error);
  }

  onBadSplice(mirror, error) {
    if (error.kind === "overflow") return this.connection?.fail(error);
    this.report(error);
    this.#askAgain(mirror);
  }

  /** A frame could not be read. It may have been a splice, on which later ones would count. */
  onUnread(fault, isRepeat) {
    this.report(fault);
    this.#batch.flush();
    // Asking again for a value that was too large would never end.
    if (isRepeat) {
      return asOneChange((change) => this.#mirrors().forEach((each) => each.skipValue(change)));
    }
    for (const mirror of this.#mirrors()) if (mirror.distrustLists()) this.#askAgain(mirror);
  }

  /** The mirror stays live meanwhile, and only its doubted lists wait. */
  #askAgain(mirror) {
    if (!mirror.isLive || mirror.isGone) return;
    if (mirror.name === undefined) return this.connection.greet(true);
    if (!this.#opening.has(mirror.request)) this.#open(mirror);
  }

  onEnded(mirror) {
    this.#instances.delete(mirror.name);
    this.#opening.delete(mirror.request);
    this.calls.failUnsent(mirror);
  }

  /** Leaves the connection, and keeps the mirrors for the next. */
  suspend() {
    [this.connection, this.#isGreeted] = [undefined, false];
    this.#batch.discard();
    this.#opening.clear();
    for (const mirror of this.#mirrors()) mirror.suspend();
  }

  end(error) {
    this.suspend();
    this.calls.failAll(error);
    for (const mirror of this.#mirrors()) mirror.end(error);
  }

  #mirrors() {
    return [this.#unnamed, ...this.#instances.values()];
  }
}

function asOneChange(store) {
  const change = new Change();
  store(change);
  change.deliver();
}
