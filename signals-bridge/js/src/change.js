/** What one frame or batch has to tell. It is told only once all its values are stored. */
export class Change {
  #changes = [];
  #others = [];
  #setEntries = new Set();

  /** A state's listeners are told once, with the value from before its first set. */
  set(entry, old) {
    if (this.#setEntries.has(entry)) return;
    this.#setEntries.add(entry);
    this.#changes.push(() => entry.onChange.emit([entry.value, old]));
  }

  /** One that connects meanwhile has read the stored values, so it must not get their splices. */
  tell(listeners, args) {
    this.#changes.push(listeners.prepare(args));
  }

  /** Anything else, such as an emit or a reply, follows the states and lists. */
  later(step) {
    this.#others.push(step);
  }

  deliver() {
    for (const steps of [this.#changes, this.#others]) for (const step of steps) step();
  }
}
