// Reads JSON without rounding integers: one beyond ±(2^53 − 1) becomes a bigint.

import { BridgeError } from "./error.js";

/** An integer of up to 128 bits that may be too large for a number. */
const LONG_INTEGER = /^-?[1-9]\d{15,38}$/;
const NUMBER = /[-+.\deE]+/y;

export function parse(text, maxDepth) {
  const large = scan(text, maxDepth);
  let rounded;
  try {
    rounded = JSON.parse(text);
  } catch {
    throw new BridgeError("malformed", "a frame is not JSON");
  }
  if (large.length === 0) return rounded;

  let [quoted, copied] = ["", 0];
  for (const [start, end] of large) {
    quoted += `${text.slice(copied, start)}"${text.slice(start, end)}"`;
    copied = end;
  }
  return restore(JSON.parse(quoted + text.slice(copied)), rounded);
}

/** Checks the depth, and gives the places of the large integers. */
function scan(text, maxDepth) {
  const large = [];
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === "\\") at++;
    } else if (character === "[" || character === "{") {
      if (++depth > maxDepth) {
        throw new BridgeError("oversized", `a frame nests deeper than \`maxDepth\`, ${maxDepth}`);
      }
    } else if (character === "]" || character === "}") {
      depth--;
    } else if (character === "-" || (character >= "0" && character <= "9")) {
      NUMBER.lastIndex = at;
      const [token] = NUMBER.exec(text);
      if (LONG_INTEGER.test(token) && !Number.isSafeInteger(Number(token))) {
        large.push([at, at + token.length]);
      }
      at += token.length - 1;
    }
  }
  return large;
}

/** Puts a bigint wherever `quoted` has a string and `rounded` a number. */
function restore(quoted, rounded) {
  if (typeof quoted === "string" && typeof rounded === "number") return BigInt(quoted);
  if (isContainer(quoted)) {
    for (const key of Object.keys(quoted)) quoted[key] = restore(quoted[key], rounded[key]);
  }
  return quoted;
}

/** Whether two values that were read from JSON are equal. */
export function equal(left, right, scalarsEqual = (a, b) => a === b) {
  if (!isContainer(left) || !isContainer(right)) return scalarsEqual(left, right);
  if (Array.isArray(left) || Array.isArray(right)) {
    return (
      Array.isArray(left) &&
      Array.isArray(right) &&
      left.length === right.length &&
      left.every((item, index) => equal(item, right[index], scalarsEqual))
    );
  }
  const keys = Object.keys(left);
  return (
    keys.length === Object.keys(right).length &&
    keys.every((key) => Object.hasOwn(right, key) && equal(left[key], right[key], scalarsEqual))
  );
}

function isContainer(value) {
  return typeof value === "object" && value !== null;
}
