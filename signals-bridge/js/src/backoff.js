/** The waits between dials. They double, and each is cut by up to half so that clients spread. */
export class Backoff {
  #failures = 0;
  #connectedAt;
  #limits;

  constructor(limits) {
    this.#limits = limits;
  }

  noteConnected() {
    this.#connectedAt = Date.now();
  }

  next() {
    const { minRedialDelay, maxRedialDelay } = this.#limits;
    // A server that greets and then closes at once must not be dialled ever faster.
    if (Date.now() - this.#connectedAt >= maxRedialDelay) this.#failures = 0;
    this.#connectedAt = undefined;
    const longest = Math.min(minRedialDelay * 2 ** this.#failures++, maxRedialDelay);
    return longest * (1 - Math.random() / 2);
  }
}
