// What an application sees of a mirror.

/** The language looks these up on any object, so they are names only if the owner has them. */
const PROBED = new Set(["then", "toJSON"]);

export function mirrorView(mirror, link) {
  // A proxy keeps the peer's names in a Map, and out of every object.
  const byName = (find) => {
    const isName = (key) => typeof key === "string" && (!PROBED.has(key) || mirror.has(key));
    const get = (_, key) => (isName(key) ? find(key) : undefined);
    return new Proxy(Object.freeze(Object.create(null)), { get });
  };
  const callWith = (options) => {
    return byName((name) => (...args) => link.calls.start(mirror, name, args, options));
  };
  return Object.freeze({
    signals: byName((name) => mirror.use(name).signal),
    states: byName((name) => mirror.use(name).state),
    lists: byName((name) => mirror.use(name).list),
    call: callWith({}),
    callWith,
    has: (name) => mirror.has(name),
    ended: mirror.ended,
    ...(mirror.name !== undefined && { close: () => link.closeInstance(mirror) }),
  });
}
