const RETRYABLE = new Set(["disconnected", "timeout", "busy"]);

/** How much of each end of a peer's text a message shows. */
const SHOWN = 120;

export class BridgeError extends Error {
  name = "BridgeError";

  constructor(kind, message, options) {
    super(message, options);
    this.kind = kind;
    this.retryable = RETRYABLE.has(kind);
  }
}

/** A peer's text, made short and free of control characters for a message. */
export function printable(text) {
  const short = text.length > 2 * SHOWN ? `${text.slice(0, SHOWN)}…${text.slice(-SHOWN)}` : text;
  const escape = (character) => `\\u{${character.codePointAt(0).toString(16)}}`;
  return short.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, escape);
}

/** The text of whatever was thrown, which may be any value. */
export function describe(thrown) {
  return typeof thrown?.message === "string" ? thrown.message : `a thrown ${typeof thrown}`;
}
