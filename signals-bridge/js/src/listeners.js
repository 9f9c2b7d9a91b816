import { BridgeError, describe } from "./error.js";

/** The listeners of one signal, state or list. One that throws is a fault, and the rest go on. */
export class Listeners {
  #connections = new Set();
  #name;
  #report;

  constructor(name, report) {
    this.#name = name;
    this.#report = report;
  }

  /** Gives a function that disconnects. */
  connect(listener) {
    if (typeof listener !== "function") throw new TypeError("a listener must be a function");
    const connection = { listener };
    this.#connections.add(connection);
    return () => void this.#connections.delete(connection);
  }

  /** Those connected now, without any that is disconnected before its turn. */
  *[Symbol.iterator]() {
    for (const connection of [...this.#connections]) {
      if (this.#connections.has(connection)) yield connection.listener;
    }
  }

  emit(args) {
    this.prepare(args)();
  }

  /** An emit for later, to those that are connected both now and then. */
  prepare(args) {
    const connections = [...this.#connections];
    return () => {
      for (const connection of connections) {
        if (this.#connections.has(connection)) this.call(connection.listener, args);
      }
    };
  }

  call(listener, args) {
    try {
      const result = listener(...args);
      if (result instanceof Promise) result.catch((thrown) => this.fail(thrown));
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  /** Reports what a listener threw. */
  fail(thrown) {
    const message = `a listener of \`${this.#name}\` threw: ${describe(thrown)}`;
    this.#report(new BridgeError("listener", message, { cause: thrown }));
  }

  clear() {
    this.#connections.clear();
  }
}

/** What an application sees of a value that changes. */
export function stateView(listeners, read) {
  return Object.freeze({
    get value() {
      return read();
    },
    connect: (listener) => listeners.connect(listener),
    connectImmediately(listener) {
      const disconnect = listeners.connect(listener);
      listeners.call(listener, [read(), read()]);
      return disconnect;
    },
  });
}
