/** What one frame or batch has to tell. It is told only once all its values are stored. */
export class Change {
  #steps = [];
  #setEntries = new Set();

  /** A state's listeners are told once, with the value from before its first set. */
  set(entry, old) {
    if (this.#setEntries.has(entry)) return;
    this.#setEntries.add(entry);
    this.later(() => entry.onChange.emit([entry.value, old]));
  }

  /** One that connects meanwhile has read the stored values, so it must not get their splices. */
  tell(listeners, args) {
    this.later(listeners.prepare(args));
  }

  later(step) {
    this.#steps.push(step);
  }

  deliver() {
    for (const step of this.#steps) step();
  }
}
