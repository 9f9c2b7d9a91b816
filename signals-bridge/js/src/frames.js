// Turns a message into a checked frame, and a frame into text.

import { BridgeError, describe, printable } from "./error.js";
import { equal, parse } from "./json-read.js";
import { OVER_A_LIMIT, stringify } from "./json-write.js";

export const INIT = "siginit";
export const OPEN = "sigopen";
export const VERSION = 1;

/** What keeping a frame costs besides its text, so that tiny frames count too. */
const OVERHEAD = 64;

/** Reads a frame that came as text or as a posted object, and throws the fault of a bad one. */
export function readFrame(message, limits) {
  const text = typeof message === "string" ? message : postedText(message, limits);
  if (text.length > limits.maxFrameLength) {
    const message = `a frame is longer than \`maxFrameLength\`, ${limits.maxFrameLength}`;
    throw new BridgeError("oversized", message);
  }
  const frame = parse(text, limits.maxDepth);
  if (typeof frame?.signal !== "string" && typeof frame?.link !== "string") {
    throw malformed("has no field `signal`");
  }
  const args = frame.args ?? [];
  if (!Array.isArray(args)) throw malformed("has `args` that are not an array");
  frame.args = exactArguments(args, frame.exact, limits);
  frame.request ??= undefined;
  if (frame.request !== undefined && !isRequestId(frame.request)) {
    throw malformed("has a `request` that is not an integer from 0 to 2^64 - 1");
  }
  frame.instance ??= undefined;
  if (frame.instance !== undefined && typeof frame.instance !== "string") {
    throw malformed("has an `instance` that is not a string");
  }
  if (typeof frame.signal !== "string") frame.signal = undefined;
  frame.cost = text.length + OVERHEAD;
  return frame;
}

/** Whether a message that cannot be read is marked `current`, which follows a frame's `args`. */
export function isRepeatedValue(message) {
  if (typeof message !== "string") return message?.current === true;
  return /"current":true[^[\]]*(,"instance":".*)?\}$/.test(message.slice(-2048));
}

function postedText(message, limits) {
  try {
    return stringify(message, limits);
  } catch (error) {
    const kind = error.cause === OVER_A_LIMIT ? "oversized" : "malformed";
    throw new BridgeError(kind, `a posted frame was skipped: ${describe(error)}`);
  }
}

/** The arguments with their large integers, unless `exact` disagrees with them. */
function exactArguments(args, text, limits) {
  if (typeof text !== "string") return args;
  const agree = (plain, exact) =>
    plain === exact || (typeof exact === "bigint" && plain === `${exact}`);
  try {
    const exact = parse(text, limits.maxDepth);
    return equal(args, exact, agree) ? exact : args;
  } catch {
    return args;
  }
}

function isRequestId(id) {
  return (Number.isSafeInteger(id) || typeof id === "bigint") && id >= 0 && id < 2n ** 64n;
}

/** Writes a frame, with `exact` if its arguments hold a large integer. */
export function writeFrame({ args, ...fields }, limits) {
  let text = stringify(fields, limits);
  if (args !== undefined) {
    const inner = { ...limits, maxDepth: limits.maxDepth - 1 };
    const [plain, exact] = [stringify(args, inner, true), stringify(args, inner)];
    const tail = plain === exact ? "" : `,"exact":${JSON.stringify(exact)}`;
    text = `${text.slice(0, -1)},"args":${plain}${tail}}`;
  }
  if (text.length > limits.maxFrameLength) {
    const message = `a frame is longer than \`maxFrameLength\`, ${limits.maxFrameLength}`;
    throw new BridgeError("unsendable", message);
  }
  return text;
}

/**
 * What an owner offers, from its `siginit` or its reply to `sigopen`. `states` is undefined if it
 * does not say which names are states.
 */
export function readOffer(frame, limits) {
  const names = readNames(frame.args, limits);
  const calls = readNames(frame.calls ?? [], limits);
  let states;
  if (Array.isArray(frame.shapes)) {
    const isState = (shape) => typeof shape === "string" && shape.startsWith("state ");
    states = new Set(frame.args.filter((_, index) => isState(frame.shapes[index])));
  } else if (frame.states !== undefined) {
    states = readNames(frame.states, limits);
  }
  return { names, calls, states };
}

export function readNames(list, { maxNames, maxNameLength }) {
  if (!Array.isArray(list) || list.some((name) => typeof name !== "string")) {
    throw malformed("has names that are not an array of strings");
  }
  if (list.length > maxNames) throw malformed(`has more names than \`maxNames\`, ${maxNames}`);
  const long = list.find((name) => name.length > maxNameLength);
  if (long !== undefined) {
    throw malformed(`has a name longer than \`maxNameLength\`: ${printable(long)}`);
  }
  return new Set(list);
}

function malformed(what) {
  return new BridgeError("malformed", `a frame ${what}`);
}
