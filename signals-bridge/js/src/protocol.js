// What a link does with each frame, and which mirror it goes to.

import { Batch } from "./batch.js";
import { Calls } from "./calls.js";
import { Change } from "./change.js";
import { BridgeError, describe, printable } from "./error.js";
import { INIT, OPEN, readNames, readOffer } from "./frames.js";
import { Mirror } from "./mirror.js";

export class Protocol {
  /** The connection of the moment, if there is one. */
  connection;
  #unnamed;
  #instances = new Map();
  /** The instances that were asked for, by the id of the request. */
  #opening = new Map();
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
    const request = this.nextId();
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
    const mirror = this.#mirrorOf(frame);
    const isEmit = frame.signal !== undefined && frame.signal !== INIT;
    if (mirror?.isCatchingUp && frame.signal !== INIT) {
      if (isEmit && mirror.takeValue(frame)) return;
      // An owner sends its values ahead of all else, so they are complete.
      if (isEmit || frame.link === "gone" || !mirror.knowsStates) {
        const { connection } = this;
        mirror.goLive();
        return connection.redeliver(frame);
      }
    }
    if (isEmit) return this.#batch.add(frame);
    if (frame.signal === undefined && frame.link === "pong") return;

    // What was emitted before this frame is delivered before it.
    const { connection } = this;
    if (frame.signal !== INIT || frame.ask !== true) this.#batch.flush();
    if (connection !== this.connection) return;
    if (frame.signal === INIT) return this.#onInit(frame);
    if (frame.link === "reply") return this.#onReply(frame);
    if (frame.link === "gone") return this.#onGone(mirror, frame);
    if (frame.link === "bye") return connection.fail(undefined);
    throw new BridgeError("malformed", `unknown \`link\` frame \`${printable(frame.link)}\``);
  }

  #mirrorOf({ instance }) {
    return instance === undefined ? this.#unnamed : this.#instances.get(instance);
  }

  #apply(frames) {
    const change = new Change();
    for (const frame of frames) {
      const mirror = this.#mirrorOf(frame);
      if (mirror?.isLive) mirror.store(frame, change);
      // Frames may still be on their way to a mirror that was closed, which is no fault.
      else if (frame.request !== undefined) this.reply(frame.request, { refusal: "not mirrored" });
    }
    change.deliver();
  }

  #onInit(frame) {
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
    if (!this.#unnamed.hasEnded) this.#accept(this.#unnamed, offer);
  }

  #accept(mirror, offer) {
    mirror.accept(offer, !this.connection.isFull);
    // The pong follows the last value, and so marks their end.
    if (mirror.isCatchingUp && !mirror.knowsStates) this.send({ link: "ping" });
  }

  #onReply(frame) {
    const mirror = this.#opening.get(frame.request);
    if (!mirror) return this.calls.answer(frame);
    this.#opening.delete(frame.request);
    if (typeof frame.refusal === "string") {
      const [name, reason] = [printable(mirror.name), printable(frame.refusal)];
      return mirror.end(new BridgeError("unanswered", `\`${name}\` cannot be mirrored: ${reason}`));
    }
    let offer;
    try {
      offer = readOffer(frame, this.limits);
    } catch (error) {
      return this.closeInstance(mirror, error);
    }
    this.#accept(mirror, offer);
  }

  #onGone(mirror, frame) {
    if (!mirror?.isLive) return;
    if (mirror.name !== undefined) mirror.end();
    else mirror.forget(readNames(frame.args, this.limits));
  }

  /** A mirror has caught up, and `change` tells its listeners what it had missed. */
  onLive(mirror, isFirst, change) {
    const { connection } = this;
    if (isFirst) connection?.pause();
    this.calls.sendWaiting(mirror);
    change.deliver();
    if (mirror.name === undefined && connection === this.connection) this.#onConnected();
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
  onUnread(fault) {
    this.report(fault);
    this.#batch.flush();
    for (const mirror of this.#mirrors()) if (mirror.distrustLists()) this.#askAgain(mirror);
  }

  #askAgain(mirror) {
    if (!mirror.isLive) return;
    if (mirror.name === undefined) return this.connection.greet(true);
    mirror.suspend();
    this.#open(mirror);
  }

  onEnded(mirror) {
    this.#instances.delete(mirror.name);
    for (const [id, each] of this.#opening) if (each === mirror) this.#opening.delete(id);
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
