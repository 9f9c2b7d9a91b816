// One name of a mirror. Types do not exist at run time, so each name can be viewed as a signal, a
// state or a list.

import { BridgeError, printable } from "./error.js";
import { equal } from "./json-read.js";
import { Listeners, stateView } from "./listeners.js";

export class Entry {
  /** Whether the application has asked for this name. */
  isUsed = false;
  /** Whether a splice did not fit, so that the rest are skipped until a whole value comes. */
  isStale = false;
  value;

  constructor(name, report) {
    this.name = printable(name);
    const listeners = () => new Listeners(this.name, report);
    const [onEmit, onChange, onSplice] = [listeners(), listeners(), listeners()];
    Object.assign(this, { onEmit, onChange, onSplice });

    const items = () => (Array.isArray(this.value) ? this.value : []);
    this.signal = Object.freeze({ connect: (listener) => onEmit.connect(listener) });
    this.state = stateView(onChange, () => this.value);
    this.list = Object.freeze({
      get items() {
        return items();
      },
      connect: (listener) => onSplice.connect(listener),
      connectImmediately(listener) {
        const disconnect = onSplice.connect(listener);
        if (items().length > 0) onSplice.call(listener, [0, [], items().slice()]);
        return disconnect;
      },
    });
  }

  /** Stores a whole value, and notes in `change` whom to tell. A repeat tells nobody. */
  set(value, isRepeat, change) {
    const old = this.value;
    this.isStale = false;
    if (isRepeat && equal(old, value)) return;
    this.value = value;
    change.set(this, old);
    const [removed, added] = [old, value].map((list) => (Array.isArray(list) ? list : []));
    if (removed.length + added.length > 0) {
      // The list is changed in place, so its listeners get a copy.
      change.tell(this.onSplice, [0, removed, added.slice()]);
    }
  }

  /** Stores a splice, or throws the fault of one that does not fit. */
  splice(range, added, { maxListItems }, change) {
    if (this.isStale) return;
    const items = this.value;
    const isCount = (count) => Number.isSafeInteger(count) && count >= 0;
    const [at, count] = Array.isArray(range) ? range : [];
    const isSplice = Array.isArray(items) && Array.isArray(added) && isCount(at) && isCount(count);
    if (!isSplice || at + count > items.length) {
      this.isStale = true;
      throw new BridgeError("splice", `a splice does not fit the list \`${this.name}\``);
    }
    if (items.length - count + added.length > maxListItems) {
      const message = `\`${this.name}\` has more items than \`maxListItems\`, ${maxListItems}`;
      throw new BridgeError("overflow", message);
    }
    change.tell(this.onSplice, [at, replace(items, at, count, added), added]);
  }

  end() {
    for (const listeners of [this.onEmit, this.onChange, this.onSplice]) listeners.clear();
  }
}

/** More arguments than this could overflow the stack. */
const MAX_SPREAD = 1024;

function replace(items, at, count, added) {
  if (added.length <= MAX_SPREAD) return items.splice(at, count, ...added);
  const tail = items.splice(at + count);
  const removed = items.splice(at);
  for (const part of [added, tail]) for (const item of part) items.push(item);
  return removed;
}
