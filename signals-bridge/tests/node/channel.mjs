// The plain channel protocol, with none of our extra fields.

export class Channel {
  #listeners = new Map();
  #subscribed = new Set();
  #buffer = [];

  constructor(id, send) {
    this.id = id;
    this.send = (type, fields) => send({ type, ...fields, source: id });
    this.send("startEvent");
  }

  receive({ type, name, data, target }) {
    const names = [name].flat();
    if (type === "startEvent") {
      this.send("subscribeEvent", { name: [...this.#listeners.keys()] });
    } else if (type === "subscribeEvent") {
      names.forEach((each) => this.#subscribed.add(each));
      this.#buffer.splice(0).forEach((event) => this.emit(event.name, event.data, event.target));
    } else if (type === "unsubscribeEvent") {
      names.forEach((each) => this.#subscribed.delete(each));
    } else if (type === "closeEvent") {
      this.#subscribed.clear();
    } else if (type !== "dataEvent") {
      throw new Error(`unknown type ${type}`);
    } else if (target === undefined || target === this.id) {
      this.#listeners.get(name)(data);
    }
  }

  on(name, listener) {
    this.#listeners.set(name, listener);
    this.send("subscribeEvent", { name });
  }

  off(name) {
    this.#listeners.delete(name);
    this.send("unsubscribeEvent", { name });
  }

  emit(name, data, target) {
    if (this.#subscribed.has(name)) this.send("dataEvent", { name, data, target });
    else this.#buffer.push({ name, data, target });
  }

  close() {
    this.send("closeEvent");
  }
}
