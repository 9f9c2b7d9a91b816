// The calls of one link that have no answer yet.

import { BridgeError, printable } from "./error.js";
import { writeFrame } from "./frames.js";
import { after, positive } from "./limits.js";

export class Calls {
  #pending = new Map();
  #link;

  /** `link` has `limits`, `nextId()`, `send(frame)` and `sendText(text)`. */
  constructor(link) {
    this.#link = link;
  }

  /** Sends a call now, or as soon as its mirror has caught up. */
  start(mirror, name, args, { signal, timeout = this.#link.limits.callTimeout }) {
    return new Promise((resolve, reject) => {
      const { limits } = this.#link;
      positive("timeout", timeout);
      signal?.throwIfAborted();
      if (mirror.hasEnded) throw ended(name, mirror.error);
      if (this.#pending.size >= limits.maxPendingCalls) {
        const message = `\`maxPendingCalls\`, ${limits.maxPendingCalls}, calls have no answer yet`;
        throw new BridgeError("busy", message);
      }
      const request = this.#link.nextId();
      const frame = { signal: name, args, request, call: true, instance: mirror.name };
      const text = writeFrame(frame, limits);

      const giveUp = (reason) => {
        call.settle(reject, reason);
        if (call.isSent) this.#link.send({ link: "cancel", request });
      };
      const abort = () => giveUp(signal.reason);
      const timer = after(timeout, () => {
        const outcome = call.isSent ? "got no answer" : "could not be sent";
        giveUp(new BridgeError("timeout", `\`${name}\` ${outcome} within ${timeout} ms`));
      });
      const settle = (finish, outcome) => {
        this.#pending.delete(request);
        clearTimeout(timer);
        signal?.removeEventListener("abort", abort);
        finish(outcome);
      };
      const deadline = Date.now() + timeout;
      const call = { mirror, name, text, deadline, isSent: false, resolve, reject, settle };
      signal?.addEventListener("abort", abort);
      this.#pending.set(request, call);
      if (mirror.isLive) this.#send(call);
    });
  }

  sendWaiting(mirror) {
    for (const call of this.#pending.values()) {
      if (call.mirror !== mirror || !mirror.isLive || call.isSent) continue;
      // A timer may be late, as in a page that was suspended.
      if (Date.now() < call.deadline) this.#send(call);
    }
  }

  #send(call) {
    if (!call.mirror.offersCall(call.name)) {
      const error = new BridgeError("unanswered", `the owner has no call \`${call.name}\``);
      return call.settle(call.reject, error);
    }
    call.isSent = true;
    this.#link.sendText(call.text);
  }

  /** Takes a reply. One to a call that was given up is ignored. */
  answer({ request, args, refusal }) {
    const call = this.#pending.get(request);
    if (!call?.isSent) return;
    if (typeof refusal !== "string") return call.settle(call.resolve, args[0]);
    const message = `\`${call.name}\` was not answered: ${printable(refusal)}`;
    call.settle(call.reject, new BridgeError("unanswered", message));
  }

  /** Fails the calls that were sent on a connection that is lost. They are never sent again. */
  failSent(cause) {
    for (const call of this.#pending.values()) {
      if (!call.isSent) continue;
      const message = `\`${call.name}\` may or may not have run: ${cause.message}`;
      call.settle(call.reject, new BridgeError("disconnected", message, { cause }));
    }
  }

  /** Fails the calls of a mirror that has ended. One that was sent may still be answered. */
  failUnsent(mirror) {
    for (const call of this.#pending.values()) {
      if (call.mirror === mirror && !call.isSent) {
        call.settle(call.reject, ended(call.name, mirror.error));
      }
    }
  }

  failAll(error) {
    for (const call of this.#pending.values()) call.settle(call.reject, ended(call.name, error));
  }
}

function ended(name, error) {
  return error ?? new BridgeError("closed", `\`${name}\` has no answer, as its mirror has ended`);
}
