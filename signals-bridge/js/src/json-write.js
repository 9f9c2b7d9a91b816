// Writes a value as JSON, or refuses it. `JSON.stringify` would turn a NaN into `null`, a `Map`
// into `{}` and 2^60 into another integer, and it throws on a bigint.

import { BridgeError } from "./error.js";

/** The `cause` of a refusal for a value's size or depth. */
export const OVER_A_LIMIT = "over a limit";

/** With `quotesLarge`, an integer that a number cannot hold is written as a string. */
export function stringify(root, { maxDepth, maxFrameLength }, quotesLarge = false) {
  let text = "";

  function put(part) {
    text += part;
    if (text.length > maxFrameLength) {
      refuse(`more than \`maxFrameLength\`, ${maxFrameLength},`, { cause: OVER_A_LIMIT });
    }
  }

  function write(value, depth) {
    if (value === null || value === undefined) return put("null");
    if (typeof value === "string" || typeof value === "boolean") return put(JSON.stringify(value));
    if (typeof value === "number") return put(number(value));
    if (typeof value === "bigint") {
      return put(quotesLarge && !Number.isSafeInteger(Number(value)) ? `"${value}"` : `${value}`);
    }
    if (depth >= maxDepth) {
      refuse(`a cycle, or nesting deeper than \`maxDepth\`, ${maxDepth},`, { cause: OVER_A_LIMIT });
    }
    const type = Object.prototype.toString.call(value).slice("[object ".length, -1);
    if (Array.isArray(value) || (ArrayBuffer.isView(value) && type !== "DataView")) {
      put("[");
      for (let index = 0; index < value.length; index++) {
        if (index > 0) put(",");
        write(value[index], depth + 1);
      }
      return put("]");
    }
    if (type !== "Object") refuse(`a ${type}`);
    put("{");
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    fields.forEach(([key, field], index) => {
      put(`${index > 0 ? "," : ""}${JSON.stringify(key)}:`);
      write(field, depth + 1);
    });
    return put("}");
  }

  write(root, 0);
  return text;
}

/** A whole number beyond the safe range may have been rounded, so it stays a float. */
function number(value) {
  if (!Number.isFinite(value)) refuse(`${value}`);
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : `${value}`;
}

function refuse(what, options) {
  throw new BridgeError("unsendable", `${what} cannot travel in a frame`, options);
}
