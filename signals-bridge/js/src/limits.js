const DEFAULTS = {
  maxFrameLength: 16 * 2 ** 20,
  maxDepth: 64,
  maxQueuedLength: 32 * 2 ** 20,
  maxNames: 1024,
  maxNameLength: 256,
  maxListItems: 2 ** 24,
  maxPendingCalls: 1024,
  handshakeTimeout: 10_000,
  stallTimeout: 30_000,
  callTimeout: 10_000,
  batchTimeout: 1000,
  minRedialDelay: 100,
  maxRedialDelay: 5000,
};

/** A longer delay would make a timer fire at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** The defaults, with these in their place. */
export function readLimits(given = {}) {
  const limits = { ...DEFAULTS };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(DEFAULTS, name)) {
      const names = Object.keys(DEFAULTS).join(", ");
      throw new TypeError(`\`${name}\` is not a limit; the limits are ${names}`);
    }
    if (value !== undefined) limits[name] = positive(name, value);
  }
  return limits;
}

export function positive(name, value) {
  if (typeof value === "number" && value > 0) return value;
  throw new TypeError(`\`${name}\` must be a number above 0`);
}

/** `setTimeout` for any limit, `Infinity` too. */
export function after(delay, action) {
  return setTimeout(action, Math.min(delay, LONGEST_DELAY));
}
