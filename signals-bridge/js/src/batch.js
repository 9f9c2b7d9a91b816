import { after } from "./limits.js";

/** Holds the frames marked `more` until their batch is whole, too large or too late. */
export class Batch {
  #frames = [];
  #cost = 0;
  #timer;
  #limits;
  #apply;

  constructor(limits, apply) {
    this.#limits = limits;
    this.#apply = apply;
  }

  add(frame) {
    this.#frames.push(frame);
    this.#cost += frame.cost;
    if (frame.more !== true || this.#cost > this.#limits.maxQueuedLength) this.flush();
    else this.#timer ??= after(this.#limits.batchTimeout, () => this.flush());
  }

  flush() {
    const frames = this.#frames;
    this.discard();
    if (frames.length > 0) this.#apply(frames);
  }

  discard() {
    clearTimeout(this.#timer);
    [this.#frames, this.#cost, this.#timer] = [[], 0, undefined];
  }
}
